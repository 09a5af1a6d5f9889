import { describe, expect, it } from 'vitest';
import { DOCS, openAssistant, openWorld, REFUND } from '../rigs/assistant.js';

const HOURS = 'What are the support hours?';
const FRIDAY = 'Are you open on Friday?';

describe('curated answers as evidence', () => {
  it('reach a cached "not found", are cited, and stop at an edit, a filter, a dispute and a forget', async () => {
    const { assistant } = await openWorld({}, { files: { 'billing.md': DOCS['billing.md'] } });
    await assistant.ask(REFUND);
    expect((await assistant.ask(FRIDAY)).kind).toBe('not-found');

    const { id } = await assistant.teach(HOURS, 'We are open Monday to Friday, 9:00 to 17:00.', 'admin');
    const answer = await assistant.ask(FRIDAY);
    expect(answer).toMatchObject({ kind: 'generated', sources: [{ path: `curated:${id}` }] });
    expect(answer.text).toContain('17:00');
    expect(await assistant.ask(FRIDAY)).toMatchObject({ cache: 'exact', text: answer.text });
    expect((await assistant.ask(REFUND)).usage.calls).toBe(0);

    expect((await assistant.ask(FRIDAY, { tags: { product: 'app' } })).kind).toBe('not-found');
    expect((await assistant.ask(FRIDAY, { withoutCurated: [HOURS] })).kind).toBe('not-found');
    expect((await assistant.ask(HOURS, { withoutCurated: [HOURS] })).kind).toBe('not-found');

    await assistant.teach(HOURS, 'We are open Monday to Friday, 9:00 to 15:00.', 'admin');
    expect((await assistant.ask(FRIDAY)).text).toContain('15:00');
    await assistant.forget(id);
    expect((await assistant.ask(FRIDAY)).kind).toBe('not-found');
  });

  it(
    'serve only a question that holds the addresses, numbers and identifiers of theirs',
    { tags: 'slow' },
    async () => {
      const { assistant } = await openWorld();
      for (const [literal, subject] of [
        ['4711', 'parcel'],
        ['ann@example.org', 'voucher'],
        ['ERR_LOCKED', 'vault'],
      ]) {
        await assistant.teach(
          `What about the ${subject} for ${literal}?`,
          `The ${subject} was cancelled.`,
          'admin',
        );
        expect((await assistant.ask(`Was the ${subject} cancelled?`)).kind).toBe('not-found');
        expect((await assistant.ask(`Was the ${subject} cancelled for ${literal}?`)).text).toContain(
          'was cancelled',
        );
      }
    },
  );

  it('are quoted when there is no model', async () => {
    const assistant = await openAssistant();
    const { id } = await assistant.teach(HOURS, 'We are open Monday to Friday.', 'admin');
    expect(await assistant.ask(FRIDAY)).toMatchObject({
      kind: 'extracted',
      sources: [{ path: `curated:${id}` }],
    });
  });
});

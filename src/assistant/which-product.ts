import type { MemberView } from '../community/access/member-spaces.js';
import { sees } from '../knowledge/scope.js';
import { asksBack, type Turn } from '../pipeline/answer/turns.js';
import type { Services } from '../services.js';
import { detectLanguage } from '../text/analysis/language.js';
import { terms } from '../text/analysis/terms.js';
import type { CuratedAnswer } from '../pipeline/question/corrections.js';
import { curatedTerms } from '../pipeline/question/curated-terms.js';

/** Either the spaces to answer in, or the products to offer. */
export type ProductVerdict = { kind: 'settled'; spaces: string[] } | { kind: 'doubt'; products: string[][] };

/** A source counts as evidence when its best passage scores this share of the best one of all. */
const NEAR_BEST = 0.5;
/** A taught answer counts when its question has this share of the words. */
const SAME_WORDS = 0.5;

/** The conversation that a member is having in private, which is within all their spaces or one product's. */
export async function ongoingIn(
  { conversations, pipeline }: Services,
  conversation: string,
  { spaces, products }: MemberView,
): Promise<{ spaces: string[]; last: Turn } | undefined> {
  for (const space of [spaces, ...products]) {
    const last = (await conversations.history(conversation, pipeline.scopeOf({ space }))).at(-1);
    if (last) return { spaces: space, last };
  }
  return undefined;
}

/**
 * Settles which of a member's products a question is about, without calling a model. `repliedIn` are the spaces of the
 * answer that it replies to. Where there is no doubt they are
 * answered from all their spaces, so a wrong guess from the words alone hides nothing from them.
 */
export async function whichProduct(
  services: Services,
  text: string,
  view: MemberView,
  conversation: string,
  repliedIn?: readonly string[],
): Promise<ProductVerdict> {
  const [{ forms }, { spaces, products, chosen }] = [services.reader, view];
  const settled = (within: readonly string[]): ProductVerdict => ({
    kind: 'settled',
    spaces: [...new Set(within)],
  });
  const words = new Set(text.toLowerCase().split(/[^\p{L}\p{M}\p{N}_-]+/u));
  const namedBeyond = (current: readonly string[]) =>
    spaces.filter((space) => words.has(space) && !current.includes(space));
  if (repliedIn) {
    const named = namedBeyond(repliedIn);
    return settled(named.length > 0 ? [...named, ...spaces] : repliedIn);
  }
  if (products.length < 2 || chosen?.length === spaces.length) return settled(spaces);
  const ongoing = await ongoingIn(services, conversation, view);
  // "Did that, and the light is orange" belongs to its conversation, whatever its words also occur in.
  if (ongoing && (asksBack(ongoing.last) || !forms.asks(text))) {
    const named = namedBeyond(ongoing.spaces);
    if (named.length === 0) return settled(ongoing.spaces);
    // "No, I meant cards" takes the conversation along, which is safe only into a scope that holds its own.
    const { conversations, pipeline } = services;
    const turns = await conversations.history(conversation, pipeline.scopeOf({ space: ongoing.spaces }));
    await conversations.keep(conversation, turns, pipeline.scopeOf({ space: spaces }));
    return settled([...named, ...spaces]);
  }
  if (forms.smallTalkIn(text)) return settled(chosen ?? spaces);

  const evidence = evidenceFor(services, text, spaces);
  const seenBy = (product: string[]) => (held: readonly string[]) => sees({ spaces: product }, held);
  const particular = evidence.filter((held) => !products.every((product) => seenBy(product)(held)));
  const inPlay = products.filter((product) => particular.some(seenBy(product)));
  const [named, ...alsoNamed] = inPlay.filter((product) => product.some((space) => words.has(space)));
  // A name may be an ordinary word too, so it does not shut out the product that was chosen.
  if (named && alsoNamed.length === 0) {
    return settled(chosen && chosen !== named ? [...named, ...spaces] : named);
  }
  if (chosen && inPlay.includes(chosen)) return settled(chosen);
  const whole = inPlay.find((product) => particular.every(seenBy(product)));
  if (whole) return settled([...whole, ...spaces]);
  if (inPlay.length > 0) return { kind: 'doubt', products: inPlay };

  // A follow-up such as "and why?" has no evidence of its own.
  if (ongoing && evidence.length === 0) return settled(ongoing.spaces);
  return chosen || evidence.length > 0 ? settled(chosen ?? spaces) : { kind: 'doubt', products };
}

/** The spaces of each source and taught answer that the question's words point to. A shared one has none. */
function evidenceFor(
  { pipeline, reader, knowledge, curated }: Services,
  text: string,
  space: string[],
): (readonly string[])[] {
  const scope = pipeline.scopeOf({ space });
  const question = reader.question(text, scope);
  const alike = new Map<string, { spaces: readonly string[]; sources: Set<string> }>();
  for (const source of scope.sources) {
    const spaces = knowledge.spaces.ofSource(source);
    const entry = alike.get(spaces.join()) ?? { spaces, sources: new Set() };
    alike.set(spaces.join(), entry);
    entry.sources.add(source);
  }
  // Words are weighed by all that is visible, so the scores of these searches compare.
  const scored = [...alike.values()].flatMap(({ spaces, sources }) =>
    knowledge.keywords
      .search(question.text, { k: 1, scope: { ...scope, sources, isNarrow: true } })
      .map(({ score }) => ({ spaces, score })),
  );
  const best = Math.max(...scored.map(({ score }) => score));

  const language = detectLanguage(question.text) ?? 'en';
  const asked = new Set(terms(question.text, language));
  const isAlike = (other: CuratedAnswer) =>
    curatedTerms(other, language).filter((term) => asked.has(term)).length > SAME_WORDS * asked.size;
  const taught = curated
    .list()
    .filter((one) => sees(scope, one.spaces) && (one.hash === question.hash || isAlike(one)));
  return [...scored.filter(({ score }) => score >= NEAR_BEST * best), ...taught].map(({ spaces }) => spaces);
}

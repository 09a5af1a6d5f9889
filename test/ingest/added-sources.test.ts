import { expect, it, vi } from 'vitest';
import { openAssistant } from '../rigs/assistant.js';

const SITE = 'https://docs.example.com/';

/** A site that an admin adds must be public, so here its crawl is replaced by what a crawl publishes. */
async function crawling(
  meanwhile: (assistant: Awaited<ReturnType<typeof openAssistant>>) => Promise<unknown>,
) {
  const assistant = await openAssistant();
  const { ingestor } = assistant.services;
  const content = { title: 'Otters', chunks: [{ heading: '', text: 'The otters are fed at dawn.' }] };
  vi.spyOn(ingestor, 'ingest').mockImplementation(async () => {
    await meanwhile(assistant);
    return ingestor.addUploads([{ path: SITE, content }], SITE);
  });
  return assistant;
}

it('does not keep a site that was removed during its first crawl', async () => {
  const assistant = await crawling(({ addedSources }) => addedSources.remove(SITE));
  await expect(assistant.addedSources.addSite(SITE)).rejects.toThrow('removed while');
  expect(assistant.sources()).toEqual([]);
});

it('puts a site into its space before the crawl begins', async () => {
  const assistant = await crawling(async ({ spaces }) => expect(spaces.ofSource(SITE)).toEqual(['staff']));
  await assistant.spaces.create('staff');
  await assistant.addedSources.addSite(SITE, ['staff']);
  expect(await assistant.search('otters')).toEqual([]);
  expect(await assistant.search('otters', { space: 'staff' })).toHaveLength(1);
});

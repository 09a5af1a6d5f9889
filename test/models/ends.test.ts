import { describe, expect, it } from 'vitest';
import { Trace } from '../../src/cache/trace.js';
import { DAY } from '../../src/platform/time.js';
import type { Settings } from '../../src/platform/settings.js';
import { FakeGemini } from '../fakes/gemini.js';
import { FakeOpenAi } from '../fakes/openai.js';
import { openAssistant } from '../rigs/assistant.js';
import { spawnCli } from '../rigs/cli.js';
import { moveClock } from '../rigs/clock.js';
import { API_TOKEN } from '../rigs/environment.js';
import { freePort } from '../rigs/ports.js';
import { closing, tempFolder } from '../rigs/scope.js';

const prompt = { system: 'Be brief.', user: 'Hello?' };
const ABOUT_AN_END = /announced/;

async function open(settings: Partial<Settings>) {
  const assistant = await openAssistant(settings);
  const { models } = assistant.services;
  return {
    models,
    write: () => models.chat[0].write(prompt, new Trace()),
    logged: () => assistant.logged.filter((line) => ABOUT_AN_END.test(line)),
    async warnings() {
      const warnings = [];
      for await (const finding of assistant.diagnose()) {
        if (finding.status !== 'warn' || !ABOUT_AN_END.test(finding.detail)) continue;
        warnings.push(`${finding.check}: ${finding.detail} ${finding.remedy}`);
      }
      return warnings;
    },
  };
}

async function withGemini(more: Partial<Settings> = {}) {
  const gemini = closing(await new FakeGemini().listen());
  return { gemini, ...(await open({ geminiApiKey: 'AQ.key', geminiBaseUrl: gemini.url, ...more })) };
}

async function withOpenAi(more: Partial<Settings> = {}) {
  const server = closing(await new FakeOpenAi().listen());
  const url = `${server.url}/v1`;
  const settings = { chatModel: 'openai:own', openaiBaseUrl: url, embeddingBaseUrl: url };
  return { server, ...(await open({ ...settings, embeddingModel: 'e5', ...more })) };
}

describe("a model's announced end", () => {
  it('is not told for the default models', async () => {
    const { warnings, logged } = await withGemini();
    expect([await warnings(), logged()]).toEqual([[], []]);
  });

  it("is taken from Gemini's replies, and logged once a day", async () => {
    const { gemini, write, logged, warnings } = await withGemini();
    await write();
    gemini.modelStatus = { modelStage: 'LEGACY', retirementTime: '2099-05-07T00:00:00Z', message: 'Bye.' };
    await write();
    await write();
    expect(logged()).toEqual([expect.stringMatching(/gemini-3.5-flash-lite: .*2099-05-07/)]);
    expect(await warnings()).toEqual([expect.stringMatching(/^gemini-3.5-flash-lite: .*2099-05-07/)]);
    moveClock(DAY);
    await write();
    expect(logged()).toHaveLength(2);
  });

  it('costs no reply when its form is unknown', async () => {
    const { gemini, write, logged } = await withGemini();
    gemini.script = () => 'Hello.';
    for (gemini.modelStatus of [{ modelStage: 'STABLE' }, { retirementTime: 'soon' }, 'old']) {
      expect([await write(), logged()]).toEqual(['Hello.', []]);
    }
  });

  it("is taken from OpenAI's list, for each model in use", async () => {
    const { server, write, logged, warnings } = await withOpenAi({ transcriptionModel: 'ear' });
    server.shutdownDates = { own: '2099-01-02', e5: '2099-03-04', ear: '2099-05-06', other: '2099-07-08' };
    await write();
    await expect.poll(logged).toEqual([expect.stringMatching(/own: .*2099-01-02/)]);
    expect((await warnings()).sort()).toEqual([
      expect.stringMatching(/^e5: .*2099-03-04/),
      expect.stringMatching(/^ear: .*2099-05-06/),
      expect.stringMatching(/^own: .*2099-01-02/),
    ]);
  });

  it('is logged at the start, before any call', { tags: 'slow' }, async () => {
    const settings = { apiToken: API_TOKEN, port: await freePort(), docsPath: tempFolder() };
    const service = spawnCli(['start'], { ...settings, geminiModel: 'gemini-3.1-flash-lite' });
    await expect.poll(() => service.output.stdout).toMatch(/gemini-3.1-flash-lite: .*announced.*2027-05-07/);
  });

  it('is known for whisper-1 where the server lists nothing, unless the operator says otherwise', async () => {
    const { server, warnings } = await withOpenAi({ transcriptionModel: 'whisper-1' });
    server.shutdownDates = undefined;
    expect(await warnings()).toEqual([expect.stringMatching(/^whisper-1: .*2027-02-26.*gpt-transcribe/)]);
    const configDir = tempFolder({ 'model-ends.yaml': 'whisper-1: null\n' });
    expect(await (await withOpenAi({ transcriptionModel: 'whisper-1', configDir })).warnings()).toEqual([]);
  });
});

describe('a voice note', () => {
  const voice = { mimeType: 'audio/ogg', bytes: Buffer.from('OggS') };

  it.each([
    ['gpt-transcribe', ['gpt-transcribe', 'gpt-transcribe']],
    ['whisper-1', ['gpt-transcribe', 'whisper-1', 'whisper-1']],
  ])('is read by default on a server that has only %s', async (served, called) => {
    const { server, models } = await withOpenAi();
    server.fault = ({ model }) => (model === served ? undefined : 'retired');
    server.script = () => 'Hello.';
    const hear = () => models.readers[0]!.read(prompt, voice, new Trace());
    expect([await hear(), await hear()]).toEqual(['Hello.', 'Hello.']);
    expect(server.calls.map(({ model }) => model)).toEqual(called);
  });
});

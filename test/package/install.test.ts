import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { FakeGemini } from '../fakes/gemini.js';
import { DOCS, REFUND } from '../rigs/assistant.js';
import { runCli, startService } from '../rigs/cli.js';
import { writeExamples } from '../rigs/doc-examples.js';
import { ROOT } from '../rigs/environment.js';
import { closing, tempFolder, writeFiles } from '../rigs/scope.js';

// What `npm run` tells its children about this project must not steer the installs.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);
const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function tarball(): string {
  const folder = tempFolder();
  const path = join(
    folder,
    run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder).trim().split('\n').at(-1)!,
  );
  const tops = new Set(
    run(folder, 'tar', 'tzf', path)
      .trim()
      .split('\n')
      .map((file) => file.split('/')[1]),
  );
  expect([...tops].sort()).toEqual([
    '.env.example',
    'LICENSE',
    'README.md',
    'config',
    'dist',
    'docs',
    'package.json',
    'public',
  ]);
  return path;
}

/** The project's files as they are now, committed or not. */
function copyOfProject(): string {
  const folder = tempFolder();
  const files = run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard', '-z').split('\0');
  for (const file of files) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}

function gitUrl(): string {
  const folder = copyOfProject();
  run(folder, 'git', 'init');
  run(folder, 'git', 'add', '.');
  run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Test');
  return `git+file://${folder}`;
}

const TYPED = `import { createAssistant, type Answer } from 'askonce';
const answer: Answer = await (await createAssistant({ redisEnabled: false })).ask('?');
// @ts-expect-error: an option of the wrong type
await createAssistant({ redisEnabled: answer.text });`;

it.each([
  ['a tarball', tarball],
  ['a git URL', gitUrl],
])(
  'works when installed from %s',
  async (_, source) => {
    const cwd = tempFolder({ 'package.json': '{"private":true}', 'typed.mts': TYPED });
    writeFiles(join(cwd, 'docs'), DOCS);
    run(cwd, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source());
    expect(run(cwd, join(cwd, 'node_modules/.bin/askonce'), '--version')).toMatch(/^\d+\.\d+\.\d+/);

    const launch = { cwd, program: 'node_modules/.bin/askonce' };
    expect(
      (await runCli(['start'], {}, { ...launch, input: 'How do I clear the cache?\n' })).stdout,
    ).toContain('Sources:');
    expect((await runCli(['ingest', 'docs'], {}, launch)).stdout).toContain('3 added');
    expect((await runCli(['ask', REFUND], {}, launch)).stdout).toContain('5 business days');
    const service = await startService({ docsPath: 'docs' }, launch);
    for (const path of ['', '/app.js', '/style.css', '/uplot.js', '/data']) {
      expect((await service.call(`/dashboard${path}`)).status).toBe(200);
    }
    expect((await service.stop('SIGTERM')).code).toBe(0);

    writeExamples(cwd);
    expect(await runCli([], {}, { cwd, program: 'ask.mjs' })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('billing.md'),
    });
    run(
      cwd,
      join(ROOT, 'node_modules/.bin/tsc'),
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      'typed.mts',
    );
  },
  900_000,
);

it('installs, builds and searches by vectors where usearch cannot be built, as on Windows', async () => {
  const cwd = copyOfProject();
  // usearch then passes over its prebuilt files and calls node-gyp, which finds neither Node's headers nor a compiler.
  const noCompiler = { npm_config_nodedir: tempFolder(), CC: 'false', CXX: 'false' };
  execFileSync('npm', ['ci', '--no-audit', '--no-fund', '--prefer-offline'], {
    cwd,
    env: {
      ...env,
      npm_config_build_from_source: 'true',
      ...noCompiler,
    },
    stdio: 'pipe',
  });
  expect(existsSync(join(cwd, 'node_modules/usearch'))).toBe(false);

  writeFiles(join(cwd, 'pages'), DOCS);
  const gemini = closing(await new FakeGemini().listen());
  const settings = { geminiApiKey: 'AQ.test-key', geminiBaseUrl: gemini.url, dataDir: tempFolder() };
  const launch = { cwd, program: 'dist/cli/main.js' };
  expect((await runCli(['ingest', 'pages'], settings, launch)).stdout).toContain('3 added');
  expect((await runCli(['ask', REFUND], settings, launch)).stdout).toContain('5 business days');
  // No page has this word, so only the vectors can give a result.
  expect((await runCli(['search', 'zebra'], settings, launch)).stdout).toContain('.md');
}, 900_000);

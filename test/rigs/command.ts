import { setImmediate } from 'node:timers/promises';
import { vi } from 'vitest';
import { runCli } from '../../src/cli/program.js';
import type { Settings } from '../../src/platform/settings.js';
import { environmentOf } from './environment.js';
import { tempFolder } from './scope.js';

function replaceEnvironment(values: NodeJS.ProcessEnv) {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, values);
}

/**
 * Runs a command in this process, which saves the second that a new one takes to load. Run one at a time. A test
 * of `.env`, of input, of signals or of the process ending needs `runCli` of cli.ts.
 */
export async function runCommand(
  args: string[],
  settings: Partial<Settings>,
  { cwd = tempFolder(), env }: { cwd?: string; env?: Record<string, string> } = {},
) {
  const before = { cwd: process.cwd(), env: { ...process.env } };
  const output = { stdout: '', stderr: '' };
  const captures = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => ((output[name] += String(text)), true)),
  );
  replaceEnvironment({ ...environmentOf(settings), ...env });
  process.chdir(cwd);
  try {
    const code = await runCli(args);
    // The log writes its lines at the end of the event loop's turn.
    await setImmediate();
    return { ...output, code };
  } finally {
    process.chdir(before.cwd);
    replaceEnvironment(before.env);
    for (const capture of captures) capture.mockRestore();
  }
}

import { resolve } from 'node:path';
import { runCli } from '../src/cli/program.js';

// npm runs a script in the project's root, and a relative path is meant from where the command was typed.
const args = process.argv
  .slice(2)
  .map((arg, at, all) =>
    /^(-|https?:\/\/|$)/i.test(arg) || all[at - 1] === '--tag'
      ? arg
      : resolve(process.env.INIT_CWD ?? '', arg),
  );

process.exitCode = await runCli(['ingest', ...args]);

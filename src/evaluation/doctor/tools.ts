import type { LiveTools } from '../../tools/live-tools.js';
import { fail, ok, type Finding } from './finding.js';

export async function* checkTools(liveTools: LiveTools): AsyncIterable<Finding, void, void> {
  for (const found of await liveTools.check()) {
    const check = `MCP server ${found.server}`;
    if (found.kind === 'down') {
      yield fail(
        check,
        `It does not answer: ${found.reason.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, 400)}`,
        'Check its url and headers, or its command, in config/mcp.yaml.',
      );
      continue;
    }
    const { usable, missing, writing } = found;
    if (usable.length > 0) yield ok(check, `It offers ${usable.join(', ')}.`);
    if (missing.length > 0) {
      yield fail(check, `It has no tool ${missing.join(', ')}.`, 'Correct the name in config/mcp.yaml.');
    }
    if (writing.length > 0) {
      yield fail(
        check,
        `These tools declare that they write, so they are never called: ${writing.join(', ')}.`,
        'List only read-only tools in config/mcp.yaml.',
      );
    }
  }
}

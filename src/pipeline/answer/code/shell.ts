import { mayBeChoice, packageOf, withoutPlaceholders, type Claims } from './claims.js';
import { settingsClaims } from './settings.js';
import { INSTALLER_WORDS, INSTALLERS, SHELL_KEYWORDS, SHELL_TOOLS, TOOLS_OF_OWN_TEXT } from './vocabulary.js';

const WORD = /(?<!\S)(?:#|\/\/ ).*|\$\(|[|&;\n()]|(?:"(?:\\.|[^"\\])*"?|'[^']*'?|\$(?!\()|[^\s|&;()"'$])+/g;
const VARIABLE = /\$\{?(\w+)\}?/g;

function commandsOf(script: string): string[][] {
  const commands: string[][] = [[]];
  for (const [word] of script.replace(/\\\r?\n|\d?>&\d/g, ' ').matchAll(WORD)) {
    if (/^(?:\$\(|[|&;\n()])$/.test(word)) commands.push([]);
    else if (!/^(?:#|\/\/ |\$$)/.test(word)) commands.at(-1)!.push(word);
  }
  return commands;
}

/**
 * Commands claim every word, apart from the shell's own, the usual tools and their options, variables that the script
 * itself reads, and values that are the member's own text.
 */
export function shellClaims(script: string): Claims {
  const claims: Claims = { texts: [], packages: [] };
  const variables = new Set([...script.matchAll(VARIABLE)].map(([, name]) => name));
  for (const command of commandsOf(withoutPlaceholders(script))) {
    if (command[0] === 'for') continue;
    const start = command.findIndex((word) => !SHELL_KEYWORDS.has(word));
    const words = start < 0 ? [] : command.slice(start);
    const [program = ''] = words;
    const installs = INSTALLERS.has(program) && words.some((word) => /^(?:install|i|add)$/.test(word));
    words.forEach((typed, at) => {
      const word = typed
        .replace(VARIABLE, ' ')
        .replace(/^(["'])([^]*)\1$/, '$2')
        .trim();
      const [, name, value = ''] = /^([\w.-]+)=["']?([^"']*)/.exec(word) ?? [];
      const before = words[at - 1] ?? '';
      if (name !== undefined) {
        if (!variables.has(name)) claims.texts.push(name, mayBeChoice(value, name) ? value : '');
      } else if (at === 0) {
        if (!SHELL_TOOLS.has(word) && !INSTALLERS.has(word)) claims.texts.push(word);
      } else if (INSTALLERS.has(program) && INSTALLER_WORDS.has(word)) return;
      else if (word.startsWith('-')) {
        if (!SHELL_TOOLS.has(program) || /^(?:node|python3?|bash|sh)$/.test(program)) claims.texts.push(word);
      } else if (installs && /^@?[a-z]/i.test(word) && before !== '-r') {
        claims.packages.push(packageOf(word));
        claims.texts.push(word.slice(packageOf(word).length).replace(/^@latest$/, ''));
      } else if (/^[{[]|^[\w-]+: /.test(word)) {
        claims.texts.push(...settingsClaims(word.replaceAll('\\"', '"')).texts);
      } else if (TOOLS_OF_OWN_TEXT.has(program) && !/^[/~]/.test(word)) return;
      else if (!/^(?:\d?>|\/dev\/|\/tmp\/)/.test(word) && isArgument(typed, word, before)) {
        claims.texts.push(word);
      }
    });
  }
  return claims;
}

function isArgument(typed: string, word: string, before: string): boolean {
  if (/^["']/.test(typed) || /^[\w./-]+$/.test(word)) {
    return mayBeChoice(word, before.startsWith('-') ? before : '');
  }
  return true;
}

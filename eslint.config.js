import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// A folder or file of src/ imports only from those in its own row or below. test/architecture.test.ts checks what
// one file cannot show: circles, and two folders that import each other.
const layers = [
  ['index'],
  ['cli', 'http', 'mcp', 'retriever'],
  ['telegram'],
  ['assistant'],
  ['services'],
  ['community'],
  ['evaluation'],
  ['ingest'],
  ['pipeline'],
  ['accounting'],
  ['cache', 'models', 'tools'],
  ['knowledge'],
  ['state'],
  ['storage'],
  ['text', 'platform'],
];
const DEEPEST = 4;

const geminiSdk = { name: '@google/generative-ai', message: 'Only src/models/gemini.ts imports the SDK.' };

/** `depth`: how many folders below src/ the files stand. */
function importRules(files, depth, forbidden, paths = [geminiSdk], more = { patterns: [], syntax: [] }) {
  const regex = `^${depth === 0 ? '\\./' : '\\.\\./'.repeat(depth)}(${forbidden.join('|')})(/|\\.js$)`;
  const message =
    'Imports point down the list of layers in eslint.config.js, and doors use only the assistant.';
  const dynamic = { selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\x2f')}/]`, message };
  return {
    files,
    rules: {
      'no-restricted-imports': ['error', { paths, patterns: [{ regex, message }, ...more.patterns] }],
      'no-restricted-syntax': ['error', dynamic, ...more.syntax],
    },
  };
}

const viaState = 'Declare a kind and use src/state/. Here only the rate limiter speaks Redis.';
const noRedis = {
  patterns: [
    { regex: '^(@?redis(/|$)|ioredis$)|/storage/redis/|/state/(backing|lease)\\.js$', message: viaState },
  ],
  syntax: [
    { selector: "MemberExpression[object.name='redis']", message: viaState },
    { selector: "MemberExpression[object.property.name='redis']", message: viaState },
    { selector: 'ImportExpression[source.value=/redis/]', message: viaState },
  ],
};

function forbiddenTo(name) {
  const row = layers.findIndex((names) => names.includes(name));
  const isDoor = row < layers.findIndex((names) => names.includes('assistant'));
  return [...layers.slice(0, row).flat(), ...(isDoor ? ['services'] : [])];
}

export default defineConfig(
  { ignores: ['dist', 'data', '.cache'] },
  js.configs.recommended,
  ts.configs.recommended,
  { rules: { curly: ['error', 'multi-line'] } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error', eqeqeq: 'error' },
  },
  {
    files: ['public/*.js'],
    languageOptions: { globals: globals.browser },
  },
  layers
    .flat()
    .flatMap((name) =>
      Array.from({ length: DEEPEST + 1 }, (_, depth) =>
        importRules(
          [depth === 0 ? `src/${name}.ts` : `src/${name}/${'*/'.repeat(depth - 1)}*.ts`],
          depth,
          forbiddenTo(name),
        ),
      ),
    ),
  ['community', 'accounting', 'telegram/handlers'].flatMap((folder) => {
    const names = folder.split('/');
    return Array.from({ length: DEEPEST }, (_, below) => ({
      ...importRules(
        [`src/${folder}/${'*/'.repeat(below)}*.ts`],
        names.length + below,
        forbiddenTo(names[0]),
        undefined,
        noRedis,
      ),
      ignores: ['src/accounting/rate-limit.ts'],
    }));
  }),
  importRules(['src/models/gemini.ts'], 1, forbiddenTo('models'), []),
);

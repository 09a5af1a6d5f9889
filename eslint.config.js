import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// Imports point down this list. src/text and the files directly in src/ are the base, open to all.
const layers = [
  ['cli'],
  ['index'],
  ['telegram', 'http', 'mcp', 'retriever'],
  ['assistant', 'launch'],
  ['pipeline', 'ingest', 'support'],
  ['cache', 'knowledge', 'models'],
  ['redis'],
];

const geminiSdk = { name: '@google/generative-ai', message: 'Only src/models/gemini.ts imports the SDK.' };

function restrict(files, above, paths = [geminiSdk]) {
  const upward = {
    regex: `^(\\./|(\\.\\./)+)(${above.join('|')})(/|\\.js$)`,
    message: 'Imports point one way: doors, assistant, pipeline/ingest/support, cache/knowledge/models.',
  };
  return {
    files,
    rules: { 'no-restricted-imports': ['error', { paths, patterns: above.length ? [upward] : [] }] },
  };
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
  restrict(['src/*.ts', 'src/text/**'], layers.flat()),
  layers.map((names, depth) =>
    restrict(
      names.flatMap((name) => [`src/${name}/**`, `src/${name}.ts`]),
      layers.slice(0, depth).flat(),
    ),
  ),
  restrict(['src/models/gemini.ts'], layers.slice(0, 5).flat(), []),
);

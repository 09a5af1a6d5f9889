import { join } from 'node:path';
import { expect, it } from 'vitest';
import { linkStyleAdvice } from '../../../src/cli/doctor/link-style.js';
import { tempFolder } from '../../rigs/scope.js';

it('suggests page links only for a folder of a site generator that is still linked by file', () => {
  const docsPath = join(tempFolder({ 'mkdocs.yml': 'site_name: A', 'docs/a.md': 'A' }), 'docs');
  expect(linkStyleAdvice({ docsPath, docsLinkStyle: 'file' })?.remedy).toContain('DOCS_LINK_STYLE=page');
  expect(linkStyleAdvice({ docsLinkStyle: 'file' }, [docsPath])?.detail).toContain('MkDocs');
  expect(linkStyleAdvice({ docsPath, docsLinkStyle: 'page' })).toBeUndefined();
  expect(linkStyleAdvice({ docsPath: tempFolder({ 'a.md': 'A' }), docsLinkStyle: 'file' })).toBeUndefined();
});

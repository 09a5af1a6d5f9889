import mammoth from 'mammoth';
import { messageOf } from '../../../../platform/errors.js';
import { repack, unpackParts } from '../../office-archive.js';
import type { Reader } from '../../reader.js';
import { fromOfficeHtml } from '../document.js';
import { ownTitle } from '../own-title.js';
import { parseXml } from '../xml.js';
import { Numbering } from './numbering.js';
import { spellOut } from './spell-out.js';
import { Styles } from './styles.js';

const CODE_STYLES = ['Source Code', 'Code', 'Code Block', 'HTML Preformatted', 'Preformatted Text'];
const styleMap = [
  "p[style-name='Title'] => h1:fresh",
  ...CODE_STYLES.map((name) => `p[style-name='${name}'] => pre:separator('\\n')`),
  "r[style-name='Verbatim Char'] => code",
  "r[style-name='Source Text'] => code",
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => `p[style-name='toc ${level}'] => !`),
];

export const readDocx: Reader = async (bytes, _, around) => {
  const parts = await unpackParts(bytes, 'DOCX');
  const styles = new Styles(parseXml(parts['word/styles.xml']));
  const numbering = parseXml(parts['word/numbering.xml']);
  let title: string | undefined;
  for (const name of Object.keys(parts).filter((name) =>
    /^word\/(?:document\d?|(?:foot|end)notes)\.xml$/.test(name),
  )) {
    const part = parseXml(parts[name]);
    title = spellOut(part, styles, new Numbering(numbering)) ?? title;
    parts[name] = Buffer.from(part.toString());
    if (around && parts[name].includes('commentReference')) around.hadComments = true;
  }
  title ??= ownTitle(parseXml(parts['docProps/core.xml']).all('title')[0]?.text);
  const buffer = repack(parts);
  let pictures = 0;
  const convertImage = mammoth.images.imgElement(() => {
    pictures++;
    return Promise.resolve({ src: '' });
  });
  const { value } = await mammoth
    .convertToHtml({ buffer }, { styleMap, convertImage, includeEmbeddedStyleMap: false })
    .catch((error: unknown) => {
      throw new Error(`broken DOCX file: ${messageOf(error)}`);
    });
  const html = value.replace(/<a href="#(?:foot|end)note-ref-\d+">↑<\/a>/g, '');
  const parsed = await fromOfficeHtml(html, title);
  if (parsed.chunks.length === 0 && pictures > 0) {
    throw new Error('it holds only pictures; run OCR on it first');
  }
  return parsed;
};

import mammoth from 'mammoth';
import { messageOf } from '../../platform/errors.js';
import { htmlBlocks } from './html/index.js';
import { repack, unpackParts } from './office-archive.js';
import { fromBlocks, type Reader } from './reader.js';

const CODE_STYLES = ['Source Code', 'Code', 'Code Block', 'HTML Preformatted', 'Preformatted Text'];
const styleMap = [
  "p[style-name='Title'] => h1:fresh",
  ...CODE_STYLES.map((name) => `p[style-name='${name}'] => pre:separator('\\n')`),
  "r[style-name='Verbatim Char'] => code",
  "r[style-name='Source Text'] => code",
  ...[1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => `p[style-name='toc ${level}'] => !`),
  // Struck-out text is what the author took back.
  'strike => !',
];

export const readDocx: Reader = async (bytes) => {
  const buffer = repack(await unpackParts(bytes, 'DOCX'));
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
  const html = value.replace(/<a href="#(?:foot|end)note-ref-\d+">↑<\/a>/g, '').normalize('NFC');
  const parsed = await fromBlocks(htmlBlocks(html));
  if (parsed.chunks.length === 0 && pictures > 0) {
    throw new Error('it holds only pictures; run OCR on it first');
  }
  return parsed;
};

import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import { decodeXML } from 'entities/decode';
import { decodeText } from '../../../text/decode.js';
import type { Block } from '../../chunking/index.js';
import { MAX_UNPACKED_BYTES, megabytes } from '../../limits.js';
import { listZip, type ZipMember } from '../archive/zip.js';
import { htmlBlocks } from '../html/index.js';
import { struckClasses } from '../html/widgets.js';
import { ownTitle } from '../office/own-title.js';
import { fromBlocks, type Reader } from '../reader.js';

const VOID_ELEMENT = /^(?:area|br|col|hr|img|input|link|meta|wbr)$/i;
const MAX_STRUCK_CLASSES = 200;

/** A book's chapters, in the order of its spine. */
export const readEpub: Reader = async (bytes) => {
  const members = new Map((await listZip(bytes, 'EPUB')).map((member) => [member.name, member]));
  const part = (name: string): ZipMember => {
    const member = members.get(name.normalize('NFC'));
    if (!member) throw new Error(`broken EPUB file: it lacks ${name || 'a package document'}`);
    return member;
  };
  const [root] = elements(await textOf(part('META-INF/container.xml')), 'rootfile');
  const packagePath = root?.get('full-path') ?? '';
  const book = await textOf(part(packagePath));
  const items = new Map(elements(book, 'item').map((item) => [item.get('id'), item]));
  const chapters = elements(book, 'itemref')
    .flatMap((reference) => items.get(reference.get('idref')) ?? [])
    .filter(
      (item) =>
        /html/.test(item.get('media-type') ?? 'html') && !/\bnav\b/.test(item.get('properties') ?? ''),
    )
    .map((item) => part(posix.join(posix.dirname(packagePath), unescape(item.get('href') ?? ''))));
  checkSize(chapters.reduce((sum, { size }) => sum + size, 0));

  // Fonts are often scrambled in a book that is free to read.
  const encryption = members.get('META-INF/encryption.xml');
  const locked = encryption ? elements(await textOf(encryption), 'CipherReference') : [];
  const lockedNames = new Set(locked.map((file) => unescape(file.get('URI') ?? '')));
  if (chapters.some(({ name }) => lockedNames.has(name))) throw new Error('it is protected by DRM');

  const sheets = [...members.values()].filter(({ name }) => name.endsWith('.css'));
  checkSize(sheets.reduce((sum, { size }) => sum + size, 0));
  const struck: string[][] = [];
  for (const sheet of sheets) struck.push(struckClasses((await sheet.read()).toString()));
  const selectors = struck
    .flat()
    .slice(0, MAX_STRUCK_CLASSES)
    .map((name) => `.${name}`);
  const style = `<style>${selectors.join()}{text-decoration:line-through}</style>`;

  const blocks: Block[][] = [];
  for (const chapter of chapters) blocks.push(htmlBlocks(style + bodyOf(await textOf(chapter))));
  const parsed = await fromBlocks(blocks.flat());
  const title = /<(?:dc:)?title(?:\s[^<>]*)?>([^<]+)/.exec(book)?.[1];
  return { ...parsed, title: ownTitle(decodeXML(title ?? '')) ?? parsed.title };
};

function checkSize(size: number): void {
  if (size <= MAX_UNPACKED_BYTES) return;
  throw new Error(
    `too large: ${megabytes(size)} unpacked, and the limit is ${megabytes(MAX_UNPACKED_BYTES)}`,
  );
}

async function textOf(member: ZipMember): Promise<string> {
  checkSize(member.size);
  return decodeText(await member.read());
}

/** The attributes of each element of that name, under any namespace prefix. */
function elements(xml: string, name: string): Map<string, string>[] {
  return [...xml.matchAll(new RegExp(`<(?:\\w+:)?${name}(\\s[^<>]*)>`, 'g'))].map(([, tag = '']) => {
    const attributes = [...tag.matchAll(/\s([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)];
    return new Map(
      attributes.map(([, key = '', double, single]) => [key, decodeXML(double ?? single ?? '')]),
    );
  });
}

/** To an HTML parser, `<a id="x"/>` and `<script/>` would stay open for the rest of the chapter. */
function bodyOf(xhtml: string): string {
  return xhtml
    .slice(Math.max(xhtml.search(/<body[\s>]/i), 0))
    .replace(/<([\w:]+)(\s[^<>]*)?\/>/g, (tag, name: string, attributes: string | undefined) =>
      VOID_ELEMENT.test(name) ? tag : `<${name}${attributes ?? ''}></${name}>`,
    );
}

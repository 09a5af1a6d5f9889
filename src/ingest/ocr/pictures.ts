import { crc32, deflateSync } from 'node:zlib';
import { getDocumentProxy, getResolvedPDFJS } from 'unpdf';
import '../readers/pdf/runs.js';

/** As PDF.js decodes a picture: one bit a pixel (kind 1, or a mask), RGB (2) or RGBA (3). */
interface Bitmap {
  width: number;
  height: number;
  kind?: number;
  data: Uint8Array;
}

const MAX_PIXELS = 40_000_000;
/** Smaller pictures, such as logos and signatures, are not read. */
const LEAST_PIXELS = 40_000;
const MOST_ON_PAGE = 8;
const DECODING_MS = 30_000;

/** The pictures of each page that is wanted, as PNG files. Tesseract reads no PDF, and a model reads a page best alone. */
export async function* picturesOf(
  bytes: Uint8Array,
  isWanted: (page: number) => boolean,
): AsyncGenerator<{ page: number; pages: number; pictures: Uint8Array[] }> {
  const { OPS } = await getResolvedPDFJS();
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0, maxImageSize: MAX_PIXELS });
  try {
    for (let number = 1; number <= pdf.numPages; number++) {
      if (!isWanted(number)) continue;
      const page = await pdf.getPage(number);
      const { fnArray, argsArray } = await page.getOperatorList();
      const pictures: Uint8Array[] = [];
      for (const [at, operator] of fnArray.entries()) {
        if (operator !== OPS.paintImageXObject && operator !== OPS.paintImageMaskXObject) continue;
        const [given] = argsArray[at] as [string | { data: unknown }];
        const id = typeof given === 'string' ? given : given.data;
        if (typeof id !== 'string' || pictures.length === MOST_ON_PAGE) continue;
        const bitmap = await new Promise<Bitmap | null>((resolve) => {
          const timer = setTimeout(resolve, DECODING_MS, null);
          const objects = id.startsWith('g_') ? page.commonObjs : page.objs;
          objects.get(id, (decoded: Bitmap | null) => (clearTimeout(timer), resolve(decoded)));
        });
        if (bitmap?.data && bitmap.width * bitmap.height >= LEAST_PIXELS) pictures.push(pngOf(bitmap));
      }
      page.cleanup();
      yield { page: number, pages: pdf.numPages, pictures };
    }
  } finally {
    await pdf.loadingTask.destroy();
  }
}

/** In shades of grey, which is enough for text and a third of the size. */
function pngOf({ width, height, kind = 1, data }: Bitmap): Uint8Array {
  const rowBytes = kind === 1 ? Math.ceil(width / 8) : width;
  const rows = Buffer.alloc((rowBytes + 1) * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < rowBytes; x++) {
      const at = (y * rowBytes + x) * (kind === 1 ? 1 : kind + 1);
      const grey = kind === 1 ? data[at]! : (data[at]! + 2 * data[at + 1]! + data[at + 2]!) >> 2;
      rows[y * (rowBytes + 1) + 1 + x] = kind === 3 && data[at + 3]! < 128 ? 255 : grey;
    }
  }
  const word = (value: number) => Buffer.from([value >>> 24, value >>> 16, value >>> 8, value]);
  const chunk = (name: string, body: Buffer) => {
    const named = Buffer.concat([Buffer.from(name), body]);
    return [word(body.length), named, word(crc32(named))];
  };
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    ...chunk(
      'IHDR',
      Buffer.concat([word(width), word(height), Buffer.from([kind === 1 ? 1 : 8, 0, 0, 0, 0])]),
    ),
    ...chunk('IDAT', deflateSync(rows)),
    ...chunk('IEND', Buffer.alloc(0)),
  ]);
}

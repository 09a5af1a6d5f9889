const FORMATS = new RegExp(
  [
    // The first line alone is often asked about.
    String.raw`-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?=[^]{0,200}?[A-Za-z\d+/]{40})[^]*?(?:-----END [A-Z ]{0,40}-----|$)`,
    String.raw`\b(?:[xyzt]prv[1-9A-Za-z]{100,}|[5KL][1-9A-HJ-NP-Za-km-z]{50,51}|nsec1[a-z\d]{58}|suiprivkey1[a-z\d]{59})\b`,
  ].join('|'),
  'g',
);

/** Hashes and signatures have these forms too, so only the words beside one can tell that it is a key. */
const LIKE_A_HASH =
  /(?<![\w/])(?:(?:0x)?[\da-fA-F]{64}|[1-9A-HJ-NP-Za-km-z]{86,88})(?!\w)|\[(?:\s{0,8}\d{1,3},){63}\s{0,8}\d{1,3}\s{0,8}\]/g;
const LABEL = String.raw`(?:(?:private|priv|secret|wallet)[ _-]?key|(?:clave|llave|chave) privada|clé privée|privater? schlüssel|(?:приватн|закрыт|закрит)\p{L}{2} ключ|özel anahtar\p{L}{0,3}|kunci (?:privat|pribadi)|المفتاح الخاص|کلید خصوصی|私钥|私鑰|秘密鍵)`;
const IS = String.raw`(?:is|was|here|below|ist|est|es|é|это|це|saya|adalah|هو|是|は)`;
const LABEL_BEFORE = new RegExp(
  String.raw`${LABEL}["']?(?: (?:for|of|to) [\w ]{1,30}?)?(?<named>(?: ?${IS}){1,2}| ?=)?[\s:：="'\x60—-]{0,8}$`,
  'iu',
);
const LABEL_AFTER = new RegExp(
  String.raw`^["'\x60]?\s{1,3}(?:(?:this|that) )?(?:is|was) (?:my|the|our) ${LABEL}(?! ?\?)`,
  'iu',
);
const TRANSACTION =
  /(?<![a-z])(?:tx|txn|txid|txhash|hash|transa[ck][ct]\p{L}*|transação|signature)(?![a-z])|транзакц|хеш|хэш|交易|哈希/iu;
const NEAR = 80;

/** Where a private key stands: one that its form gives away, or one that the text calls a private key. */
export function* privateKeysIn(text: string): Iterable<[start: number, end: number]> {
  for (const { 0: key, index } of text.matchAll(FORMATS)) yield [index, index + key.length];
  for (const { 0: value, index } of text.matchAll(LIKE_A_HASH)) {
    const end = index + value.length;
    const [before, after] = [text.slice(Math.max(0, index - NEAR), index), text.slice(end, end + NEAR)];
    const label = LABEL_BEFORE.exec(before);
    // "A transaction went out, and I never shared my private key: 0x…" gives the transaction.
    const isCalledKey = label && !TRANSACTION.test(label.groups?.named ? label[0] : `${before} ${after}`);
    if (isCalledKey || LABEL_AFTER.test(after)) yield [index, end];
  }
}

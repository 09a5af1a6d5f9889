import { expect, it } from 'vitest';
import { maskSecrets } from '../../../src/text/secrets.js';
import { openAssistant } from '../../rigs/assistant.js';
import { tempFolder } from '../../rigs/scope.js';

const PHRASE = 'legal winner thank year wave sausage worth useful legal winner thank yellow';
const HEX = 'ab12'.repeat(16);
const BASE58 = '4vJ9JU1bJJE'.repeat(8);
const PEM = `-----BEGIN RSA PRIVATE KEY-----\n${'MIIEow1B'.repeat(8)}\n-----END RSA PRIVATE KEY-----`;
const BYTES = JSON.stringify(Array.from({ length: 64 }, (_, at) => 3 * at));

const SECRETS = [
  ['Why is (%) refused?', PHRASE],
  ['It refuses:\n%', PEM],
  ['Is % valid?', `5${'HueCGU8rMj'.repeat(5)}`],
  ['My private key is %, and the tx fails', `0x${HEX}`],
  ['here is my privkey\n%', HEX],
  ['% is my private key', `0x${HEX}`],
  ['PRIVATE_KEY="%"', HEX],
  ['Мой приватный ключ: %', HEX],
  ['我的私钥是%', HEX],
  ['secret key: %', BASE58],
  ['secretKey = %', BYTES],
] as const;

const OTHERS = [
  `Where is 0x${HEX}?`,
  `tx hash: ${HEX}`,
  `Is the signature ${BASE58} final?`,
  `https://scan.example/tx/0x${HEX}`,
  `I never shared my private key, but look: 0x${HEX}`,
  `This transaction went out, so someone has my private key: 0x${HEX}`,
  `Can someone work out my private key from 0x${HEX}?`,
  `Do I need the private key for the transaction 0x${HEX}?`,
  `My public key is ${HEX}`,
  'My file begins with -----BEGIN RSA PRIVATE KEY----- and is refused',
  'lost seed phrase after phone reset wallet shows zero balance need help getting funds back please',
  'help '.repeat(12),
  `${'test '.repeat(11)}junk`,
  '我 的 钱 包 不 能 用 了 请 大 家 帮 我 看 一 下',
  'My password is hunter22',
];

it('finds seed phrases and private keys, which questions lose too, and takes no hash for one', async () => {
  const assistant = await openAssistant();
  const found = (text: string) => assistant.postedSecretsIn(text, {}).map((range) => text.slice(...range));
  for (const [around, secret] of SECRETS) {
    expect(found(around.replace('%', secret)), around).toEqual([secret]);
    expect(maskSecrets(around.replace('%', secret))).not.toContain(secret);
  }
  expect(OTHERS.filter((text) => found(text).length > 0)).toEqual([]);
});

it('spares an example from the documents, for those who may see it', async () => {
  const assistant = await openAssistant();
  await assistant.ingest([tempFolder({ 'demo.md': `# Demo\n\nRestore from: ${PHRASE}` })], { space: 'dev' });
  expect(assistant.postedSecretsIn(PHRASE, { space: 'dev' })).toEqual([]);
  expect(assistant.postedSecretsIn(PHRASE, {})).toHaveLength(1);
});

import { expect, it } from 'vitest';
import { maskSecrets } from '../../src/text/secrets.js';

const filler = 'q7Xk2Lm9Pz4Rt8Vw1Yb6Nc3Hd5Jf0Gs2Qa';

it.each([
  `123456789:${filler}`,
  `AIza${filler}`,
  `AQ.${filler}`,
  `sk-proj-${filler}`,
  `ghp_${filler}`,
  `AKIA${'A1'.repeat(8)}`,
  `eyJhbGciOiJub25l.eyJzdWIiOiIxIn0.${filler}`,
  `npm_${filler}ab`,
  '3782 822463 10005',
  'legal winner thank year wave sausage worth useful legal winner thank yellow',
  '4242 4242 4242 4242',
  '-----BEGIN PRIVATE KEY-----\nabc\n-----END PRIVATE KEY-----',
])('masks %j', (secret) => expect(maskSecrets(`Why does ${secret} fail?`)).toBe('Why does [secret] fail?'));

it.each([
  ['My password is hunter22, why?', 'My password is [secret], why?'],
  ['API_KEY="plainwords" fails', 'API_KEY="[secret]" fails'],
  ['my password for the admin panel is: $ummer2024!', 'my password for the admin panel is: [secret]'],
  ['DB_PASS="abc def 123" and password: correcthorse', 'DB_PASS="[secret]" and password: [secret]'],
  ['STRIPE_KEY=abcd1234efgh5678', 'STRIPE_KEY=[secret]'],
  ['curl -u admin:Hunter2024 x', 'curl -u admin:[secret] x'],
  [`My private key is 0x${'ab12'.repeat(16)}`, 'My private key is [secret]'],
  [`my token: ${filler.replace('q7', '0O')}`, 'my token: [secret]'],
  ['Authorization: Basic dXNlcjpodW50ZXIyMg==', 'Authorization: Basic [secret]'],
  ['my password hunter22 fails', 'my password [secret] fails'],
  [
    'seed: 1. legal 2. winner 3. thank 4. year 5. wave 6. sausge 7. worth 8. useful 9. legal 10. winner 11. thank 12. yellow',
    'seed: 1. [secret]',
  ],
  ['Mein Passwort ist Sommer2024', 'Mein Passwort ist [secret]'],
  ['我的密码是Abc123456，怎么办', '我的密码是[secret]，怎么办'],
  ['redis://me:p4ss@host:6379', 'redis://me:[secret]@host:6379'],
  ['Authorization: Bearer abc123def456ghi', 'Authorization: Bearer [secret]'],
  [`My seed phrase is ${'apple '.repeat(11)}zebra. Help!`, 'My seed phrase is [secret]. Help!'],
])('masks the value in %j', (text, masked) => expect(maskSecrets(text)).toBe(masked));

it.each([
  'My password is expired',
  'My token is ERC-20',
  'My password is wrong!!!',
  'The password is "incorrect", it says',
  'Is password reset/2FA offered?',
  'Bad password: ERR_LOGIN_2210',
  'Reset password: https://example.com/reset?step=2',
  'Is the key rsa-2048-oaep-sha256 allowed?',
  'What does npm_config_STRICT_SSL_MODE set?',
  'Does Basic auth/OpenID2 work?',
  'Can I run acme/Acme2-70B-A3B-Chat-0925-FP16?',
  'POST /v2/Carts/9c1d7e20-4b6a-4f31-8a5e-d20b7c6f1e94 fails',
  'Where is parcel 4242424242424242?',
  'Is 490154203237518 blocked?',
  `Is the token 0x${'a4cE'.repeat(10)} ours?`,
  `My api key is 0x${'a4cE'.repeat(10)}`,
  `Is the token: ${'7xKq9Z'.repeat(7)} ours?`,
  `Where is tx 0x${'ab12'.repeat(16)}?`,
  `What is commit ${'ab12'.repeat(8)}?`,
  `Who owns ${filler}?`,
  'forgot seed phrase after update wallet says wrong word order what else could help restore funds today',
  'Is postgres://user:password@host right?',
  'Set max_token=100000 or require_password=always?',
  'Why is the token expires_in=3600?',
  'Is the partition key customer_id_v2?',
  'I lost the seed phrase and now cannot open the wallet that holds all the coins from last year',
  'What is AWSServiceRoleForAmazonEC2SpotFleet2024?',
  'Why does 123e4567-e89b-12d3-a456-426614174000 fail?',
  'Set password=${DB_PASSWORD} where?',
  'Is sk-learn-compatible-estimator a thing?',
  'Where is /usr/lib/x86_64-linux-gnu/libQt5Core?',
])('leaves %j', (text) => expect(maskSecrets(text)).toBe(text));

it('spares a value that is known to be public', () => {
  expect(maskSecrets('password: admin123, or password: hunter22?', (value) => value === 'admin123')).toBe(
    'password: admin123, or password: [secret]?',
  );
});

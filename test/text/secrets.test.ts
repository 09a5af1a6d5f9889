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
  `0x${'ab12'.repeat(16)}`,
  filler,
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
  ['Mein Passwort ist Sommer2024', 'Mein Passwort ist [secret]'],
  ['我的密码是Abc123456，怎么办', '我的密码是[secret]，怎么办'],
  ['redis://me:p4ss@host:6379', 'redis://me:[secret]@host:6379'],
  ['Authorization: Bearer abc123def456ghi', 'Authorization: Bearer [secret]'],
  [`My seed phrase is ${'apple '.repeat(11)}zebra. Help!`, 'My seed phrase is [secret]. Help!'],
])('masks the value in %j', (text, masked) => expect(maskSecrets(text)).toBe(masked));

it.each([
  'My password is expired',
  'My token is ERC-20',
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

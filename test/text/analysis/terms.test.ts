import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formsOf, terms } from '../../../src/text/analysis/terms.js';
import { LANGUAGES } from '../../../src/text/analysis/language-table.js';
import { tokens } from '../../../src/text/analysis/tokens.js';

it('keeps the stems of content words, in order', () => {
  expect(terms("How do I rotate the user's passwords?")).toEqual(['rotat', 'user', 'password']);
});

it('keeps negations, order words and numerals', () => {
  expect(terms("I can't pay before two")).toEqual(['not', 'pai', 'befor', 'two']);
  expect(terms('I cannot pay')).toEqual(['not', 'pai']);
});

it.each([
  ['en', 'encryption', 'encrypted'],
  ['es', 'configuracion', 'configuraciones'],
  ['es', 'CONFIGURACIÓN', 'configurar'],
  ['pt', 'configurações', 'configuracao'],
  ['fr', "l'imprimante", 'imprimantes'],
  ['de', 'Passwörter', 'Passwort'],
  ['it', "dell'utente", 'utenti'],
  ['nl', 'wachtwoorden', 'wachtwoord'],
  ['tr', 'şifreler', 'Şifremi'],
  ['id', 'pengaturan', 'mengatur'],
  ['ru', 'паролей', 'пароль'],
  ['ru', 'ёлки', 'елка'],
  ['uk', 'паролів', 'пароль'],
  ['ar', 'والمدرسة', 'مَدْرَسَة'],
  ['hi', 'किताबें', 'किताब'],
  ['ko', '비밀번호를', '비밀번호는'],
  ['ru', 'webhooks', 'webhook'],
  ['en', 'ＡＰＩ２', 'api2'],
])('in %s reads "%s" as "%s"', (language, one, other) => {
  expect(terms(one, language)).toHaveLength(1);
  expect(terms(one, language)).toEqual(terms(other, language));
});

it('segments scripts that have no spaces', () => {
  expect(terms('如何修改密码？')).toEqual(['修改', '密码']);
  expect(terms('パスワードを変更する')).toEqual(['パスワード', '変更']);
  expect(terms('ราคาของน้ำ')).toEqual(['ราคา', 'น้ำ']);
});

it('keeps identifiers and versions whole, beside their parts', () => {
  expect(terms('max\\_connections')).toEqual(['max_connections', 'max', 'connect']);
  expect(terms('ORA-00942 in 4.1.2.')).toEqual(['ora-00942', 'ora', '00942', '4.1.2']);
  expect(terms('C++, C# or C')).toEqual(['c++', 'c#', 'c']);
});

it('reads the text of a link and not its target', () => {
  expect(terms('[billing](https://example.com/pricing)')).toEqual(['bill']);
});

it('gives any token equally many forms in every language, none empty or with a space', () => {
  const unit = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 3 }),
    fc.constantFrom(
      'constructor',
      "n't",
      "'",
      '-',
      '.',
      'lar',
      'The',
      'ـ',
      '\u0301',
      'ال',
      'ος',
      'ів',
      'ों',
      '7',
    ),
  );
  const property = fc.property(fc.array(unit, { maxLength: 6 }), (units) => {
    for (const token of tokens(units.join(''))) {
      for (const language of Object.keys(LANGUAGES)) {
        const forms = formsOf(token, language);
        expect(forms).toHaveLength(formsOf(token, 'en').length);
        for (const form of forms) expect(form).toMatch(/^~?[^\s"'~]+$/);
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

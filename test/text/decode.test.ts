import { createHash } from 'node:crypto';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../src/text/decode.js';

describe('decodeText', () => {
  describe.each(['utf-8', 'utf-16le', 'utf-16be'])('%s', (encoding) => {
    it.each(['KEY=1\n', 'Привет', '如何重置密码？\n请联系一下客服。', 'Café 😀 time'])(
      'reads %j with or without a mark',
      (text) => {
        for (const addBOM of [true, false]) {
          expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toBe(text);
        }
      },
    );
  });

  it.each([
    ['utf-32le', '\ufeffHello'],
    ['windows-1252', 'Größe'],
    ['windows-1252', 'It’s “fine”—at 25°C, 5 €'],
    ['windows-1252', 'Não há informações'],
    ['windows-1250', 'Zażółć gęślą jaźń'],
    ['windows-1251', 'Как сменить пароль?'],
    ['windows-1251', 'ВНИМАНИЕ: ОШИБКА'],
    ['koi8-r', 'Как сменить пароль?'],
    ['cp866', 'Как сменить пароль?'],
    ['gbk', '问题,答案\n如何重置密码？'],
    ['big5', '如何重設密碼？請聯絡客服。'],
    ['shift_jis', 'パスワードを変更するには？'],
    ['euc-jp', '質問,回答\n営業時間,午前九時'],
    ['euc-kr', '비밀번호를 변경하려면'],
  ])('recognises a short text in %s: %j', (encoding, text) => {
    expect(decodeText(iconv.encode(text, encoding))).toBe(text.replace('\ufeff', ''));
  });

  it('finds a code page that shows only late in a long file', () => {
    const text = `${'plain words '.repeat(20_000)}Спасибо за внимание`;
    expect(decodeText(iconv.encode(text, 'cp1251'))).toBe(text);
  });

  it('trusts a declared charset, unless it is unknown or the bytes are UTF-8', () => {
    expect(decodeText(Uint8Array.of(0xe9), 'windows-1251')).toBe('й');
    expect(decodeText(Uint8Array.of(0x80), 'ISO-8859-1')).toBe('€');
    expect(decodeText(Buffer.from('café', 'latin1'), 'no-such-charset')).toBe('café');
    expect(decodeText(Buffer.from('café'), 'iso-8859-1')).toBe('café');
  });

  it('mends a stray byte in UTF-8', () => {
    expect(decodeText(Buffer.concat([Buffer.from('Привет, caf'), Buffer.of(0xe9)]))).toBe('Привет, café');
  });

  it('gives LF and NFC, without padding', () => {
    expect(decodeText(Buffer.from('a\r\nb\rcafe\u0301\n\x1a\0\0'))).toBe('a\nb\ncafé\n');
  });

  it('refuses binary data', () => {
    const noise = createHash('shake256', { outputLength: 4000 }).digest();
    expect(() => decodeText(noise)).toThrow('binary data');
  });
});

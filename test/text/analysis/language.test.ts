import { expect, it } from 'vitest';
import { detectLanguage } from '../../../src/text/analysis/language.js';

it.each([
  ['en', 'How do I reset my password?'],
  ['en', "I've forgotten the passcode"],
  ['es', '¿Cómo cambio mi contraseña?'],
  ['es', 'donde puedo ver los precios'],
  ['pt', 'Como faço para mudar a minha senha?'],
  ['fr', 'Comment changer mon mot de passe ?'],
  ['de', 'Wie kann ich mein Passwort ändern?'],
  ['it', 'Come posso cambiare la mia password?'],
  ['nl', 'Hoe kan ik mijn wachtwoord wijzigen?'],
  ['tr', 'Şifremi nasıl değiştirebilirim?'],
  ['id', 'Bagaimana cara mengubah kata sandi saya?'],
  ['pl', 'Jak mogę zmienić hasło?'],
  ['sv', 'Hur kan jag ändra mitt lösenord?'],
  ['ru', 'Как сменить пароль?'],
  ['ru', 'Как настроить Telegram webhook secret?'],
  ['uk', 'Як змінити пароль?'],
  ['ar', 'كيف أغير كلمة المرور؟'],
  ['fa', 'چگونه رمز عبور را تغییر دهم؟'],
  ['zh', '如何修改密码？'],
  ['zh', '怎么配置 Redis Cluster?'],
  ['ja', 'パスワードを変更するには？'],
  ['ko', '비밀번호를 어떻게 변경하나요?'],
  ['th', 'เปลี่ยนรหัสผ่านอย่างไร'],
  ['hi', 'मैं पासवर्ड कैसे बदलूं?'],
  ['en', 'What does the word 你好 mean in the greeting?'],
])('detects %s in "%s"', (language, text) => {
  expect(detectLanguage(text)).toBe(language);
});

it.each([
  '',
  '404',
  'password reset',
  'comment syntax',
  'die size',
  'mac os',
  'пароль',
  '設定方法',
  'ls -la example.de',
])('makes no guess for "%s"', (text) => expect(detectLanguage(text)).toBeUndefined());

it('does not take code for prose', () => {
  expect(detectLanguage('Das ist ein Beispiel:\n```\nfor this in that: if it is the end\n```')).toBe('de');
});

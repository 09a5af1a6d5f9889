/** The ISO 639-1 code of the text's language, or undefined where the text does not show it. */
export function detectLanguage(text: string): string | undefined {
  if (/\p{Script=Cyrillic}/u.test(text)) return 'ru';
  if (/\p{Script=Han}/u.test(text)) return 'zh';
  return /\b(the|how|what|is|do)\b/i.test(text) ? 'en' : undefined;
}

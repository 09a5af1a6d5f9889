import { SETTING_NAMES, type Environment } from '../../platform/settings.js';
import { meantBy } from '../../text/analysis/slips.js';

/** What other bots and SDKs call these settings, where the name is too far from ours to be found by its words. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  TELEGRAM_API_TOKEN: 'TELEGRAM_BOT_TOKEN',
  TELEGRAM_API_KEY: 'TELEGRAM_BOT_TOKEN',
  TG_BOT_TOKEN: 'TELEGRAM_BOT_TOKEN',
  TG_TOKEN: 'TELEGRAM_BOT_TOKEN',
  GOOGLE_API_KEY: 'GEMINI_API_KEY',
  GOOGLE_GEMINI_API_KEY: 'GEMINI_API_KEY',
  GEMINI_TOKEN: 'GEMINI_API_KEY',
  GEMINI_API_TOKEN: 'GEMINI_API_KEY',
  OPENAI_API_BASE: 'OPENAI_BASE_URL',
  DOCS_DIR: 'DOCS_PATH',
  DOCS_URL: 'DOCS_PATH',
  DOCS_FOLDER: 'DOCS_PATH',
  ADMINS: 'ADMIN_USER_IDS',
};

/** In lower case and in the singular. */
const wordsOf = (name: string) =>
  name
    .toLowerCase()
    .split(/[_.-]+/)
    .map((word) => word.replace(/s$/, ''));
const lettersOf = (name: string) => name.toLowerCase().replace(/[^a-z0-9]/g, '');

/** The one setting that a name is taken for: the same but for a slip of the finger, or with a word left out. */
function settingLike(name: string): string | undefined {
  if (Object.hasOwn(ELSEWHERE, name)) return ELSEWHERE[name];
  const [letters, words] = [lettersOf(name), wordsOf(name)];
  // Short names, such as SORT and HOSTS, are a slip away from ours and mean something else.
  const slips = letters.length >= 7 && letters.length <= 40 ? meantBy(letters) : undefined;
  const misspelt = SETTING_NAMES.find(
    (known) => lettersOf(known) === letters || slips?.has(lettersOf(known)),
  );
  if (misspelt || words.length < 2) return misspelt;
  const longer = SETTING_NAMES.filter(
    (known) =>
      wordsOf(known).length <= words.length + 1 && words.every((word) => wordsOf(known).includes(word)),
  );
  return longer.length === 1 ? longer[0] : undefined;
}

/** A suggestion for each variable that looks meant for a setting that is not set. No value is repeated. */
export function mistypedSettings(env: Environment): string[] {
  return Object.keys(env).flatMap((name) => {
    const meant = env[name]?.trim() && !SETTING_NAMES.includes(name) && settingLike(name);
    return meant && !env[meant]?.trim()
      ? [`${name} is not a setting of askonce. Did you mean ${meant}?`]
      : [];
  });
}

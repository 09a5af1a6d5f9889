import { terms } from './terms.js';

/** Words that people wrap a question in. Unlike a function word, each can also be the subject of one. */
const FILLERS: Readonly<Record<string, string>> = {
  en: `hi hello hey thanks thank guys folks anyone anybody someone somebody know tell explain wondering want need
    like get take long often happen mean meant sorry trying way possible exactly actually really`,
  es: 'hola gracias favor alguien sabe saber decir quiero quisiera necesito posible',
  pt: 'olá oi obrigado obrigada favor alguém sabe saber quero queria preciso possível',
  fr: `bonjour salut merci plaît sait savoir veux voudrais besoin possible`,
  de: 'hallo danke jemand weiß wissen möchte brauche möglich',
  it: 'ciao grazie favore qualcuno sapere voglio vorrei possibile',
  ru: 'привет здравствуйте спасибо подскажите скажите знает хочу нужно надо',
  uk: 'привіт вітаю дякую ласка підкажіть скажіть знає хочу потрібно треба',
};

const stems = new Map<string, Set<string>>();

/** Whether a term of a question in this language is more likely politeness or phrasing than its subject. */
export function isFiller(term: string, language = 'en'): boolean {
  let set = stems.get(language);
  if (!set) stems.set(language, (set = new Set(terms(FILLERS[language] ?? '', language))));
  return set.has(term);
}

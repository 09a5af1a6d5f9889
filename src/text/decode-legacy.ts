import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import type Iconv from 'iconv-lite';

const require = createRequire(import.meta.url);
const iconv = (): typeof Iconv => require('iconv-lite') as typeof Iconv;

/** How much of a decoded text, from 0 to 1 for each non-ASCII character, looks like its language. */
type Judge = (text: string) => number;

/** Decodes by the named encoding or, where that is unknown or absent, by the likeliest code page. */
export function decodeLegacy(buffer: Buffer, declared?: string): string {
  const named = declared && supersetOf(declared);
  const trusted = named && !/^utf-?8$/.test(named) && iconv().encodingExists(named);
  return iconv().decode(buffer, trusted ? named : detect(buffer));
}

/** Files labelled with an old standard are nearly always in the Windows code page that extends it. */
function supersetOf(label: string): string {
  const name = label.trim().toLowerCase();
  if (/^(iso-?8859-1|latin-?1|(us-)?ascii)$/.test(name)) return 'windows-1252';
  return /^(gb2312|gbk)$/.test(name) ? 'gb18030' : name;
}

/** chardet's statistics need a few hundred letters, so each reading is also judged by its spelling. */
function detect(buffer: Buffer): string {
  const from = Math.max(0, buffer.findIndex((byte) => byte > 0x7f) - 200) & ~1;
  const sample = buffer.subarray(from, from + 32_768);
  const guesses = (require('chardet') as typeof Chardet).analyse(sample);
  let best = { encoding: 'windows-1252', score: -Infinity };
  for (const [encoding, prior, judge] of CANDIDATES) {
    const text = iconv().decode(sample, encoding);
    const foreign = count(text, /[^\0-\x7f]/g) || 1;
    const spelling = (judge(text) - 2 * count(text, /[\ufffd\x80-\x9f]/g)) / foreign;
    const confidence = guesses.find(({ name }) => familyOf(name) === familyOf(encoding))?.confidence ?? 0;
    const score = prior * spelling + (0.4 * confidence * Math.min(1, foreign / 30)) / 100;
    if (score > best.score) best = { encoding, score };
  }
  return best.encoding;
}

/** chardet names one encoding for each group of languages. */
function familyOf(name: string): string {
  if (name === 'macintosh' || name === 'cp850') return 'windows-1252';
  const windows = { '2': '1250', '6': '1256', '7': '1253', '8': '1255', '9': '1254' };
  const part = /^ISO-8859-([26-9])$/.exec(name)?.[1] as keyof typeof windows | undefined;
  return part ? `windows-${windows[part]}` : supersetOf(name);
}

function count(text: string, pattern: RegExp): number {
  return text.length - text.replace(pattern, '').length;
}

/** Signs that stand beside words. Inside a word they betray a wrong code page, the apostrophe apart. */
const SIGNS =
  /(?<!\p{L})[«»“”„‘–—…•·€£¥§©®™°±×½¿¡№\xa0]|[«»“”‘–—…€©®™°²\xa0](?!\p{L})|(?<![a-ln-z])³(?!\p{L})|’/gu;
const JOINERS = /(?<=\p{L})[–—\xa0](?=\p{L})/gu;
const ODD_CASE = /\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/u;

function byWords(judgeWord: Judge): Judge {
  return (text) =>
    (text.match(/[\p{L}\p{M}]+/gu) ?? []).reduce(
      (sum, word) => sum + judgeWord(word) * (ODD_CASE.test(word) ? 0.2 : 1),
      count(text, SIGNS) + 0.97 * count(text, JOINERS),
    );
}

/** Accents are scattered among plain letters. */
function latin(accents: string): Judge {
  const accent = new RegExp(`[${accents}${accents.toUpperCase().replace(/[A-Z]/g, '')}]`, 'g');
  return byWords((word) => {
    // Polish "ś" has the code of "œ", which French has only before a few letters.
    if (/[^a-z]{4}|œ(?![uidns])/i.test(word)) return 0;
    return count(word, accent) * (/[a-z]|^[àéèåÀÉÈ]$/i.test(word) ? 1 : 0.3);
  });
}

/** Words are wholly in the script, and about two thirds of their letters are its commonest. */
function alphabet(script: string, commonest: string): Judge {
  const whole = new RegExp(`^[\\p{Script=${script}}\\p{M}]+$`, 'u');
  const common = new RegExp(`[${commonest}]`, 'gi');
  return byWords((word) => {
    if (!whole.test(word)) return 0;
    const capitals = word === word.toUpperCase() && word !== word.toLowerCase();
    return (0.4 * word.length + 0.8 * count(word, common)) * (capitals || word.length < 2 ? 0.75 : 1);
  });
}

type Range = [firstLead: number, lastLead: number, lowestTrail: number];

/** The national standards put their everyday characters first, in one range of codes. */
function ideographs(encoding: string, [first, last, lowestTrail]: Range, commonest: string): Judge {
  // A longer list of common characters matches more often by chance, so each match earns less.
  const bonus = commonest.length > 100 ? 0.25 : 0.4;
  const isEveryday = (character: string): boolean => {
    const [lead = 0, trail = 0] = iconv().encode(character, encoding);
    return lead >= first && lead <= last && trail >= lowestTrail;
  };
  return (text) => {
    const seen = new Map<string, boolean>();
    let sum = count(text, /[、。「」『』【】《》・ー〜“”‘’…—\u3000！-～]/g);
    sum += count(text, /[ぁ-んァ-ヶ]/g) * (/jis|jp/.test(encoding) ? 1.05 : 0.3);
    for (const [run] of text.matchAll(/[\u4e00-\u9fff\uac00-\ud7a3]+/g)) {
      for (const character of run) {
        if (!seen.has(character)) seen.set(character, isEveryday(character));
        // An accent and the letter after it can pass for one ideograph, but seldom for two in a row.
        if (seen.get(character)) {
          sum += (run.length > 1 ? 0.95 : 0.6) + (commonest.includes(character) ? bonus : 0);
        }
      }
    }
    // Spaces between words are the mark of another script.
    return sum - count(text, /(?<=[\u4e00-\u9fff]):? (?=[\u4e00-\u9fff])/g);
  };
}

const western = latin('àáâãäåæçèéêëìíîïñòóôõöøùúûüßœºªµ');
const cyrillic = alphabet('Cyrillic', 'оеаинтсрвлкі');
const simplified = ideographs(
  'gbk',
  [0xb0, 0xd7, 0xa1],
  '的是不了在有我你这个们中为以要可会用请问题答案如何吗么时年月日和到上下大人文件密码设置一国说他来' +
    '地出就也得里后自生过能对着子那于之发作成家行然多经法学都同现当没动面起看定天分还进好小部其些主样' +
    '理心本前开但因只从想实者意无力与长把机十民第公此已工使情明性知全三关点正业外将两高间由很最重并物' +
    '手应向头体美相见被利什二等产或新制加果话合回特代内信表化给位次度门任常先海通教原东提立及比员解水' +
    '名真论处义各入口认条平系气活更别打变四总数安少报结受目量建务接必场计管期市直资命金指许统区保至形' +
    '便空决展科司五基书非则却界达光放强即像难且权完式色路记品告类求据程北张该交规万取格望觉术领共确传' +
    '清今切让识候带导运改收根造言联持组每车快办议元证近失转令准布始怎呢存未台单具字流备连调深商算质需' +
    '价费号客户款退谢帮助服载装选择错误输网账登录',
);
const traditional = ideographs(
  'big5',
  [0xa4, 0xc6, 0x40],
  '的是不了在有我你這個們中為以要可會用請問題答案如何嗎麼時年月日和到上下大人文件密碼設定',
);
const japanese = ideographs(
  'shift_jis',
  [0x88, 0x98, 0x40],
  '日本人年月時間分会社業質問回答方法設定使用確認変更場合必要情報名前料金',
);
const korean = ideographs(
  'euc-kr',
  [0xb0, 0xc8, 0xa1],
  '이다는의에을를하가고지로한니습요서기사은도리자어대아인나수시있해일그정스부으들적전구상보제것주라' +
    '게만장과소면원우여성거동국없마문비신화내용위세무경오개공미조계연할치유되않모러관방학선중실와회트' +
    '물음생터저분합야말간드행데명영된식안단금입결했법작업파크설버프배함체름환불격감료번호필확변록션키' +
    '디표목값객품',
);
const anyIdeographs: Judge = (text) => Math.max(simplified(text), japanese(text));

/** `prior` reflects how common the encoding is, and decides for texts that are too short to judge. */
const CANDIDATES: [encoding: string, prior: number, judge: Judge][] = [
  ['windows-1252', 1, western],
  ['windows-1251', 1, cyrillic],
  ['gb18030', 0.98, simplified],
  ['shift_jis', 0.98, japanese],
  ['euc-jp', 0.95, japanese],
  ['big5', 0.9, traditional],
  ['euc-kr', 0.95, korean],
  ['koi8-r', 0.95, cyrillic],
  ['cp866', 0.95, cyrillic],
  ['iso-8859-5', 0.85, cyrillic],
  ['windows-1250', 0.95, latin('áäąăâćčçďéęěíîłĺľńňóôöőřśšşťţúůüűýźżž')],
  ['windows-1254', 0.92, latin('âçğıİîöşûü')],
  ['macintosh', 0.9, western],
  ['cp850', 0.9, western],
  ['windows-1253', 0.85, alphabet('Greek', 'αοιετσνηυρςάέίόή')],
  ['windows-1255', 0.7, alphabet('Hebrew', 'יוהלארתבמש')],
  ['windows-1256', 0.85, alphabet('Arabic', 'اليمونرتبة')],
  // Chinese or Japanese without a single ASCII character has none of the zero bytes that give UTF-16 away.
  ['utf-16le', 0.85, anyIdeographs],
  ['utf-16be', 0.85, anyIdeographs],
];

/** How much of a file's beginning `exportFormatOf` needs. */
export const HEAD_BYTES = 4096;

export const HTML_EXPORT =
  'it is a Telegram export in HTML; in Telegram Desktop, export again with the format "Machine-readable JSON", and ingest result.json';

const CHAT_TYPE =
  /"type"\s*:\s*"(?:(?:public|private)_(?:group|supergroup|channel)|personal_chat|bot_chat|saved_messages)"/;
const ACCOUNT =
  /"about"\s*:\s*"Here is the data you requested|"(?:personal_information|frequent_contacts)"\s*:\s*\{|"(?:left_)?chats"\s*:\s*\{\s*"(?:about|list)"/;
/** For a file whose keys an editor has sorted, so that the chat's type comes last. */
const MESSAGE = /"date_unixtime"\s*:|"(?:from|actor)_id"\s*:\s*"(?:user|channel)\d+"/;

/** Telegram Desktop writes UTF-8, and Windows' tools save it again as UTF-16. */
export function encodingOf([first, second]: Uint8Array): string {
  return first === 0xff && second === 0xfe
    ? 'utf-16le'
    : first === 0xfe && second === 0xff
      ? 'utf-16be'
      : 'utf-8';
}

/** Whether Telegram Desktop wrote this file, and in which format. The name says nothing, since files get renamed. */
export function exportFormatOf(bytes: Uint8Array): 'json' | 'html' | undefined {
  const head = new TextDecoder(encodingOf(bytes)).decode(bytes.subarray(0, HEAD_BYTES)).trimStart();
  if (head.startsWith('{')) {
    const [before = '', after] = head.split(/"messages"\s*:\s*\[/);
    const isChat = after !== undefined && (CHAT_TYPE.test(before) || MESSAGE.test(after));
    return isChat || ACCOUNT.test(head) ? 'json' : undefined;
  }
  if (!head.startsWith('<')) return undefined;
  const signs = [
    /<title>Exported Data</,
    /class="page_wrap"/,
    /class="history"/,
    /class="message (?:default|service)/,
  ];
  return signs.filter((sign) => sign.test(head)).length >= 2 ? 'html' : undefined;
}

/** How much of a file's beginning `exportFormatOf` needs. */
export const HEAD_BYTES = 4096;

export const HTML_EXPORT =
  'it is a Telegram export in HTML; in Telegram Desktop, export again with the format "Machine-readable JSON", and ingest result.json';

const CHAT_TYPE =
  /"type"\s*:\s*"(?:(?:public|private)_(?:group|supergroup|channel)|personal_chat|bot_chat|saved_messages)"/;
const ACCOUNT =
  /"about"\s*:\s*"Here is the data you requested|"(?:personal_information|frequent_contacts)"\s*:\s*\{|"(?:left_)?chats"\s*:\s*\{\s*"(?:about|list)"/;

export const mayBeExport = (name: string): boolean => /\.(?:json|html)$/i.test(name);

/** Whether Telegram Desktop wrote this file, and in which format. It goes by the content, since files get renamed. */
export function exportFormatOf(name: string, bytes: Uint8Array): 'json' | 'html' | undefined {
  if (!mayBeExport(name)) return undefined;
  const head = new TextDecoder().decode(bytes.subarray(0, HEAD_BYTES)).trimStart();
  if (head.startsWith('{')) {
    const [before = '', after] = head.split(/"messages"\s*:\s*\[/);
    const isChat = after !== undefined && CHAT_TYPE.test(before);
    return isChat || ACCOUNT.test(head) ? 'json' : undefined;
  }
  const signs = [
    /<title>Exported Data</,
    /class="page_wrap"/,
    /class="history"/,
    /class="message (?:default|service)/,
  ];
  return signs.filter((sign) => sign.test(head)).length >= 2 ? 'html' : undefined;
}

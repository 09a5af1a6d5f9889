const TICK = /(?:^|[\s/_:-])(?:check(?:mark|ed)?|tick|yes|done)(?:$|[\s._:-])/i;
const CROSS =
  /(?:^|[\s/_:-])(?:x|xmark|times|cross|close|cancel|clear|no|ban|minus|unchecked)(?:$|[\s._:-])/i;

export const checkBox = (checked: boolean): string => (checked ? '[x]' : '[ ]');

/** What an icon with no label says, going by its name: a tick, a cross, or nothing. */
export function iconText(name: string): string {
  const [tick, cross] = [TICK.test(name), CROSS.test(name)];
  return tick === cross ? '' : checkBox(tick);
}

const API_DIRECTIVE =
  /^(?:\w+:)?(?:function|class|method|classmethod|staticmethod|attribute|property|data|exception|decorator|macro|type|member|struct|enum|option|cmdoption|envvar|confval|describe)$/;

/** The heading for a directive that describes a part of an API. */
export function termOf(name: string, argument: string): string | undefined {
  const verb = /^http:(get|post|put|patch|delete)$/.exec(name)?.[1];
  if (verb) return `${verb.toUpperCase()} ${argument}`;
  // A bare `class` with a lower-case name sets a style.
  const isStyle = name === 'class' && /^[a-z -]*$/.test(argument);
  return API_DIRECTIVE.test(name) && !isStyle ? argument : undefined;
}

/** The part of an included file that the directive's options select. */
export function includedText(whole: string, option: (name: string) => string): string {
  let lines = whole.split('\n');
  const cut = (name: string, keep: (at: number) => string[]): void => {
    const at = option(name) ? lines.findIndex((line) => line.includes(option(name))) : undefined;
    if (at !== undefined) lines = at < 0 ? [] : keep(at);
  };
  lines = lines.slice(Number(option('start-line')) || 0, Number(option('end-line')) || undefined);
  cut('start-after', (at) => lines.slice(at + 1));
  cut('start-at', (at) => lines.slice(at));
  cut('end-before', (at) => lines.slice(0, at));
  cut('end-at', (at) => lines.slice(0, at + 1));
  const ranges = option('lines') ? option('lines').split(',').slice(0, 20) : ['-'];
  return ranges
    .flatMap((range) => {
      const [from, to = from] = range.split('-');
      return lines.slice(Math.max(Number(from) - 1, 0), Number(to) || undefined);
    })
    .join('\n');
}

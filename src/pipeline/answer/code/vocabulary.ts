// What a language or a shell brings along, and so no document has to vouch for.

const setOf = (...lines: string[]): ReadonlySet<string> => new Set(lines.join(' ').split(' '));

/** Each is followed by a name that the code makes up. */
export const DECLARATORS = setOf(
  'const let var val mut def function func fn fun class struct interface type enum as',
);

export const KEYWORDS = setOf(
  ...DECLARATORS,
  'if else elif elsif elseif unless for foreach while do loop in of is not and or switch case default match when',
  'break continue return yield pass try catch except finally rescue throw throws raise with assert begin end then',
  'async await new delete typeof instanceof lambda defer go range import export from require use using package',
  'public private protected static final readonly override pub impl extends implements this self super constructor',
  'true false null nil undefined True False None void int long float double bool boolean char byte string str',
  'number any unknown',
);

/** The modules and objects of standard libraries. All their members pass too. */
export const STANDARD_MODULES = setOf(
  'console process JSON Math Object Array Promise Date Number String Buffer fs path util crypto http https',
  'os sys json re time datetime math random asyncio logging pathlib typing base64 hashlib hmac urllib',
  'fmt log errors strings strconv net std java System Console Task Thread ENV',
);

export const STANDARD_NAMES = setOf(
  'fetch setTimeout setInterval clearTimeout clearInterval parseInt parseFloat encodeURIComponent alert',
  'Error TypeError Map Set URL URLSearchParams RegExp Boolean Record Exception ValueError KeyError IOException',
  'print println printf puts echo len open input list dict set tuple enumerate zip sorted min max sum round isinstance',
  'make append panic getenv isset json_encode json_decode Ok Err Some Result Option Vec Box List ArrayList HashMap',
);

/** The methods of texts, lists and promises. Those that a product might well have too, such as `delete`, are left out. */
export const STANDARD_MEMBERS = setOf(
  'then catch finally length at push pop map filter forEach find some every reduce includes indexOf join split slice',
  'trim replace startsWith endsWith toLowerCase toUpperCase toString toFixed toISOString keys values entries',
  'append items strip lower upper startswith endswith format encode decode await unwrap expect to_string clone each',
  'equals isEmpty getMessage printStackTrace ToString',
);

/** Members that pass on a variable which is named as an error or an HTTP response, or as a module of Go. */
export const USUAL_MEMBERS: readonly (readonly [variable: RegExp, members: ReadonlySet<string>])[] = [
  [/^(?:e|ex|err|error)$/, setOf('message stack name Message Error')],
  [/^(?:r|res|resp|response)$/, setOf('json text ok status status_code headers raise_for_status')],
  [/^(?:context|io)$/, setOf('Context Background TODO WithTimeout ReadAll')],
];

/** The keys and values of any HTTP request or opened file, in lower case. */
export const STANDARD_VALUES = setOf(
  'method headers body json content-type application/json utf8 utf-8 encoding rb wb __main__',
);

/** A key, option or function whose value is the member's own text, and not one of a product's choices. */
export const TAKES_OWN_TEXT =
  /(?:name|title|text|label|caption|description|message|comment|subject|query|password|token|secret|(?<![a-z])(?:id|key|user))$|^(?:reply|send|say|print|puts|log|echo|command|hears|error|exception|alert|input|getenv|environ)/i;

export const SQL_KEYWORDS = setOf(
  'select from where and or not in is null like between as on join left right inner outer group order by having limit',
  'offset asc desc distinct insert into values update set delete count sum avg min max case when then else end true false',
);

export const SHELL_KEYWORDS = setOf('sudo if then else elif fi for in while until do done export env time');

/** Their options are their own. */
export const SHELL_TOOLS = setOf(
  'curl wget cd ls cat echo printf grep sed awk jq head tail less sort wc tee xargs find mkdir cp mv rm touch chmod',
  'chown tar unzip source sleep which ps kill ping dig ssh scp nano vim bash sh node python python3 set',
);
/** What they are given is a pattern, a message or the member's own folder. */
export const TOOLS_OF_OWN_TEXT = setOf('echo printf grep sed awk jq cd mkdir');

export const INSTALLERS = setOf(
  'npm pnpm yarn bun deno pip pip3 uv poetry gem cargo composer go apt apt-get brew',
);
export const INSTALLER_WORDS = setOf(
  'install i add get require update upgrade uninstall remove init run start list',
  '-g -D -U -y -r --global --save --save-dev --dev --upgrade --user',
);

import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import type { Tags } from '../knowledge/passage.js';
import { messageOf, UsageError } from '../platform/errors.js';
import { packageVersion } from '../platform/package.js';

const EXAMPLES = `
Examples:
  askonce init                              set up a bot, step by step
  askonce ingest ./docs --tag product=app   index a folder
  askonce ingest https://docs.example.com/  index a site
  askonce ask "How do I reset my password?" --explain
  askonce start                             serve Telegram and HTTP

Settings come from the environment or .env; see .env.example.`;

const collect = (value: string, all: string[] = []) => [...all, value];

function addTag(pair: string, tags: Tags = {}): Tags {
  const [, name, value] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
  if (!name || !value) throw new InvalidArgumentError('It should be name=value.');
  return { ...tags, [name]: value };
}

/** Each command's code is loaded when it runs, so that --help and --version answer at once. */
function define(program: Command): void {
  const command = (signature: string, description: string, parent = program) =>
    parent.command(signature).description(description);
  const json = () => new Option('--json', 'print JSON');
  const filter = () =>
    new Option('--tag <name=value>', 'only sources with this tag; may be repeated').argParser(addTag);
  const space = (description = 'ask as a member of this space; may be repeated') =>
    new Option('--space <name>', description).argParser(collect);
  const chat = () => new Option('--chat <id>', 'name a conversation, for follow-ups');
  const lazy =
    <Name extends string, Module extends Record<Name, (...args: never[]) => Promise<void>>>(
      load: () => Promise<Module>,
      name: Name,
    ) =>
    async (...args: unknown[]) =>
      (await load())[name](...(args as never[]));
  const asking = () => import('./asking.js');
  const knowledge = () => import('./knowledge.js');
  const backup = () => import('./backup.js');
  const caching = () => import('./caching.js');

  command('start', 'sync DOCS_PATH, then serve Telegram and HTTP, or else chat here').action(
    lazy(() => import('./start.js'), 'start'),
  );
  command(
    'init',
    'ask for the token, key, documents and budget, write .env, and print a pairing link',
  ).action(lazy(() => import('./setup/init.js'), 'init'));
  command('pair', 'print a new link that makes whoever opens it the first admin').action(
    lazy(() => import('./setup/pair.js'), 'pair'),
  );
  command('ingest <sources...>', 'make the knowledge base match these folders, files, sites or repositories')
    .option('--dry-run', 'show the changes and the estimated cost, and make none')
    .option('--force', 'apply a crawl that finds only one page, such as a maintenance notice')
    .option('--exclude <pattern>', 'leave out these paths from now on; may be repeated', collect)
    .option('--archives', 'read mail and ZIP archives from now on')
    .option('--no-archives', 'leave out mail and ZIP archives from now on')
    .option('--ocr', 'read scanned PDFs and pictures from now on')
    .option('--no-ocr', 'stop reading scanned PDFs and pictures')
    .option('--languages <list>', "the sites' languages from now on, the main one first, or auto or none")
    .option('--versions <list>', "the sites' versions from now on, the current one first, or auto or none")
    .addOption(space('let only this space see the sources from now on; may be repeated'))
    .option('--shared', 'let everyone see the sources from now on')
    .option('--base-url <url>', "where these folders' pages are published, for their links")
    .option(
      '--tag <name=value>',
      'tag the sources, which hides nothing from Telegram; may be repeated',
      addTag,
    )
    .option(
      '--chat <name>',
      "a chat to read from a whole account's Telegram export; may be repeated",
      collect,
    )
    .addOption(json())
    .action(lazy(knowledge, 'ingest'));
  command('ask [question...]', 'answer one question')
    .option('--image <file>', 'ask about a picture; may be repeated', collect)
    .option('--explain', 'show each stage')
    .addOption(chat())
    .addOption(space())
    .addOption(filter())
    .addOption(json())
    .action(lazy(asking, 'ask'));
  command('chat', 'ask questions in the terminal')
    .addOption(chat())
    .addOption(space())
    .addOption(filter())
    .action(lazy(asking, 'chat'));
  command('search <question...>', 'show the best passages')
    .option('-k <count>', 'how many, up to 100', Number)
    .addOption(space())
    .addOption(filter())
    .addOption(json())
    .action(lazy(asking, 'search'));
  command('stats', 'show hit rates, spend and savings')
    .addOption(space('only what was asked in this space; may be repeated'))
    .addOption(json())
    .action(lazy(caching, 'stats'));
  command('sources', 'list the sources').addOption(json()).action(lazy(knowledge, 'sources'));
  command('remove <sources...>', 'remove sources or uploads').action(lazy(knowledge, 'remove'));
  command('erase', 'erase what a removed page or a question has left behind, on every replica')
    .option('--page <path>', "the page's path or address, as answers cite it; may be repeated", collect)
    .option('--question <text>', 'the question, as the question log shows it; may be repeated', collect)
    .addOption(json())
    .action(lazy(() => import('./erase.js'), 'erase'));
  command('clear', 'clear the cache in every process', command('cache', 'manage the cache'))
    .option('--stage <name>', 'only this stage')
    .action(lazy(caching, 'clear'));
  command('warm <file>', 'answer the questions in a file ahead of time')
    .addOption(space())
    .addOption(json())
    .action(lazy(caching, 'warm'));
  command('eval [file]', 'score retrieval on labelled questions')
    .option('--answers', 'score the answers too')
    .option('--pairs <file>', 'count wrong paraphrase hits on labelled pairs instead')
    .addOption(space())
    .addOption(json())
    .action(lazy(() => import('./eval.js'), 'evaluateFile'));
  command('doctor', 'check the settings, Telegram, the models, Redis and the knowledge base')
    .addOption(json())
    .action(lazy(() => import('./doctor/index.js'), 'doctor'));
  command('export [file]', 'write curated answers, uploads, votes and gaps as JSON').action(
    lazy(backup, 'exportTo'),
  );
  command('import <file>', 'add the data of an export').action(lazy(backup, 'importFrom'));
  command('mcp', 'offer search and ask to an MCP client over stdio').action(
    lazy(() => import('./mcp.js'), 'mcp'),
  );
}

/** Gives the exit code: 0 on success, 1 on failure, 2 on a wrong call or setting. */
export async function runCli(args: string[]): Promise<number> {
  const program = new Command('askonce')
    .description("Answers a community's questions from its documents, and pays for each question once.")
    .version(packageVersion())
    .addHelpText('after', EXAMPLES)
    .exitOverride();
  define(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    process.stderr.write(`${messageOf(error)}\n`);
    return error instanceof UsageError ? 2 : 1;
  }
}

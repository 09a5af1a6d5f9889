import { Hono, type Context } from 'hono';
import { z } from 'zod';
import type { Assistant } from '../../assistant.js';
import { describeIngest, ingestWarnings } from '../../ingest/describe.js';
import { chosenAmong } from '../../knowledge/spaces/filter.js';
import { messageOf, UsageError } from '../../platform/errors.js';
import { readJson, type Env } from '../request.js';
import { queryBody } from '../schemas.js';

const AUTHOR = 'dashboard';

const querySchema = z.object({
  days: z.coerce.number().int().min(1).max(366).default(7),
  search: z.string().max(200).optional(),
  order: z.enum(['recent', 'asked']).default('recent'),
  limit: z.coerce.number().int().min(1).max(1000).default(20),
  space: z.array(z.string()).optional(),
});
const idBody = z.object({ id: z.string().min(1) });
const draftBody = z.object({
  question: z.string(),
  answer: z.string().max(16_000),
  spaces: z.array(z.string()).max(100).optional(),
  lastDay: z.iso.date('a date such as 2026-12-24').nullable().optional(),
});
const editBody = draftBody.extend(idBody.shape);
const pairBody = z.object({ question: z.string(), matched: z.string() });

function readQuery({ req }: Context<Env>): z.infer<typeof querySchema> {
  const parsed = querySchema.safeParse({ ...req.query(), space: req.queries('space') });
  if (parsed.success) return parsed.data;
  throw new UsageError(
    parsed.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; '),
  );
}

/** What the page reads and does. The caller has checked the session. */
export function inboxRoutes(assistant: Assistant): Hono<Env> {
  const routes = new Hono<Env>();
  const { inbox, health, settings } = assistant;
  /** A sync can outlast a request, so the page asks how it is going. */
  let sync: { running: boolean; outcome?: string; failed?: boolean } = { running: false };

  routes.get('/data', async (context) => {
    const { days, limit, space } = readQuery(context);
    const choice = { space };
    const [stats, matches, gaps, sources, period] = await Promise.all([
      assistant.stats(choice),
      assistant.recentMatches(choice),
      inbox.gaps(choice),
      inbox.sources(choice),
      inbox.figures(days, choice),
    ]);
    return context.json({
      stats,
      matches,
      gaps: gaps.slice(0, limit),
      openGaps: gaps.length,
      sources,
      period,
      curated: chosenAmong(assistant.curatedAnswers(), assistant.spaces, choice),
      flagged: chosenAmong(assistant.flaggedAnswers(), assistant.spaces, choice),
      audiences: inbox.audiences(),
      health: { ...health.report(), telegram: health.connection('telegram') },
      budget: settings.dailyBudgetUsd ?? null,
      sync,
    });
  });
  routes.get('/questions', async (context) =>
    context.json({ questions: await inbox.questions(readQuery(context)), logging: settings.questionLog }),
  );
  routes.get('/questions.csv', async (context) =>
    context.body(ReadableStream.from(await inbox.questionsCsv(readQuery(context))), 200, {
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': 'attachment; filename="askonce-questions.csv"',
    }),
  );

  const change = <Body>(path: string, schema: z.ZodType<Body>, work: (body: Body) => Promise<object>) =>
    routes.post(path, async (context) => {
      const outcome = await work(await readJson(context, schema));
      return context.json({ ...outcome, warning: await assistant.sharingWarning() });
    });
  change('/gaps/answer', editBody, ({ id, ...draft }) => inbox.answerGap(id, draft, AUTHOR));
  change('/gaps/dismiss', idBody, async ({ id }) => ({ dismissed: await inbox.dismissGap(id) }));
  change('/curated/add', draftBody, (draft) => inbox.teach(draft, AUTHOR));
  change('/curated/edit', editBody, ({ id, ...draft }) => inbox.editCurated(id, draft, AUTHOR));
  change('/curated/keep', idBody, async ({ id }) => ({ kept: !!(await assistant.keep(id)) }));
  change('/curated/forget', idBody, async ({ id }) => ({ forgotten: !!(await assistant.forget(id)) }));
  change('/unlink', pairBody, async ({ question, matched }) => {
    await assistant.unlink(question, matched);
    return { unlinked: true };
  });

  routes.post('/curated/suggest', async (context) => {
    const { answer } = await readJson(context, draftBody.pick({ answer: true }));
    const suggestion = assistant.calendar.suggestLastDay(answer);
    return context.json({
      suggested: suggestion && (suggestion.named ?? assistant.calendar.days.dayOf(Date.now())),
    });
  });

  routes.post('/sync', (context) => {
    if (!sync.running) {
      sync = { running: true };
      assistant.sync().then(
        (report) => {
          const outcome = [describeIngest(report, { skippedShown: 0 }), ...ingestWarnings(report)].join(' ');
          sync = { running: false, outcome };
        },
        (error: unknown) => (sync = { running: false, outcome: messageOf(error), failed: true }),
      );
    }
    return context.json(sync, 202);
  });
  routes.post('/try', async (context) => {
    const { query, space } = await readJson(context, queryBody.pick({ query: true, space: true }));
    return context.json(await assistant.answer(query, { asker: false, space }));
  });
  return routes;
}

import { StatsRecorder } from '../accounting/recorder.js';
import { Cache } from '../cache/cache.js';
import { Disk } from '../cache/disk.js';
import { Corrections } from '../community/corrections.js';
import { CuratedAnswers } from '../community/curated.js';
import { standsInDocuments } from '../knowledge/keywords/verbatim.js';
import { manualCheck } from '../knowledge/manual.js';
import { supportCheck } from '../pipeline/answer/check.js';
import { FixedAnswers } from '../pipeline/answer/fixed-answers.js';
import type { PipelineServices } from '../pipeline/context.js';
import { Matcher } from '../pipeline/match/matcher.js';
import { Pipeline } from '../pipeline/pipeline.js';
import { loadPrompts } from '../pipeline/prompts.js';
import { Conversations } from '../pipeline/conversation/conversations.js';
import { QuestionReader } from '../pipeline/question/reader.js';
import { Calendar } from '../pipeline/time/calendar.js';
import { LocalDays } from '../pipeline/time/local-days.js';
import { lexiconSchema, type Lexicon } from '../text/lexicon.js';
import { LiveTools } from '../tools/live-tools.js';
import type { Resources } from './resources.js';

/** The pipeline, its cache, and what it consults on the way to an answer. */
export interface AnsweringServices extends PipelineServices {
  disk: Disk;
  lexicon: Lexicon;
  recorder: StatsRecorder;
  conversations: Conversations;
  pipeline: Pipeline;
  curated: CuratedAnswers;
  corrections: Corrections;
  /** Whether the answers come from askonce's own manual. They are then left out of the stats and the gaps. */
  servesManual: () => boolean;
}

export function answeringServices(resources: Resources): AnsweringServices {
  const { settings, env, log, config, store, redis, counters, models, knowledge } = resources;
  const { corpus } = knowledge;
  const lexicon = config.yaml('lexicon.yaml', lexiconSchema);
  const reader = new QuestionReader(lexicon, (value, scope = knowledge.spaces.scopeOf({})) =>
    standsInDocuments(knowledge.keywords, value, scope),
  );
  const servesManual = manualCheck(corpus);
  const recorder = new StatsRecorder(counters, servesManual);
  const disk = new Disk(settings, log);
  const forPipeline = {
    cache: new Cache(redis, settings, recorder, disk),
    knowledge,
    models,
    briefing: loadPrompts(config, settings.botAbout),
    check: supportCheck(lexicon),
    calendar: new Calendar(lexicon, new LocalDays(settings.tz)),
    reader,
    matcher: new Matcher(redis, disk, settings, lexicon),
    curated: new CuratedAnswers(corpus.db, reader),
    corrections: new Corrections(corpus.db, reader),
    liveTools: new LiveTools(config, env, log),
  };
  const conversations = new Conversations(store);
  const pipeline = new Pipeline(forPipeline, conversations, new FixedAnswers(config));
  return { ...forPipeline, disk, lexicon, recorder, conversations, pipeline, servesManual };
}

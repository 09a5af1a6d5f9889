import type { Assistant } from '../../assistant.js';
import { fail, ok, warn, type Finding } from '../../evaluation/doctor/finding.js';
import { isTimeZone } from '../../pipeline/time/local-days.js';
import { messageOf, UsageError } from '../../platform/errors.js';
import { redactor } from '../../platform/log.js';
import { exposureOf } from '../exposure.js';
import { railwayWarnings } from '../railway.js';
import { print, withAssistant, type JsonFlag } from '../session.js';
import { linkStyleAdvice } from './link-style.js';
import { mistypedSettings } from './mistyped-settings.js';
import { checkTelegram } from './telegram.js';

async function* examine(assistant: Assistant): AsyncIterable<Finding> {
  const { settings } = assistant;
  yield ok('Settings', 'All are valid.');
  for (const suggestion of mistypedSettings(process.env)) {
    yield warn('Settings', suggestion, 'If so, rename it.');
  }
  if (settings.tz && !isTimeZone(settings.tz)) {
    const now = assistant.calendar.days.minuteOf(Date.now());
    yield warn(
      'TZ',
      `It names no time zone, and the bot takes it to be ${now}.`,
      'Use a name such as Europe/Berlin.',
    );
  }
  if (settings.apiToken && settings.apiToken.length < 16) {
    yield warn('API_TOKEN', 'It is short enough to guess.', 'Use `openssl rand -hex 24`.');
  }
  for (const warning of railwayWarnings(process.env, settings)) {
    yield warn('Railway', 'The service is not set up for deploys.', warning);
  }
  const exposure = exposureOf(settings, assistant.access.isClosed());
  if (exposure && !assistant.waiting) yield warn('Access', exposure.risk, exposure.remedy);
  const folders = assistant.sources().flatMap(({ kind, name }) => (kind === 'folder' ? name : []));
  const links = linkStyleAdvice(settings, folders);
  if (links) yield warn('Links', links.detail, links.remedy);
  yield* checkTelegram(settings, assistant.access);
  yield* assistant.diagnose();
}

export async function doctor({ json }: JsonFlag): Promise<void> {
  const findings: Finding[] = [];
  const report = (finding: Finding) => {
    findings.push(finding);
    const remedy = finding.status === 'ok' ? '' : `\n     → ${finding.remedy}`;
    if (!json) print(`${finding.status.padEnd(4)} ${finding.check}: ${finding.detail}${remedy}`);
  };
  let wrongSetting = false;
  await withAssistant(async (assistant) => {
    const redact = redactor(assistant.settings);
    for await (const finding of examine(assistant)) report({ ...finding, detail: redact(finding.detail) });
  }).catch((error) => {
    wrongSetting = error instanceof UsageError;
    report(
      fail(
        wrongSetting ? 'Settings' : 'Start',
        messageOf(error),
        'Mend that, then run the doctor again for the other checks.',
      ),
    );
  });
  if (json) print(JSON.stringify({ findings }, null, 2));
  const failed = findings.filter(({ status }) => status === 'fail').length;
  if (failed > 0) {
    throw new (wrongSetting ? UsageError : Error)(`${failed} of ${findings.length} checks failed.`);
  }
}

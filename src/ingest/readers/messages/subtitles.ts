import { decodeHTML } from 'entities/decode';
import { decodeText } from '../../../text/decode.js';
import { CHUNK_CHARS } from '../../chunking/block.js';
import { fromBlocks, type Reader } from '../reader.js';

const TIME = String.raw`(?:\d{1,3}:)?\d{1,2}:\d\d(?:[.,]\d{1,3})?`;
/** SubRip and WebVTT put an arrow between the times, and YouTube's SBV a comma. */
const TIMING = new RegExp(String.raw`^(${TIME})(?:\s*-->\s*|,)(${TIME})(?:\s|$)`);
const MARKUP = /<\/?(?:[biuvc]|font|lang|ruby|rt)(?:[\s.][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\}/gi;
const SENTENCE_END = /[.!?…。！？؟]["”»)]?$/;
const PAUSE_SECONDS = 3;

interface Cue {
  start: number;
  end: number;
  lines: string[];
}

/** What is said, as paragraphs. A new one starts with a new speaker, or at a sentence's end after a pause. */
export const readSubtitles: Reader = async (bytes, charset) => {
  const text = decodeText(bytes, charset);
  const cues = cuesOf(text.split('\n').map((line) => line.replace(/^\s+(?=\S)/, '')));
  if (cues.length === 0 && text.trim() && !text.startsWith('WEBVTT')) {
    throw new Error('it is not a subtitle file: it has no timed lines');
  }
  const paragraphs: string[] = [];
  let previous = { end: -Infinity, line: '', speaker: '' };
  for (const { start, end, lines } of cues) {
    for (const [at, marked] of lines.entries()) {
      const speaker = /<v(?:\.[^\s<>]*)? ([^<>]*)>/.exec(marked)?.[1] ?? previous.speaker;
      const line = decodeHTML(marked.replace(MARKUP, '')).trim();
      const isSameSpeaker = speaker === previous.speaker;
      // Rolling captions open each cue with the last line of the one before.
      if (!line || (at === 0 && line === previous.line && isSameSpeaker && start - previous.end < 0.1)) {
        previous.end = end;
        continue;
      }
      const length = paragraphs.at(-1)?.length ?? Infinity;
      const isBreak = start - previous.end > PAUSE_SECONDS || length > CHUNK_CHARS.min;
      if (!isSameSpeaker || length > CHUNK_CHARS.target || (isBreak && SENTENCE_END.test(previous.line))) {
        paragraphs.push(speaker ? `${speaker}: ${line}` : line);
      } else {
        paragraphs[paragraphs.length - 1] += ` ${line}`;
      }
      previous = { end, line, speaker };
    }
  }
  return fromBlocks(paragraphs.map((paragraph) => ({ kind: 'text', text: paragraph })));
};

/** Whatever stands between cues, such as their numbers, notes and styles, is not said. */
function cuesOf(lines: string[]): Cue[] {
  const cues: Cue[] = [];
  let open: Cue | undefined;
  for (const [at, line] of lines.entries()) {
    const [, start, end] = TIMING.exec(line) ?? [];
    if (start && end) {
      cues.push((open = { start: secondsOf(start), end: secondsOf(end), lines: [] }));
    } else if (!line.trim()) {
      if (open?.lines.length) open = undefined;
    } else {
      const namesNextCue =
        TIMING.test(lines[at + 1] ?? '') && (/^\d+\s*$/.test(line) || lines[at - 1] === '');
      if (!namesNextCue) open?.lines.push(line);
    }
  }
  return cues;
}

const secondsOf = (time: string): number =>
  time
    .replace(',', '.')
    .split(':')
    .reduce((sum, part) => sum * 60 + Number(part), 0);

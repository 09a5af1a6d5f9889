const NAME = '(?:seed:)?(?:think|thinking|thought|thoughts|reasoning|reflection|scratchpad)';
const OPENING = `<${NAME}>|\\[THINK\\]|◁think▷|<\\|begin_of_thought\\|>|<\\|channel\\|?>(?:analysis|thought)`;
const CLOSING = `</${NAME}>|\\[/THINK\\]|◁/think▷|<\\|end_of_thought\\|>|<channel\\|>|<\\|channel\\|>final<\\|message\\|>`;
const TAG = new RegExp(`(${OPENING})|${CLOSING}`, 'gi');

/** How reasoning tends to begin. A match only holds drafts back, and deletes nothing. */
const SOUNDS_LIKE_REASONING =
  /^(?:(?:okay|ok|alright|hmm+|so|first),? (?:so|i|we|let|the)\b|the (?:user|member|asker|question)(?:'s question)? (?:ask|is|want|say)|let(?: me|'s)|(?:i|we) (?:need|should|are|must)|nothing (?:here|in)|thinking|嗯|好的，|用户)/i;
const CHARACTERS_TO_JUDGE_BY = 20;

export interface Spoken {
  text: string;
  /** Whether reasoning ended in a closing tag, and whether that one had an opening tag. */
  reasoning: 'none' | 'tagged' | 'unopened';
}

/**
 * A reply without its reasoning. Documents may be about these very tags, so one that the prompt holds counts only
 * where an answer would not have it: opening the reply, or closing on a line of its own outside code.
 */
export function withoutReasoning(reply: string, prompt: string): Spoken {
  let [text, from, inside] = ['', 0, false];
  let reasoning: Spoken['reasoning'] = 'none';
  for (const { 0: tag, 1: opens, index } of reply.matchAll(TAG)) {
    const [before, end] = [reply.slice(from, index), index + tag.length];
    const quotable = prompt.includes(tag);
    if (opens) {
      if (inside || (quotable && (text + before).trim())) continue;
      [text, from, inside] = [text + before, end, true];
    } else if (inside) {
      if (quotable && /[`"']/.test(reply.charAt(end))) continue;
      [from, inside, reasoning] = [end, false, 'tagged'];
    } else if (!quotable || (standsAlone(reply, index, end) && before.split('```').length % 2 === 1)) {
      // A second closing tag after tagged reasoning may as well follow the answer as precede it.
      if (reasoning !== 'none' && !reply.slice(end).trim()) [text, from] = [text + before, end];
      else [text, from, reasoning] = ['', end, 'unopened'];
    }
  }
  return { text: (inside ? text : text + reply.slice(from)).trimStart(), reasoning };
}

const standsAlone = (text: string, start: number, end: number): boolean =>
  text[start - 1] === '\n' && /^\r?(\n|$)/.test(text.slice(end, end + 2));

/**
 * Some servers put the opening tag into the prompt, so reasoning looks like an answer until its closing tag comes.
 * This learns whether one model does so, and holds its drafts back while they may be reasoning.
 */
export class ReasoningFilter {
  #habit: 'plain' | 'unopened' | 'unknown';

  /** `marksReasoning`: the provider is known to send reasoning apart from the text. */
  constructor(marksReasoning: boolean) {
    this.#habit = marksReasoning ? 'plain' : 'unknown';
  }

  /** What may be shown of a reply that is still coming. */
  draft(soFar: string, prompt: string): string {
    const { text, reasoning } = withoutReasoning(soFar, prompt);
    const doubtful =
      this.#habit !== 'plain' || text.length < CHARACTERS_TO_JUDGE_BY || SOUNDS_LIKE_REASONING.test(text);
    // The end may be the first half of a tag.
    return reasoning === 'none' && doubtful ? '' : text.replace(/[<◁][^\s>]{0,24}$/, '');
  }

  /**
   * The finished reply without its reasoning. Only free text can show that a model does not reason aloud, since a
   * JSON mode would hide it.
   */
  whole(reply: string, prompt: string, isFreeText: boolean): string {
    const { text, reasoning } = withoutReasoning(reply, prompt);
    if (reasoning === 'unopened') this.#habit = 'unopened';
    else if (isFreeText && this.#habit === 'unknown') this.#habit = 'plain';
    return text;
  }
}

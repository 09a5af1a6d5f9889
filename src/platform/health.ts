/**
 * Gives what is wrong now, or undefined. It runs on every request to /health, so it must be cheap, and that route
 * is public, so the text must hold no secret.
 */
export type Condition = () => string | undefined;

/** Each by the name of its condition. */
export interface HealthReport {
  /** Why the bot cannot answer. Any of these makes /health fail. */
  problems: Record<string, string>;
  /** What is wrong although the bot still answers. */
  warnings: Record<string, string>;
}

/** How the link to an outside service stands. */
export interface Connection {
  state: 'up' | 'down' | 'off' | 'starting';
  fault?: string;
}

/** The conditions that /health reports. Any part of the program may add its own. */
export class Health {
  readonly #conditions = { problems: new Map<string, Condition>(), warnings: new Map<string, Condition>() };
  readonly #connections = new Map<string, () => Connection>();

  /** /health is 503 for as long as the condition gives a text. */
  failWhile(name: string, condition: Condition): void {
    this.#conditions.problems.set(name, condition);
  }

  /** /health shows the condition's text, and stays 200. */
  warnWhile(name: string, condition: Condition): void {
    this.#conditions.warnings.set(name, condition);
  }

  /** For a step of the start: /health is 503 until the returned function is called. */
  hold(name: string, reason: string): () => void {
    this.failWhile(name, () => reason);
    return () => void this.#conditions.problems.delete(name);
  }

  /** For the dashboard. A service that is down does not fail /health, since a restart would not mend it. */
  followConnection(name: string, read: () => Connection): void {
    this.#connections.set(name, read);
  }

  connection(name: string): Connection {
    return this.#connections.get(name)?.() ?? { state: 'off' };
  }

  report(): HealthReport {
    return { problems: textsOf(this.#conditions.problems), warnings: textsOf(this.#conditions.warnings) };
  }
}

function textsOf(conditions: Map<string, Condition>): Record<string, string> {
  const texts: Record<string, string> = {};
  for (const [name, condition] of conditions) {
    const text = condition();
    if (text !== undefined) texts[name] = text;
  }
  return texts;
}

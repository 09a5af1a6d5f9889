import { styleText } from 'node:util';
import winston from 'winston';
import { secretsOf, type Settings } from './settings.js';

type Fields = Record<string, string | number | boolean | undefined>;

/** Users' text goes to `debug` only. Fields are flat, so that no object can carry a secret or a message in. */
export type Log = Record<'error' | 'warn' | 'info' | 'debug', (message: string, fields?: Fields) => void>;

export interface LogTarget {
  stream: NodeJS.WritableStream & { isTTY?: boolean };
  json: boolean;
}

/** Where winston leaves the formatted line. */
const LINE = Symbol.for('message');
const LEVELS = ['error', 'warn', 'info', 'debug'] as const;
const COLOURS = { error: 'red', warn: 'yellow', info: 'cyan', debug: 'gray' } as const;

export function redactor(settings: Settings): (text: string) => string {
  const secrets = secretsOf(settings).sort((a, b) => b.length - a.length);
  // A very short secret would otherwise blank out parts of ordinary words.
  const pattern = secrets
    .map((secret) => [secret.replace(/\W/g, '\\$&'), secret.length] as const)
    .map(([escaped, length]) => (length < 6 ? `(?<![a-z])${escaped}(?![a-z])` : escaped))
    .join('|');
  const any = new RegExp(pattern, 'g');
  return (text) => (pattern ? text.replace(any, '[redacted]') : text);
}

/** A write to a file or a pipe blocks, so the lines of one turn of the event loop go out in one. */
class BatchedLines extends winston.transports.Stream {
  #lines = '';
  readonly #flush: () => void;

  constructor(stream: NodeJS.WritableStream) {
    super({ stream });
    this.#flush = () => {
      if (this.#lines) stream.write(this.#lines);
      this.#lines = '';
    };
  }

  override log(entry: { level: string; [LINE]: string }, done: () => void): void {
    if (!this.#lines) setImmediate(this.#flush);
    this.#lines += `${entry[LINE]}\n`;
    // Warnings and errors are written at once, because the process may be about to exit or to print a command's result.
    if (entry.level === 'warn' || entry.level === 'error') this.#flush();
    done();
  }
}

export function createLog(settings: Settings, { stream, json }: LogTarget): Log {
  const redact = redactor(settings);
  const coloured = stream.isTTY && !process.env.NO_COLOR;
  const readable = winston.format.printf(({ level, message, timestamp, ...fields }) => {
    const label = coloured ? styleText(COLOURS[level as keyof Log], level, { validateStream: false }) : level;
    const rest = Object.entries(fields).flatMap(([name, value]) =>
      value === undefined ? [] : [` ${name}=${JSON.stringify(value)}`],
    );
    return `${new Date(String(timestamp)).toTimeString().slice(0, 8)} ${label} ${String(message).replace(/\p{Cc}+/gu, ' ')}${rest.join('')}`;
  });
  const oneLineJson = winston.format.printf((info) => JSON.stringify(info));
  const logger = winston.createLogger({
    level: 'debug',
    format: json ? oneLineJson : readable,
    transports: [new BatchedLines(stream)],
  });

  const at = (level: keyof Log): Log['info'] => {
    if (settings.logLevel === 'silent' || LEVELS.indexOf(level) > LEVELS.indexOf(settings.logLevel)) {
      return () => {};
    }
    return (message, fields) => {
      const entry: winston.LogEntry = {
        level,
        message: redact(message),
        timestamp: new Date().toISOString(),
      };
      for (const name in fields) {
        const value = fields[name];
        entry[name] = typeof value === 'string' ? redact(value) : value;
      }
      logger.log(entry);
    };
  };
  return { error: at('error'), warn: at('warn'), info: at('info'), debug: at('debug') };
}

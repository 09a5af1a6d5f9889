import { ModelError, type FailureKind } from './failure.js';

/** A part of a request that some servers refuse. */
export interface OptionalField {
  /** What an error says when it means this field. */
  named: RegExp;
  /** Errors, beside a plain rejection, that leaving it out may cure. */
  alsoCures?: readonly FailureKind[];
}

/**
 * Learns which optional fields one server takes. A refused request is sent again at once without the field that the
 * error names, or else without the first that the server has never taken. Only a success is remembered, so a request
 * that was refused for another reason teaches nothing.
 */
export class OptionalFields<Name extends string> {
  readonly #fields: Record<Name, OptionalField>;
  readonly #taken = new Set<Name>();
  readonly #refused = new Set<Name>();

  constructor(fields: Record<Name, OptionalField>) {
    this.#fields = fields;
  }

  /** Each wish lists the ways to ask for one thing, best first. `send` gets at most one of each. */
  async send<T>(
    wishes: readonly (readonly Name[])[],
    send: (fields: readonly Name[]) => Promise<T>,
  ): Promise<T> {
    const refused = new Set(this.#refused);
    for (;;) {
      const sent = wishes.flatMap((ways) => ways.find((name) => !refused.has(name)) ?? []);
      try {
        const reply = await send(sent);
        for (const name of sent) this.#taken.add(name);
        for (const name of refused) this.#refused.add(name);
        return reply;
      } catch (error) {
        const suspect = error instanceof ModelError ? this.#suspect(error, sent) : undefined;
        if (suspect === undefined) throw error;
        refused.add(suspect);
      }
    }
  }

  #suspect({ kind, details }: ModelError, sent: readonly Name[]): Name | undefined {
    const named = sent.find((name) => {
      const { named, alsoCures } = this.#fields[name];
      return (kind === 'rejected' || alsoCures?.includes(kind)) && named.test(details.providerMessage ?? '');
    });
    return named ?? (kind === 'rejected' ? sent.find((name) => !this.#taken.has(name)) : undefined);
  }
}

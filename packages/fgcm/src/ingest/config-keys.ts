import { closestName, UserError } from "@skyloom/base";
import type { ValueField } from "@skyloom/task";

/** The keys of a config file, which remembers those that were asked for. Letter case does not count. */
export class ConfigKeys {
  readonly #values: Readonly<Record<string, unknown>>;
  readonly #where: (path: readonly string[]) => string;
  readonly #asked = new Map<string, string>();

  constructor(values: Readonly<Record<string, unknown>>, where: (path: readonly string[]) => string) {
    this.#values = values;
    this.#where = where;
  }

  /** The key's value, checked by `field`. Undefined if it is missing or empty. */
  get<T>(key: string, field: ValueField<T>): NonNullable<T> | undefined {
    this.#asked.set(key.toLowerCase(), key);
    const spelt = this.#spelling(key);
    const given = spelt === undefined ? undefined : this.#values[spelt];
    if (given === undefined || given === null || given === "None") return undefined;
    try {
      return field.parse(given) ?? undefined;
    } catch (cause) {
      throw this.error(key, `must be ${field.expects}, not ${JSON.stringify(given).slice(0, 80)}.`, cause);
    }
  }

  error(key: string, what: string, cause?: unknown): UserError {
    return new UserError(`${key} ${what}`, { where: this.#where([this.#spelling(key) ?? key]), cause });
  }

  unused(): string[] {
    return Object.keys(this.#values).filter((key) => !this.#asked.has(key.toLowerCase()));
  }

  /** A message for each unused key that is close to a known key that the file lacks. */
  likelySlips(): string[] {
    const absent = [...this.#asked.values()].filter((key) => this.#spelling(key) === undefined);
    return this.unused().flatMap((key) => {
      const meant = closestName(key, absent);
      return meant && Math.abs(meant.length - key.length) <= 1
        ? [`${this.#where([key])}: ${key} is not used. Did you mean ${meant}?`]
        : [];
    });
  }

  #spelling(key: string): string | undefined {
    const spellings = Object.keys(this.#values).filter((name) => name.toLowerCase() === key.toLowerCase());
    if (spellings.length <= 1) return spellings[0];
    throw new UserError(`${spellings.join(" and ")} are the same key.`, {
      where: this.#where([spellings[1]]),
      hint: "Keep one.",
    });
  }
}

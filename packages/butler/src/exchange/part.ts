import { isMapping, type KeyPath, UserError } from "@skyloom/base";
import { quote } from "../dimensions/values.ts";

/** A part of a file that was read as plain data. Each accessor checks the part's type, and names its place if wrong. */
export class Part {
  constructor(
    readonly value: unknown,
    private readonly locate: (path: KeyPath) => string,
    private readonly path: KeyPath = [],
  ) {}

  get isAbsent(): boolean {
    return this.value == null;
  }

  get(key: string): Part {
    return new Part(this.mapping()[key], this.locate, [...this.path, key]);
  }

  mapping(): Record<string, unknown> {
    return isMapping(this.value) ? this.value : this.#refuseType("a mapping");
  }

  /** An absent list is empty. */
  list(): Part[] {
    const items = this.value ?? [];
    if (!Array.isArray(items)) this.#refuseType("a list");
    return items.map((item, index) => new Part(item, this.locate, [...this.path, index]));
  }

  text(): string {
    return typeof this.value === "string" || typeof this.value === "number"
      ? String(this.value)
      : this.#refuseType("text");
  }

  optionalText(): string | undefined {
    return this.isAbsent ? undefined : this.text();
  }

  refuse(what: string, hint?: string): never {
    throw new UserError(what, { where: this.locate(this.path), hint });
  }

  /** Runs `read`, and gives any error of the user's this part's place. */
  check<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      if (error instanceof UserError) this.refuse(error.message);
      throw error;
    }
  }

  #refuseType(expected: string): never {
    const name = this.path.findLast((key) => typeof key === "string") ?? "the file";
    return this.refuse(
      this.value === undefined ? `"${name}" is missing.` : `${name} must be ${expected}, not ${quote(this.value)}.`,
    );
  }
}

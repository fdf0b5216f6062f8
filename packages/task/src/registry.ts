import { suggest, UserError } from "@skyloom/base";
import type { Overrides, RegistryField } from "./config/field-types.ts";
import type { TaskClass } from "./task.ts";

/** The class of a task whose instances are `T`. */
type RegistryEntry<T> = TaskClass & (abstract new (...args: never[]) => T);

/** Interchangeable tasks that a config chooses among by name. Plugins add to it with `register`. */
export class TaskRegistry<T = unknown> {
  /** Told of each registration, so that the plugin loader knows whose code an entry is. */
  static onRegister: ((entry: TaskClass) => void) | undefined;

  readonly #entries: Map<string, TaskClass>;
  readonly #reserved: readonly string[];

  /** `kind` names an entry in messages, such as "source selector". */
  constructor(
    readonly kind: string,
    entries: Readonly<Record<string, RegistryEntry<T>>> = {},
  ) {
    this.#entries = new Map(Object.entries(entries));
    this.#reserved = ["name", "names", ...this.#entries.keys()];
  }

  /** Adds an entry. A plugin that is loaded again replaces its own; the entries that the registry began with stay. */
  register(name: string, entry: RegistryEntry<T>): void {
    if (this.#reserved.includes(name) || !/^[A-Za-z_][\w-]*$/.test(name)) {
      throw new UserError(`a ${this.kind} cannot be registered as "${name}".`, {
        hint: "Choose a name that is not taken, of letters, digits, _ and -.",
      });
    }
    this.#entries.set(name, entry);
    TaskRegistry.onRegister?.(entry);
  }

  names(): string[] {
    return [...this.#entries.keys()];
  }

  get(name: string): TaskClass {
    const entry = this.#entries.get(name);
    if (entry) return entry;
    throw new UserError(`there is no ${this.kind} named "${name}".`, { hint: suggest(name, this.names()) });
  }

  /**
   * A config field that chooses one entry by `name`, or several by `names` if `choice` is a list.
   * `defaults` configures entries, as in `{ "science.doFlags": true }`.
   */
  makeField(doc: string, choice: string, defaults?: Overrides): RegistryField<T, string>;
  makeField(doc: string, choice: readonly string[], defaults?: Overrides): RegistryField<T, readonly string[]>;
  makeField(doc: string, choice: string | readonly string[], defaults: Overrides = {}): RegistryField<T> {
    return { kind: "registry", doc, registry: this, default: choice, defaults };
  }
}

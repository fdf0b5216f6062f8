import { createLogger, type Logger, silentLogger } from "@skyloom/base";
import type { ConfigOf, ConfigOverrides, Fields, Overrides, SubtaskField, SubtasksOf } from "./config/field-types.ts";
import { type FrozenConfig, makeConfig, taskClassOf } from "./config/freeze.ts";

/** What a task records about its work, beside its products. */
export type TaskMetadata = Map<string, number | string | boolean | null | readonly (number | string)[]>;

export interface TaskOptions<F = Fields> {
  /** Values that replace the defaults. */
  readonly config?: ConfigOverrides<F>;
  /** By default, the class's name without "Task": `photoCal` for `PhotoCalTask`. */
  readonly name?: string;
  readonly parentTask?: Task;
  /** Where messages go. A subtask's go to its parent's; otherwise they are dropped. */
  readonly log?: Logger;
}

/** A class that extends `Task`. */
export type TaskClass = (abstract new (
  ...args: never[]
) => Task) &
  Pick<typeof Task, "doc" | "fields" | "defaults" | "requiredMethods">;

/** What config fields `F` add to a task. */
export interface Configured<F> {
  readonly config: ConfigOf<F>;
  /** Each is made on first use, unless `makeSubtask` has made it. */
  readonly subtasks: SubtasksOf<F>;
  makeSubtask<Name extends keyof SubtasksOf<F>>(name: Name, args?: object): SubtasksOf<F>[Name];
}

/** The class `Base` with the config fields `F` added. */
export type ConfiguredClass<Base extends TaskClass, F> = Omit<Base, "fields" | "prototype"> & {
  readonly fields: Base["fields"] & F;
  new (options?: TaskOptions<Base["fields"] & F>): Configured<F> & InstanceType<Base>;
};

/** Calls a constructor that the types know only as some task's. */
export function construct(taskClass: TaskClass, options: Omit<TaskOptions, "config"> & { config?: object }): Task {
  return Reflect.construct(taskClass, [options]);
}

/** A class's name as its author wrote it. A bundler may have put an underscore before it, or a digit after. */
export function className(taskClass: TaskClass): string {
  return taskClass.name.replace(/^_/, "").replace(/Task\d+$/, "Task");
}

function defaultName(taskClass: TaskClass): string {
  const name = className(taskClass).replace(/Task$/, "");
  return name === "" ? "task" : name[0].toLowerCase() + name.slice(1);
}

/** One step of an algorithm, with a name, a frozen config, subtasks, metadata and timers. */
export class Task {
  /** What the task does, for `skyloom tasks`. */
  static readonly doc: string = "";
  static readonly fields: Readonly<Record<never, never>> = {};
  /** Changes to inherited defaults, oldest first. */
  static readonly defaults: readonly Overrides[] = [];
  /** The methods that a task needs to stand in for this one as a subtask. */
  static readonly requiredMethods: readonly string[] = ["run"];

  /** A subclass with more config fields, and with other `defaults` for those it inherits. */
  static withConfig<Base extends TaskClass, F extends Fields>(
    this: Base,
    fields: F,
    defaults: ConfigOverrides<Base["fields"]> = {},
  ): ConfiguredClass<Base, F> {
    // biome-ignore lint/complexity/noThisInStatic: the subclass that it is called on is the one to extend
    const base = this as unknown as typeof Task;
    return class extends base {
      static override readonly fields = { ...base.fields, ...fields };
      static override readonly defaults = [...base.defaults, defaults];
    } as unknown as ConfiguredClass<Base, F>;
  }

  /** A config field that makes this task a subtask of another, optionally with other defaults. */
  static makeField<C extends TaskClass>(
    this: C,
    doc: string,
    defaults: ConfigOverrides<C["fields"]> = {},
  ): SubtaskField<C> {
    // biome-ignore lint/complexity/noThisInStatic: the subclass that it is called on is the target
    return { kind: "subtask", doc, target: this, defaults };
  }

  readonly config: object;
  readonly subtasks: object = {};
  readonly metadata: TaskMetadata = new Map();
  readonly log: Logger;
  readonly #name: string;
  readonly #fullName: string;
  readonly #fields: Fields;
  readonly #sink: Logger;
  /** Shared by a top-level task and all below it. */
  readonly #family: Map<string, Task>;

  constructor({ config = {}, name, parentTask, log }: TaskOptions<unknown> = {}) {
    this.config = makeConfig(new.target, config);
    this.#fields = new.target.fields;
    this.#name = name ?? defaultName(new.target);
    this.#fullName = parentTask ? `${parentTask.#fullName}.${this.#name}` : this.#name;
    this.#family = parentTask ? parentTask.#family : new Map();
    this.#family.set(this.#fullName, this);
    this.#sink = log ?? (parentTask ? parentTask.#sink : silentLogger);
    // A quantum's log already says which top-level task it is of.
    const prefix = this.#fullName.slice(this.#fullName.indexOf(".") + 1);
    this.log = parentTask ? createLogger((level, message) => this.#sink[level](`${prefix}: ${message}`)) : this.#sink;
    for (const [key, { kind }] of Object.entries(this.#fields)) {
      if (kind !== "subtask" && kind !== "registry") continue;
      const get = (): unknown => this.makeSubtask(key as never);
      Object.defineProperty(this.subtasks, key, { get, enumerable: true, configurable: true });
    }
  }

  getName(): string {
    return this.#name;
  }

  /** The names from the top-level task down to this one, such as `processCcd.astrometry.matcher`. */
  getFullName(): string {
    return this.#fullName;
  }

  /** The top-level task and all its subtasks, at every depth, by full name. */
  getTaskDict(): Record<string, Task> {
    // Reading a subtask makes it, which adds it to the map that this loop is walking.
    for (const task of this.#family.values()) Object.values(task.subtasks);
    return Object.fromEntries(this.#family);
  }

  /** The metadata of every task in the family, under keys such as `top:sub.item`. */
  getFullMetadata(): TaskMetadata {
    const all: TaskMetadata = new Map();
    for (const [fullName, task] of this.#family) {
      for (const [item, value] of task.metadata) all.set(`${fullName.replaceAll(".", ":")}.${item}`, value);
    }
    return all;
  }

  /** Clears the metadata of this task and its subtasks. */
  emptyMetadata(): void {
    for (const [fullName, task] of this.#family) {
      if (task === this || fullName.startsWith(`${this.#fullName}.`)) task.metadata.clear();
    }
  }

  /** Makes the subtask of the config field `name`, as `this.subtasks[name]`. `args` go to its constructor. */
  makeSubtask(name: never, args: object = {}): unknown {
    const kind = this.#fields[name]?.kind;
    if (kind !== "subtask" && kind !== "registry") {
      throw new TypeError(`${this.#fullName} has no subtask field "${name}".`);
    }
    const config = (this.config as Record<string, FrozenConfig>)[name];
    const make = (subtaskName: string, subtaskConfig: unknown): Task => {
      const own = subtaskConfig as FrozenConfig;
      return construct(taskClassOf(own) as TaskClass, { ...args, config: own, name: subtaskName, parentTask: this });
    };
    let value: Task | Task[];
    if (kind === "subtask") value = make(name, config);
    else if (Array.isArray(config.names)) value = config.names.map((entry) => make(entry, config[entry]));
    else value = make(name, config[String(config.name)]);
    Object.defineProperty(this.subtasks, name, { value, enumerable: true, configurable: true });
    return value;
  }

  /**
   * Runs `work`, which may be asynchronous, and records it in the metadata: `NAMEStartUtc`, `NAMEEndUtc`,
   * and `NAMECpuSeconds` and `NAMEWallSeconds`, which add up over calls.
   */
  timer<T>(name: string, work: () => T): T {
    const [cpuAtStart, wallAtStart] = [process.cpuUsage(), performance.now()];
    const add = (key: string, seconds: number): unknown =>
      this.metadata.set(key, Number(this.metadata.get(key) ?? 0) + seconds);
    const stop = (): void => {
      const { user, system } = process.cpuUsage(cpuAtStart);
      add(`${name}CpuSeconds`, (user + system) / 1e6);
      add(`${name}WallSeconds`, (performance.now() - wallAtStart) / 1e3);
      this.metadata.set(`${name}EndUtc`, new Date().toISOString());
    };
    this.metadata.set(`${name}StartUtc`, new Date().toISOString());
    let result: T | undefined;
    try {
      result = work();
      return result instanceof Promise ? (result.finally(stop) as T) : result;
    } finally {
      if (!(result instanceof Promise)) stop();
    }
  }
}

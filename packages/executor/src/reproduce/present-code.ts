import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { messageOf, UserError } from "@skyloom/base";
import { type PortableTask, taskChanges } from "@skyloom/pipeline";
import { type Host, restoreTask, TaskLoader, taskIdentity } from "@skyloom/task";

/** A stored task, ready to run on today's code; or the reason that it cannot be. */
type RestoredTask = { readonly task: PortableTask; readonly changes: readonly string[] } | { readonly fault: string };

/** Today's copies of the plugins that one run used. */
export class PresentCode {
  readonly #tasks = new Map<PortableTask, RestoredTask>();

  private constructor(
    readonly loader: TaskLoader,
    /** Where each plugin is now, by where it was. */
    private readonly paths: ReadonlyMap<string, string>,
  ) {}

  /** Each of `replacements` stands in for the stored plugin that has its file name, or for a package of its name. */
  static async load(host: Host, stored: readonly string[], replacements: readonly string[]): Promise<PresentCode> {
    const loader = new TaskLoader(host);
    const paths = new Map<string, string>();
    for (const path of stored) {
      const file = replacements.find((other) => existsSync(other) && basename(other) === basename(path));
      const installed = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(path)?.[1];
      const specifier = file ? resolve(file) : existsSync(path) ? path : installed;
      if (specifier === undefined) {
        throw new UserError(`the run used the plugin ${path}, which is not there.`, {
          hint: `Say where it is now, with --plugin path/to/${basename(path)}.`,
        });
      }
      paths.set(path, await loader.loadPlugin(specifier));
    }
    return new PresentCode(loader, paths);
  }

  async restore(stored: PortableTask): Promise<RestoredTask> {
    const restored = this.#tasks.get(stored) ?? (await this.#restore(stored));
    this.#tasks.set(stored, restored);
    return restored;
  }

  async #restore(stored: PortableTask): Promise<RestoredTask> {
    const relocate = <T>(value: T): T | string => {
      const [, path = "", name] = /^(.*)(#[^#]*)$/s.exec(typeof value === "string" ? value : "") ?? [];
      return this.paths.has(path) ? `${this.paths.get(path)}${name}` : value;
    };
    const config = Object.fromEntries(
      Object.entries(stored.spec.config).map(([path, value]) => [path, relocate(value)]),
    );
    const spec = { source: relocate(stored.spec.source), config };
    try {
      const identity = await taskIdentity(this.loader, await restoreTask(this.loader, spec));
      // Workers know a task by its id, which is unique only within its own run.
      const task = { ...stored, id: `${stored.id}@${this.#tasks.size}`, spec, identity };
      return { task, changes: taskChanges(stored, task).map(({ description }) => description) };
    } catch (error) {
      if (error instanceof UserError) return { fault: `its task cannot be set up as it was: ${messageOf(error)}` };
      throw error;
    }
  }
}

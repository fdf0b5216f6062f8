import { existsSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { packagePath, suggest, UserError } from "@skyloom/base";
import type { StorageClass } from "@skyloom/butler";
import type { Origin } from "../config/draft.ts";
import { isTaskClass } from "../config/override.ts";
import type { TaskClass } from "../task.ts";
import type { CompiledModule, CompiledPlugin } from "./compile.ts";
import type { Host, ModuleExports } from "./host.ts";
import { Linker } from "./linker.ts";

/** The plugins that a loader has run, as plain data, from which a worker runs the very same code. */
export interface PluginSnapshot {
  readonly entryPaths: readonly string[];
  readonly modules: Readonly<Record<string, CompiledModule>>;
}

export interface LoadedTask {
  readonly taskClass: TaskClass;
  /** The name that it is exported under. */
  readonly name: string;
  /** A specifier that works from any folder: a built-in name, or `/path/to/file.ts#Name`. */
  readonly source: string;
}

function isStorageClass(value: unknown): value is StorageClass {
  const { name, extension, read, write } = (value ?? {}) as Partial<StorageClass>;
  return (
    [name, extension].every((text) => typeof text === "string") && [read, write].every((f) => typeof f === "function")
  );
}

function splitSpecifier(specifier: string): readonly [module: string, name: string] | undefined {
  const mark = specifier.lastIndexOf("#");
  return mark > 0 ? [specifier.slice(0, mark), specifier.slice(mark + 1)] : undefined;
}

/** Finds tasks by the names that pipelines use: `PhotoCalTask`, `./tasks.ts#MyTask` or `some-package#TheirTask`. */
export class TaskLoader {
  readonly #linker: Linker;
  readonly #compiled = new Map<string, CompiledPlugin>();
  readonly #plugins = new Map<string, ModuleExports>();

  constructor(readonly host: Host) {
    this.#linker = new Linker(host);
  }

  /** A loader with the plugins of another, which reads and compiles nothing. */
  static async restore(host: Host, { entryPaths, modules }: PluginSnapshot): Promise<TaskLoader> {
    const loader = new TaskLoader(host);
    await loader.#linker.add(modules);
    for (const path of entryPaths) loader.#plugins.set(path, loader.#linker.run(path));
    return loader;
  }

  snapshot(): PluginSnapshot {
    return { entryPaths: [...this.#plugins.keys()], modules: this.#linker.modules };
  }

  /** The exports of each plugin loaded so far, by its absolute path. */
  get plugins(): ReadonlyMap<string, ModuleExports> {
    return this.#plugins;
  }

  /** The versions of the installed packages that plugins use, by name. */
  packageVersions(): Record<string, string> {
    return Object.assign({}, ...[...this.#compiled.values()].map(({ packages }) => packages));
  }

  /** Runs a file or a package, once, and gives its absolute path. */
  async loadPlugin(specifier: string, origin?: Origin): Promise<string> {
    const folder = origin?.folder ?? process.cwd();
    const asFile = resolve(folder, specifier.replaceAll("\\", "/"));
    const isFile =
      /^\.\.?[\\/]/.test(specifier) || isAbsolute(specifier) || (/\.[cm]?[jt]s$/.test(specifier) && existsSync(asFile));
    if (isFile && this.#plugins.has(asFile)) return asFile;
    if (isFile && !existsSync(dirname(asFile))) {
      throw new UserError(`there is no file ${asFile}.`, { where: origin?.where, hint: "Check the path." });
    }
    try {
      const folders = isFile ? [dirname(asFile)] : [folder, process.cwd(), packagePath()];
      const { entryPath, modules } = await this.#compile(isFile ? asFile : specifier, folders);
      await this.#linker.add(modules);
      this.#plugins.set(entryPath, this.#linker.run(entryPath));
      return entryPath;
    } catch (error) {
      throw error instanceof UserError ? new UserError(error.message, { where: origin?.where, cause: error }) : error;
    }
  }

  async loadTask(specifier: string, origin?: Origin): Promise<LoadedTask> {
    const parts = splitSpecifier(specifier);
    if (!parts) return this.#loadBuiltIn(specifier, origin);
    const [file, name] = parts;
    const path = await this.loadPlugin(file, origin);
    const exports = this.#plugins.get(path) ?? {};
    const taskClass = exports[name];
    if (isTaskClass(taskClass)) return { taskClass, name, source: `${path}#${name}` };
    const tasks = Object.keys(exports).filter((key) => isTaskClass(exports[key]));
    const hint = name in exports ? "Make it with defineTask, or extend Task." : suggest(name, tasks);
    throw new UserError(`${file} exports no task named "${name}".`, { where: origin?.where, hint });
  }

  /** The built-in tasks and those that these plugins export, by the specifiers that a pipeline would give. */
  async listTasks(plugins: readonly string[]): Promise<Map<string, TaskClass>> {
    const tasks = new Map<string, TaskClass>();
    for (const name of Object.keys(this.host.tasks)) tasks.set(name, (await this.loadTask(name)).taskClass);
    for (const plugin of plugins) {
      for (const [name, value] of Object.entries(this.#plugins.get(await this.loadPlugin(plugin)) ?? {})) {
        if (isTaskClass(value)) tasks.set(`${plugin}#${name}`, value);
      }
    }
    return tasks;
  }

  /** A digest of the code behind a task's `source`, or of what a plugin file does as it loads. */
  async codeDigest(source: string): Promise<string> {
    if (Object.hasOwn(this.host.tasks, source)) return this.host.tasks[source].digest();
    const [path, name] = source in this.#linker.modules ? [source] : (splitSpecifier(source) ?? [source]);
    return (await this.#compile(path, [dirname(path)])).index.digest(name);
  }

  /** A storage class that a loaded plugin exports, or that is built in. */
  async storageClass(name: string): Promise<StorageClass | undefined> {
    if (Object.hasOwn(this.host.storageClasses, name)) return this.host.storageClasses[name]();
    return this.pluginStorageClasses().find((storageClass) => storageClass.name === name);
  }

  /** Where a plugin exports the storage class of this name, as `/path/to/file.ts#Name`, if one does. */
  storageClassSource(name: string): string | undefined {
    for (const [path, exports] of this.#plugins) {
      const found = Object.entries(exports).find(([, value]) => isStorageClass(value) && value.name === name);
      if (found) return `${path}#${found[0]}`;
    }
    return undefined;
  }

  pluginStorageClasses(): StorageClass[] {
    return [...this.#plugins.values()].flatMap((exports) => Object.values(exports).filter(isStorageClass));
  }

  async #compile(specifier: string, folders: readonly string[]): Promise<CompiledPlugin> {
    const known = this.#compiled.get(specifier);
    if (known) return known;
    const { compilePlugin } = await import("./compile.ts");
    const compiled = await compilePlugin(specifier, folders, this.host);
    if (!this.#compiled.has(compiled.entryPath)) this.#compiled.set(compiled.entryPath, compiled);
    return compiled;
  }

  async #loadBuiltIn(specifier: string, origin: Origin | undefined): Promise<LoadedTask> {
    // Rubin's pipelines name a task by its Python module.
    const name = specifier.replace(/^lsst\.(\w+\.)+/, "");
    if (!Object.hasOwn(this.host.tasks, name)) {
      const hint = `${suggest(name, Object.keys(this.host.tasks))} Name a task of your own as ./tasks.ts#MyTask.`;
      throw new UserError(`there is no built-in task "${specifier}".`, { where: origin?.where, hint });
    }
    const exports = await this.host.tasks[name].load();
    return { taskClass: exports[name] as TaskClass, name, source: name };
  }
}

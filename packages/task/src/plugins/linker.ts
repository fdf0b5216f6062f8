import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { messageOf, UserError } from "@skyloom/base";
import { TaskRegistry } from "../registry.ts";
import type { TaskClass } from "../task.ts";
import type { CompiledModule } from "./compile.ts";
import type { Host, ModuleExports } from "./host.ts";

interface Instance {
  exports: ModuleExports;
}

type ModuleFunction = (module: Instance, exports: object, require: (specifier: string) => unknown) => void;

const registrants = new WeakMap<TaskClass, string>();

/** The plugin file that added this entry to a registry. Undefined for an entry that its registry began with. */
export function registrantOf(entry: TaskClass): string | undefined {
  return registrants.get(entry);
}

/**
 * Runs compiled plugin files, each once. Node's own loader would not do: it cannot forget an edited file, and workers
 * must run exactly the code that was digested, whatever is on disk by then.
 */
export class Linker {
  readonly modules: Record<string, CompiledModule> = {};
  readonly #host: Host;
  readonly #instances = new Map<string, Instance>();
  readonly #libraries = new Map<string, ModuleExports>();

  constructor(host: Host) {
    this.#host = host;
  }

  /** Adds files. One that is already known stays as it was first read. */
  async add(modules: Readonly<Record<string, CompiledModule>>): Promise<void> {
    for (const [path, compiled] of Object.entries(modules)) {
      this.modules[path] ??= compiled;
      for (const { kind, id } of Object.values(compiled.imports)) {
        if (kind === "file" || kind === "require" || this.#libraries.has(id)) continue;
        const loaded = kind === "host" ? await this.#host.modules[id].load() : await import(pathToFileURL(id).href);
        this.#libraries.set(id, { __esModule: true, ...loaded });
      }
    }
  }

  /** The exports of a file that has been added. */
  run(path: string): ModuleExports {
    process.setSourceMapsEnabled(true);
    try {
      return this.#evaluate(path);
    } catch (error) {
      this.#instances.delete(path);
      throw new UserError(`the plugin failed as it loaded: ${messageOf(error)}`, {
        where: this.#locate(error) ?? path,
        cause: error,
      });
    }
  }

  #evaluate(path: string): ModuleExports {
    const known = this.#instances.get(path);
    if (known) return known.exports;
    const { code, imports } = this.modules[path];
    const instance: Instance = { exports: {} };
    this.#instances.set(path, instance);
    const require = (specifier: string): unknown => {
      const { kind, id } = imports[specifier] ?? { kind: "require", id: specifier };
      if (kind === "file") return this.#evaluate(id);
      return kind === "require" ? createRequire(path)(id) : this.#libraries.get(id);
    };
    const outerListener = TaskRegistry.onRegister;
    TaskRegistry.onRegister = (entry) => registrants.set(entry, path);
    try {
      // biome-ignore lint/security/noGlobalEval: this is the plugin's own code, and only eval keeps its source map
      const body: ModuleFunction = globalThis.eval(code);
      body(instance, instance.exports, require);
    } finally {
      TaskRegistry.onRegister = outerListener;
    }
    return instance.exports;
  }

  /** The `file:line` of the innermost plugin code in an error's stack. */
  #locate(error: unknown): string | undefined {
    const frames = String((error as Error | undefined)?.stack).matchAll(/^ +at (?:.*\()?(.+):(\d+):\d+\)?$/gm);
    for (const [, file, line] of frames) if (file in this.modules) return `${file}:${line}`;
    return undefined;
  }
}

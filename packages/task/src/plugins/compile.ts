import { existsSync, readFileSync } from "node:fs";
import { dirname, extname, join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { readTextFile, suggest, UserError } from "@skyloom/base";
import type { BuildFailure, Loader, OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from "esbuild";
import { CodeIndex, DIGEST_BUILD_OPTIONS } from "./code-digest.ts";
import type { Host } from "./host.ts";

/** Where an import leads: another of the plugin's files, skyloom itself, or a library that Node loads. */
interface ImportTarget {
  readonly kind: "file" | "host" | "import" | "require";
  readonly id: string;
}

export interface CompiledModule {
  /** A function expression that takes `module`, `exports` and `require`. */
  readonly code: string;
  readonly imports: Readonly<Record<string, ImportTarget>>;
}

export interface CompiledPlugin {
  readonly entryPath: string;
  readonly modules: Readonly<Record<string, CompiledModule>>;
  readonly index: CodeIndex;
  /** The versions of the installed packages that it uses, by name. */
  readonly packages: Readonly<Record<string, string>>;
}

interface Manifest {
  readonly name?: string;
  readonly version?: string;
  readonly dependencies?: object;
  readonly peerDependencies?: object;
}

const RESOLVING = Symbol("resolving");

function loaderFor(path: string): Loader {
  if (extname(path) === ".json") return "json";
  if (/\.[cm]?[jt]s$/.test(path)) return path.endsWith("ts") ? "ts" : "js";
  throw new UserError("a plugin can import only TypeScript, JavaScript and JSON files.", {
    where: path,
    hint: "Name any other file in a config field made with field.file.",
  });
}

/** The manifest of the installed package that holds `path`, if it is in one. */
function installedManifest(path: string): Manifest | undefined {
  for (let folder = dirname(path); folder.includes(`${sep}node_modules${sep}`); folder = dirname(folder)) {
    const file = join(folder, "package.json");
    const manifest: Manifest = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
    if (manifest.name) return manifest;
  }
  return undefined;
}

/** Follows a plugin's imports for esbuild, and notes where each one leads. */
class ImportTracer {
  entryPath = "";
  readonly sources = new Map<string, string>();
  readonly imports = new Map<string, Record<string, ImportTarget>>();
  readonly packages: Record<string, string> = {};

  constructor(
    private readonly host: Host,
    private readonly searchFolders: readonly string[],
  ) {}

  readonly plugin: Plugin = {
    name: "skyloom",
    setup: (build) => {
      build.onResolve({ filter: /(?:)/ }, (args) => {
        if (args.pluginData === RESOLVING) return undefined;
        return args.kind === "entry-point" ? this.resolveEntry(build, args) : this.resolveImport(build, args);
      });
      build.onLoad({ filter: /(?:)/ }, ({ path }) => {
        const [loader, contents] = [loaderFor(path), readTextFile(path)];
        this.sources.set(path, contents);
        return { contents, loader };
      });
    },
  };

  private async resolveEntry(build: PluginBuild, args: OnResolveArgs): Promise<OnResolveResult> {
    for (const resolveDir of this.searchFolders) {
      const { path } = await build.resolve(args.path, { kind: "import-statement", resolveDir, pluginData: RESOLVING });
      if (!path) continue;
      this.entryPath = path;
      this.notePackage(path);
      return { path };
    }
    throw new UserError(`there is no file or installed package "${args.path}".`, {
      hint: "A file's path starts with ./ and is relative to the file that names it. Install a package with npm.",
    });
  }

  private async resolveImport(build: PluginBuild, args: OnResolveArgs): Promise<OnResolveResult> {
    const { path: specifier, kind, resolveDir, importer } = args;
    const note = (target: ImportTarget): void => {
      this.imports.set(importer, { ...this.imports.get(importer), [specifier]: target });
    };
    if (specifier === "skyloom" || specifier.startsWith("skyloom/")) {
      const hostModule = this.host.modules[specifier];
      const hint = suggest(specifier, Object.keys(this.host.modules));
      if (!hostModule) return { errors: [{ text: `There is no module "${specifier}". ${hint}` }] };
      note({ kind: "host", id: specifier });
      return { path: `${specifier}@${hostModule.digest()}`, external: true };
    }
    const { path, external, errors } = await build.resolve(specifier, { kind, resolveDir, pluginData: RESOLVING });
    if (errors.length > 0) return { errors: [{ text: `Cannot find "${specifier}". Check the path, or install it` }] };
    if (external) {
      note({ kind: "require", id: specifier });
      return { path: specifier, external };
    }
    const manifest = this.notePackage(path);
    const usesSkyloom = "skyloom" in { ...manifest?.dependencies, ...manifest?.peerDependencies };
    if (!manifest || usesSkyloom || specifier.startsWith(".")) {
      note({ kind: "file", id: path });
      return { path };
    }
    note({ kind: kind === "require-call" || path.endsWith(".json") ? "require" : "import", id: path });
    return { path: `${specifier}@${manifest.version}`, external: true };
  }

  private notePackage(path: string): Manifest | undefined {
    const manifest = installedManifest(path);
    if (manifest?.name) this.packages[manifest.name] = manifest.version ?? "";
    return manifest;
  }
}

async function compileModule(path: string, source: string): Promise<string> {
  const { transform } = await import("esbuild");
  const url = pathToFileURL(path).href;
  const location = { url, filename: path, dirname: dirname(path) };
  const { code } = await transform(source, {
    loader: loaderFor(path),
    format: "cjs",
    target: `node${process.versions.node}`,
    supported: { "dynamic-import": false },
    define: Object.fromEntries(
      Object.entries(location).map(([key, text]) => [`import.meta.${key}`, JSON.stringify(text)]),
    ),
    banner: `(function (module, exports, require) {${/\.c?js$/.test(path) ? "" : '"use strict";'}`,
    footer: "})",
    sourcefile: url,
    sourcemap: "inline",
    sourcesContent: false,
  });
  return `${code}//# sourceURL=${url}\n`;
}

function explainFailure(error: unknown, folder: string): unknown {
  const first = (error as Partial<BuildFailure>).errors?.[0];
  if (!first) return error;
  if (first.detail instanceof UserError) return first.detail;
  const { file = "", line, lineText } = first.location ?? {};
  const where = `${URL.canParse(file) ? decodeURIComponent(new URL(file).pathname) : join(folder, file)}:${line}`;
  if (first.text.startsWith("Top-level await")) {
    return new UserError("a plugin cannot use await outside a function.", {
      where,
      hint: "Move it into the task's run.",
    });
  }
  return new UserError(`the plugin does not compile. ${first.text}.`, { where, hint: lineText?.trim() });
}

/** Compiles a file or a package, with the files that it imports. A package is sought from each folder in turn. */
export async function compilePlugin(
  specifier: string,
  searchFolders: readonly string[],
  host: Host,
): Promise<CompiledPlugin> {
  const { build } = await import("esbuild");
  const tracer = new ImportTracer(host, searchFolders);
  const [folder] = searchFolders;
  try {
    const { outputFiles } = await build({
      ...DIGEST_BUILD_OPTIONS,
      entryPoints: [{ in: specifier, out: "plugin" }],
      absWorkingDir: folder,
      conditions: [],
      ignoreAnnotations: true,
      tsconfigRaw: {},
      plugins: [tracer.plugin],
    });
    const modules: Record<string, CompiledModule> = {};
    for (const [path, source] of tracer.sources) {
      modules[path] = { code: await compileModule(path, source), imports: tracer.imports.get(path) ?? {} };
    }
    return {
      entryPath: tracer.entryPath,
      modules,
      index: await CodeIndex.of(outputFiles[0].text),
      packages: tracer.packages,
    };
  } catch (error) {
    throw explainFailure(error, folder);
  }
}

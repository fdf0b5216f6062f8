import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CodeIndex, DIGEST_BUILD_OPTIONS } from "@skyloom/task";
import { build, type Plugin } from "esbuild";
import { TASK_PACKAGES } from "../packages/api/src/built-ins.ts";

/** Libraries of many small files that every command loads. Bundling them more than halves the start-up time. */
const BUNDLED = ["commander", "kysely", "yaml", "graphology", "p-queue"];
const GIVE_REQUIRE =
  'import { createRequire as makeRequire } from "node:module"; const require = makeRequire(import.meta.url);';

function dependenciesOf(root: string): Record<string, string> {
  return JSON.parse(readFileSync(join(root, "package.json"), "utf8")).dependencies;
}

/** Writes `dist/`: the command, the worker and the public modules, which share their chunks. */
export async function bundle(root: string): Promise<void> {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  const apiEntries = ["index", "science", "report", "worker", "job"].map((name) => [
    name,
    `packages/api/src/${name}.ts`,
  ]);
  await build({
    absWorkingDir: root,
    entryPoints: { bin: "packages/cli/src/bin.ts", ...Object.fromEntries(apiEntries) },
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: Object.keys(dependenciesOf(root)).filter((name) => !BUNDLED.includes(name)),
    banner: { js: GIVE_REQUIRE },
  });
  chmodSync(join(root, "dist", "bin.js"), 0o755);
}

/** Leaves libraries out, and lets each stand in a digest as its name and version. */
function versionedLibraries(versions: Record<string, string>): Plugin {
  const filter = new RegExp(`^(${Object.keys(versions).join("|")})(/|$)`);
  const versioned = (path: string): string => `${path}@${versions[filter.exec(path)?.[1] ?? ""]}`;
  return {
    name: "versions",
    setup: (b) => b.onResolve({ filter }, ({ path }) => ({ path: versioned(path), external: true })),
  };
}

/** Digests the code that each built-in task can reach, so that an upgrade redoes only the tasks that it changes. */
export async function writeCodeDigests(root: string): Promise<void> {
  const plugins = [versionedLibraries(dependenciesOf(root))];
  const digestOf = async (name: string, contents: string): Promise<[string, string]> => {
    const stdin = { contents, resolveDir: root };
    const { outputFiles } = await build({ ...DIGEST_BUILD_OPTIONS, absWorkingDir: root, stdin, plugins });
    return [name, (await CodeIndex.of(outputFiles[0].text)).digest(name)];
  };
  const digests = await Promise.all([
    digestOf("skyloom/science", 'export * from "./packages/api/src/science.ts";'),
    ...TASK_PACKAGES.flatMap(({ name, tasks }) =>
      tasks.map((task) => digestOf(task, `export { ${task} } from "./packages/${name}/src/index.ts";`)),
    ),
  ]);
  writeFileSync(join(root, "dist", "code-digests.json"), JSON.stringify(Object.fromEntries(digests), null, 2));
}

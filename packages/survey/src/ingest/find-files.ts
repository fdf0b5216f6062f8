import { statSync } from "node:fs";
import { resolve } from "node:path";
import { codeOf, explainFileError, UserError } from "@skyloom/base";

export interface FoundFile {
  /** Absolute. */
  readonly path: string;
  /** False if a folder or a pattern brought it in. */
  readonly wasNamed: boolean;
}

function kindOf(path: string): "file" | "folder" | undefined {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw explainFileError(error, path);
  }
}

async function expand(given: string, wanted: RegExp, description: string): Promise<FoundFile[]> {
  const kind = kindOf(given);
  if (kind === "file") return [{ path: resolve(given), wasNamed: true }];
  const { default: glob } = await import("fast-glob");
  if (!kind && !glob.isDynamicPattern(given))
    throw new UserError("no such file or folder.", { where: given, hint: "Check the path." });
  const options = { absolute: true, onlyFiles: kind === "folder", ...(kind && { cwd: given }) };
  const matches = await glob(kind ? "**/*" : given, options).catch((error) => Promise.reject(explainFileError(error)));
  const folders = kind ? [] : matches.filter((path) => kindOf(path) === "folder");
  const inFolders = await Promise.all(folders.map((cwd) => glob("**/*", { absolute: true, cwd })));
  const paths = [...matches.filter((path) => !folders.includes(path)), ...inFolders.flat()].filter((path) =>
    wanted.test(path),
  );
  if (paths.length === 0)
    throw new UserError(`there are no ${description} here.`, { where: given, hint: "Check the path." });
  return paths.map((path) => ({ path: resolve(path), wasNamed: false }));
}

/** The files that paths, folders and patterns stand for, each once and in order. Only `wanted` names count in a folder. */
export async function findFiles(given: readonly string[], wanted: RegExp, description: string): Promise<FoundFile[]> {
  const files = new Map<string, FoundFile>();
  for (const each of given) {
    for (const file of await expand(each, wanted, description))
      if (file.wasNamed || !files.has(file.path)) files.set(file.path, file);
  }
  return [...files.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}

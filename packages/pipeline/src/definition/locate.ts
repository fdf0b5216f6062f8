import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { packagePath, suggest, UserError } from "@skyloom/base";
import type { Origin } from "@skyloom/task";

interface PipelineLocation {
  readonly path: string;
  /** What followed `#`. */
  readonly selection?: string;
}

function builtInPipelines(): string[] {
  const files = readdirSync(packagePath("pipelines")).filter((name) => name.endsWith(".yaml"));
  return files.map((name) => basename(name, ".yaml")).sort();
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findFile(name: string, folder: string): string | undefined {
  const candidates = [name, name.replaceAll("\\", "/")].map((spelling) => resolve(folder, spelling));
  if (builtInPipelines().includes(name)) candidates.unshift(join(packagePath("pipelines"), `${name}.yaml`));
  const path = candidates.find(isFile);
  return path && realpathSync(path);
}

/** Finds a built-in pipeline or a file. `#` starts a selection, unless it is part of the file's own name. */
export function locatePipeline(reference: string, origin?: Origin): PipelineLocation {
  const folder = origin?.folder ?? process.cwd();
  const whole = findFile(reference, folder);
  if (whole) return { path: whole };
  const mark = reference.lastIndexOf("#");
  const name = mark < 0 ? reference : reference.slice(0, mark);
  const path = findFile(name, folder);
  if (path) return { path, selection: reference.slice(mark + 1) };
  const hint = /[./]/.test(name) ? `It was sought at ${resolve(folder, name)}.` : suggest(name, builtInPipelines());
  throw new UserError(`"${name}" is neither a pipeline file nor a built-in pipeline.`, { where: origin?.where, hint });
}

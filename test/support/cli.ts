import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = `${ROOT}dist/bin.js`;

/** Runs the built command, whatever its exit status. */
export function trySkyloom(args: string[], options = {}) {
  return spawnSync(process.execPath, [BIN, ...args], { encoding: "utf8", maxBuffer: 2 ** 30, ...options });
}

/** Runs the built command, which must succeed, and gives its standard output. */
export function skyloom(...args: string[]) {
  const { status, stdout, stderr } = trySkyloom(args);
  if (status !== 0) throw new Error(`skyloom ${args.join(" ")} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export const skyloomJson = (...args: string[]) => JSON.parse(skyloom(...args, "--json"));

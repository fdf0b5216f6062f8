import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

const dataRoot = process.env.SKYLOOM_TEST_DATA;

/** Debian's Python, which sees Debian's astropy, scipy and pandas. */
export const PYTHON = "/usr/bin/python3";

/** A path under the shared data folder. */
export const dataPath = (...parts: string[]) => join(dataRoot ?? "SKYLOOM_TEST_DATA", ...parts);

export const hasData = (set: string) => dataRoot !== undefined && existsSync(dataPath(set));

export const hasCommand = (name: string) => spawnSync("sh", ["-c", 'command -v "$1"', "sh", name]).status === 0;

export const hasPython = (module: string) =>
  spawnSync(PYTHON, ["-c", "import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))", module])
    .status === 0;

/** The suite itself if `available`; otherwise one that counts each test as skipped and says what it needs. */
export function needing(test, available: boolean, what: string) {
  if (available) return test;
  return (name: string) => {
    console.log(`skipped, needs ${what}: ${name}`);
    test.skip(name, () => {});
  };
}

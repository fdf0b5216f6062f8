import { execFileSync } from "node:child_process";
import { PYTHON } from "./needs.ts";

/** Runs a script that reads `given` and sets `answer`, both JSON. */
export function askPython(script: string, given: unknown) {
  const program = `import json, sys\ngiven = json.load(sys.stdin)\n${script}\njson.dump(answer, sys.stdout)`;
  const options = { input: JSON.stringify(given), encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  return JSON.parse(execFileSync(PYTHON, ["-W", "ignore", "-c", program], options));
}

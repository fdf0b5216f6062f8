import { execFileSync } from "node:child_process";
import * as assert from "uvu/assert";
import { PYTHON } from "#test/needs";
import { RAD_PER_DEG, TangentPlane } from "../src/index.ts";

/** Runs a script that reads `given` and sets `answer`, both JSON. */
export function askPython(script: string, given: unknown) {
  const program = `import json, sys\ngiven = json.load(sys.stdin)\n${script}\njson.dump(answer, sys.stdout)`;
  const options = { input: JSON.stringify(given), encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  return JSON.parse(execFileSync(PYTHON, ["-W", "ignore", "-c", program], options));
}

export function assertNear(actual: number, expected: number, tolerance: number, what = "") {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} ${actual} is not within ${tolerance} of ${expected}`);
}

export const anywhere = (random) => ({
  ra: random.uniform(0, 360),
  dec: Math.asin(random.uniform(-1, 1)) / RAD_PER_DEG,
});

export const around = (random, center, reachDeg: number) =>
  new TangentPlane(center).deproject(random.uniform(-reachDeg, reachDeg), random.uniform(-reachDeg, reachDeg));

/** An ordinary place, then the seam and the poles. */
export const AWKWARD_PLACES = [
  { ra: 150, dec: 2 },
  { ra: 0, dec: 0 },
  { ra: 359.999, dec: -41 },
  { ra: 10, dec: 90 },
  { ra: 200, dec: -89.999 },
];

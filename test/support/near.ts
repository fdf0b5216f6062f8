import * as assert from "uvu/assert";

export function assertNear(actual: number, expected: number, tolerance: number, what = "") {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} ${actual} is not within ${tolerance} of ${expected}`);
}

export function assertBelow(actual: number, limit: number, what = "") {
  assert.ok(actual < limit, `${what} ${actual} is not below ${limit}`);
}

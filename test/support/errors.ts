import { UserError } from "@skyloom/base";
import * as assert from "uvu/assert";

/** Asserts that `action` fails with a `UserError` whose message matches every pattern. */
export async function assertRefused(action: () => unknown, ...patterns: (RegExp | string)[]) {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    for (const pattern of patterns) assert.match(error.message, pattern, `${pattern} is not in: ${error.message}`);
    return;
  }
  assert.unreachable(`expected an error with ${patterns.join(", ")}`);
}

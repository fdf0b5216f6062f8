import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 50;
const MAX_POLLS = 1600;

/** Waits for a condition to give something truthy, and returns that. */
export async function until(condition: () => unknown) {
  for (let polls = 0; polls < MAX_POLLS; polls++) {
    const value = await condition();
    if (value) return value;
    await sleep(POLL_MS);
  }
  throw new Error(`Gave up waiting for ${condition}`);
}

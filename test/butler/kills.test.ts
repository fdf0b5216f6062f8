import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT, skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { onBothRegistries } from "#test/postgres";
import { scratchFolder } from "#test/scratch";
import {
  assertIngested,
  assertSound,
  assertSums,
  ingestArgs,
  inRepo,
  makeRepo,
  PIPELINE,
  rawFiles,
} from "./support.ts";

const both = onBothRegistries(test);
const VISITS = 3;
const PRELOAD = JSON.stringify(join(ROOT, "test/butler/fixtures/kill-at-step.cjs"));

const withKill = (args: string[], KILL_AT: string, more = {}) =>
  trySkyloom(args, { env: { ...process.env, NODE_OPTIONS: `--require ${PRELOAD}`, KILL_AT, ...more } });

/** Runs a command to its end, and gives one seeded step from each of `count` equal parts of it. */
function killPoints(args: string[], count: number) {
  const STEP_COUNT_FILE = join(scratchFolder(), "count");
  assert.is(withKill(args, "command:0", { STEP_COUNT_FILE }).status, 0);
  const steps = Number(readFileSync(STEP_COUNT_FILE, "utf8"));
  const random = new Random(`${args[0]} ${count}`);
  assert.ok(steps >= count);
  return Array.from(
    { length: count },
    (_, part) => `command:${1 + Math.floor(((part + random.uniform()) * steps) / count)}`,
  );
}

both("an ingest that is killed at any step is finished by the same command", async (registry) => {
  const pattern = rawFiles(VISITS);
  for (const point of killPoints(ingestArgs(await makeRepo({ registry }), pattern), registry ? 5 : 12)) {
    const root = await makeRepo({ registry });
    assert.is(withKill(ingestArgs(root, pattern), point).signal, "SIGKILL", point);
    await assertSound(root, point);
    skyloom(...ingestArgs(root, pattern));
    await assertIngested(root, VISITS);
  }
});

test("a move that is killed at any step loses no file", async () => {
  const move = async () => [...ingestArgs(await makeRepo(), rawFiles(VISITS)), "--transfer", "move"];
  for (const point of killPoints(await move(), 6)) {
    const args = await move();
    assert.is(withKill(args, point).signal, "SIGKILL", point);
    await assertSound(args[2], point);
    const { status, stderr } = trySkyloom(args);
    assert.ok(status === 0 || stderr.includes("no file matches"), stderr);
    await assertIngested(args[2], VISITS);
  }
});

both("a run that is killed at any step is finished by the same command", async (registry) => {
  const newRun = async () => ["run", await makeRepo({ registry, visits: VISITS }), PIPELINE, "-j", "1"];
  const inWorker = registry ? [] : ["worker:3", "worker:4", "worker:41"];
  let killed = 0;
  const points = [...killPoints(await newRun(), registry ? 3 : 8), ...inWorker];
  for (const point of points) {
    const args = await newRun();
    // The number of commits depends on timing, so a late step may not be reached.
    if (withKill(args, point).signal === "SIGKILL") killed++;
    await assertSound(args[1], point);
    const { executed, reused } = skyloomJson(...args);
    assert.is(executed + reused, 7 * VISITS, point);
    await assertSums(args[1], VISITS);
    await inRepo(args[1], async ({ upkeep }) => {
      await upkeep.verify({ sweep: true });
      assert.equal((await upkeep.verify()).orphans, []);
    });
  }
  assert.ok(killed >= 0.6 * points.length);
});

test("a killed removal leaves only orphans, and a killed init starts again", async () => {
  const removal = async () => ["remove", await makeRepo({ visits: VISITS }), "raw_dict", "--yes"];
  for (const point of killPoints(await removal(), 5)) {
    const args = await removal();
    assert.is(withKill(args, point).signal, "SIGKILL", point);
    await assertSound(args[1], point);
  }
  const init = () => ["init", join(scratchFolder(), "repo")];
  for (const point of killPoints(init(), 3)) {
    const args = init();
    assert.is(withKill(args, point).signal, "SIGKILL", point);
    const { status, stderr } = trySkyloom(args);
    assert.ok(status === 0 || stderr.includes("already a repo"), stderr);
    await assertSound(args[1], point);
  }
});

test.run();

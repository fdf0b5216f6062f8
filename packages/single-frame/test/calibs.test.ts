import { join } from "node:path";
import { Random, silentLogger } from "@skyloom/base";
import { encodeFits } from "@skyloom/fits";
import { mean, standardDeviation } from "@skyloom/numeric";
import { BiasTask, DarkTask, FlatTask } from "@skyloom/single-frame";
import { Exposure, MaskPlane, RawFile } from "@skyloom/survey";
import { deferredValue, runTask } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { scratchFolder } from "#test/scratch";
import { FrameStack } from "../src/calibs/frame-stack.ts";

const SIDE = 128;
const HOT = 40 * SIDE + 50;
const random = new Random(1);
const biasAt = (i) => 1000 + 3 * Math.sin(i);
let exposure = 0;

/** A raw frame with a gain of 1 and a read noise of 6. */
function raw(type: string, seconds: number, countsAt = (_i) => 0, side = SIDE) {
  const data = Uint16Array.from({ length: side * side }, (_, i) =>
    Math.min(65_535, random.normal(biasAt(i) + countsAt(i) + 0.5, Math.sqrt(36 + countsAt(i)))),
  );
  const bytes = Buffer.concat([
    ...encodeFits([{ header: { EXPTIME: seconds }, image: { width: side, height: side, data } }]),
  ]);
  const file = new RawFile(join(scratchFolder({ "a.fits": bytes }), "a.fits"));
  const records = { exposure: { observation_type: type, exposure_time: seconds } };
  return deferredValue(file, { exposure: ++exposure, detector: 0 }, records);
}

const several = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const run = async (task, raws, masters = {}) => {
  const { outputs, log } = await runTask(task, { raws, rawNotes: [], ...masters });
  return { master: Object.values(outputs)[0], said: log.map(({ message }) => message).join("\n") };
};
const badPixels = ({ mask }) => [...mask.keys()].filter((i) => mask[i] & MaskPlane.BAD);
const makeBias = async (count) =>
  (
    await run(
      BiasTask,
      several(count, (n) => raw("bias", 0, (i) => (n === 0 && i === 77 ? 9000 : 0))),
    )
  ).master;

test("a master bias rejects a cosmic ray, and knows its own noise", async () => {
  for (const count of [2, 3, 9]) {
    const bias = await makeBias(count);
    assertNear(bias.image[77], biasAt(77), 20);
    assertNear(bias.metadata.readVariance, 36, 1.5);
    assertNear(
      standardDeviation(bias.image.map((value, i) => value - biasAt(i))) / Math.sqrt(bias.variance[0]),
      1,
      0.04,
    );
  }
});

test("a master dark keeps hot pixels and real structure, but not read noise", async () => {
  const bias = await makeBias(3);
  const errorOf = async (rateAt) => {
    const raws = [...several(3, () => raw("dark", 30, (i) => 30 * rateAt(i))), raw("dark", 1)];
    const { master, said } = await run(DarkTask, raws, { bias });
    assert.match(said, "1 shorter darks are not used");
    return master.image.map((rate, i) => rate - rateAt(i));
  };
  const cold = await errorOf((i) => (i === HOT ? 4 : 0.05 + (i % SIDE) / 500));
  assertBelow(standardDeviation(cold), 0.02, "error of a smooth current");
  assertNear(cold[HOT], 0, 0.7);
  assertBelow(standardDeviation(await errorOf((i) => 1 + ((i * 7919) % 100) / 50)), 0.25, "error of a rough current");
});

test("with no bias, the master dark holds the bias and says so", async () => {
  const { master } = await run(
    DarkTask,
    several(3, () => raw("dark", 30, () => 15)),
  );
  assertNear(mean(master.image), 1015, 0.2);
  assert.is(master.metadata.includesBias, true);
});

test("a master flat is normalised, finds defects, and leaves out saturated and dark frames", async () => {
  const bias = await makeBias(3);
  const response = (i) => (i % SIDE === 30 ? 0.93 : i === HOT ? 0.5 : 1) * (i % SIDE < 64 ? 0.9 : 1.1 - i / 1e6);
  const lit = (level) => raw("flat", 5, (i) => level * response(i));
  const { master, said } = await run(FlatTask, [lit(9e4), lit(3e4), lit(2e4), lit(25e3), lit(20)], { bias });
  assertNear(master.image[100] / master.image[10], response(100) / response(10), 0.02);
  assert.equal(
    badPixels(master).filter((i) => i % SIDE !== 30),
    [HOT],
  );
  assert.is(badPixels(master).length, SIDE + 1);
  assert.match(said, /it is saturated[\s\S]*counts of light/);
  await assertRefused(() => run(FlatTask, [lit(9e4)], { bias }), /none of the flats can be used/);
});

test("frames of different sizes are refused", () =>
  assertRefused(
    () => run(BiasTask, [raw("bias", 0), raw("bias", 0, () => 0, 64)]),
    /64 x 64 pixels, but \d+ is 128 x 128/,
  ));

test("more frames than fit in memory are combined in batches that each reject an outlier", () => {
  const stack = new FrameStack(silentLogger, 6 * 16 * 7);
  for (let n = 0; n < 21; n++)
    stack.add(new Exposure({ width: 4, height: 4, image: new Float32Array(16).fill(n % 10 === 0 ? 1e6 : 5) }));
  assert.equal([...new Set(stack.finish().master.image)], [5]);
});

test.run();

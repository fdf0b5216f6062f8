import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertNear } from "#test/near";
import { RowKernels } from "../src/isr/row-kernels.ts";

const random = new Random(8);
const rowOf = (width, low, high) => Float32Array.from({ length: width }, () => random.uniform(low, high));

/** One set of kernels for every width, so that what a longer row left behind would show. */
function forEachWidth(check) {
  const kernels = new RowKernels(41);
  for (let trial = 0; trial < 200; trial++) check(kernels, 1 + random.integer(41));
}

function assertRow(actual, plain) {
  for (const [x, value] of actual.entries()) assertNear(value, plain(x), 1e-4 * (1 + Math.abs(plain(x))));
}

test("a level is subtracted only from rows with no saturated or missing pixel", () =>
  forEachWidth((kernels, width) => {
    const before = rowOf(width, -100, 1000);
    const flaw = random.pick([500, 500, 1000, Number.NaN, Number.NEGATIVE_INFINITY]);
    before[random.integer(width)] = flaw;
    const row = before.slice();
    assert.is(kernels.subtractLevel(row, 7.5, 1000), flaw === 500);
    assert.equal([...row], [...(flaw === 500 ? before.map((value) => value - 7.5) : before)]);
  }));

test("masters and variances agree with plain arithmetic", () =>
  forEachWidth((kernels, width) => {
    const [raw, dark, flat] = [rowOf(width, -100, 1000), rowOf(width, 0, 3), rowOf(width, -0.2, 1.5)];
    const response = (x) => (flat[x] > 0 ? flat[x] : 1);
    const [image, variance] = [raw.slice(), new Float32Array(width)];
    kernels.subtractScaled(image, dark, 30);
    kernels.divideByResponse(image, flat);
    assertRow(image, (x) => (raw[x] - 30 * dark[x]) / response(x));
    kernels.fillVariance(
      variance,
      { image, flat, dark },
      { gain: 2, floor: 9, minimum: 5, darkScale: 30, relativeVariance: 1e-4 },
    );
    assertRow(variance, (x) => Math.max(raw[x] / 2 + 9, 5) / response(x) ** 2 + 1e-4 * image[x] ** 2);
  }));

test("lists agree with plain filters", () =>
  forEachWidth((kernels, width) => {
    const [row, thresholds] = [rowOf(width, 0, 1), rowOf(width, 0, 2)];
    const mask = Uint16Array.from(row, () => 2 ** random.integer(16));
    assert.equal(
      [...kernels.listAbove(row, thresholds)],
      [...row.keys()].filter((x) => row[x] > thresholds[x]),
    );
    assert.equal(
      [...kernels.listMasked(mask, 0x8105)],
      [...row.keys()].filter((x) => mask[x] & 0x8105),
    );
  }));

test.run();

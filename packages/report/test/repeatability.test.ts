import { Random } from "@skyloom/base";
import { Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertNear } from "#test/near";
import { Repeatability } from "../src/frames/repeatability.ts";

/** Bright stars scatter by 4 mmag and 7 mas, and faint ones by ten times that. The reference is far worse. */
function observe(bands: string[]) {
  const random = new Random("repeats");
  const stars = Array.from({ length: 300 }, (_, i) => ({
    id: BigInt(i),
    mag: 15 + i / 60,
    offsetMas: random.normal(0, 100),
  }));
  const repeatability = new Repeatability();
  for (const band of bands) {
    const rows = stars.map(({ id, mag, offsetMas }) => {
      const noise = mag < 17 ? 1 : 10;
      const [dRaMas, dDecMas] = [0, 1].map(() => random.normal(offsetMas, 7 * noise));
      return {
        refId: id,
        refMag: mag,
        mag: random.normal(mag + (band === "g" ? 0.7 : 0), 0.004 * noise),
        dRaMas,
        dDecMas,
      };
    });
    repeatability.addFrame(band, Table.fromRows(rows), Table.fromRows(rows));
  }
  return repeatability;
}

test("the true scatter of bright stars is recovered, whatever the reference's errors", () => {
  const { photometryMmag, astrometryMas } = observe([..."gr".repeat(20)]);
  assertNear(photometryMmag.value, 4, 0.25);
  assertNear(astrometryMas.value, 7 * Math.SQRT2, 0.5);
  assert.is(photometryMmag.pairCount, 38 * 75);
});

test("one frame in each band gives no figure", () => {
  assert.equal(observe(["g", "r"]).photometryMmag, { value: Number.NaN, pairCount: 0 });
});

test.run();

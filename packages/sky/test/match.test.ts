import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertNear } from "#test/near";
import { matchCatalogs, SkyIndex, separationArcsec } from "../src/index.ts";
import { AWKWARD_PLACES, around } from "./support.ts";

const columns = (points) => ({ ra: points.map((point) => point.ra), dec: points.map((point) => point.dec) });

test("the index finds what a search of every pair finds, across RA 0 and at the poles", () => {
  const random = new Random(1);
  for (const center of AWKWARD_PLACES) {
    for (const [count, radiusArcsec] of [
      [300, 1],
      [3, 60],
      [100, 36_000],
    ]) {
      const scatter = () => around(random, center, (Math.sqrt(count) * radiusArcsec) / 7200);
      const points = Array.from({ length: count }, scatter);
      const index = new SkyIndex(columns(points), radiusArcsec);
      for (const query of Array.from({ length: 100 }, scatter)) {
        const separations = points.map((point) => separationArcsec(point, query));
        const expected = [...points.keys()].filter((i) => separations[i] <= radiusArcsec);
        const found = [];
        index.forEachWithin(query.ra, query.dec, (i, separation) => {
          found.push(i);
          assertNear(separation, separations[i], 1e-7);
        });
        assert.equal(
          found.sort((a, b) => a - b),
          expected,
        );
        const nearest = expected.length > 0 ? separations.indexOf(Math.min(...separations)) : -1;
        assert.is(index.nearest(query.ra, query.dec), nearest);
      }
    }
  }
});

test("matches are mutual, so no row is used twice; NaN matches nothing", () => {
  const first = { ra: [0.0002, 359.9999, Number.NaN, 40], dec: [0, 0, 0, 0] };
  const matches = matchCatalogs(first, { ra: [Number.NaN, 40.0001, 0], dec: [0, 0, 0] }, 1);
  assert.equal([...matches.first, ...matches.second], [1, 3, 2, 1]);
  assertNear(matches.separationArcsec[0], 0.36, 1e-6);
  assert.is(matchCatalogs(first, { ra: [], dec: [] }, 1).first.length, 0);
});

test.run();

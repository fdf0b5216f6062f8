import { readFileSync } from "node:fs";
import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { Circle, ConvexPolygon, decodeRegion, separationArcsec, TangentPlane } from "../src/index.ts";
import { AWKWARD_PLACES, around } from "./support.ts";

const box = (west, east, south, north) =>
  ConvexPolygon.hull([west, east].flatMap((ra) => [south, north].map((dec) => ({ ra, dec }))));

const cloud = (random, center, reachDeg) => Array.from({ length: 6 }, () => around(random, center, reachDeg));

test("separations are precise from microarcseconds to the antipode", () => {
  assertNear(separationArcsec({ ra: 10, dec: 20 }, { ra: 10, dec: 20 + 1e-9 }), 3.6e-6, 1e-10);
  assertNear(separationArcsec({ ra: 359.5, dec: 0 }, { ra: 0.5, dec: 0 }), 3600, 1e-8);
  assertNear(separationArcsec({ ra: 0, dec: 30 }, { ra: 180, dec: -30 }), 180 * 3600, 1e-8);
});

test("a hull holds its points, and its bounding circle and padding hold what they should", () => {
  const random = new Random(1);
  for (const center of AWKWARD_PLACES) {
    for (const reachDeg of [1e-4, 0.1, 40]) {
      const points = cloud(random, center, reachDeg);
      const hull = ConvexPolygon.hull(points);
      const padded = hull.padded(60);
      for (const point of points) {
        assert.ok(hull.contains(point) && hull.boundingCircle().contains(point));
        const angle = random.uniform(0, 2 * Math.PI);
        assert.ok(padded.contains(new TangentPlane(point).deproject(Math.cos(angle) / 60, Math.sin(angle) / 60)));
      }
      for (const corner of padded.corners) assert.ok(hull.overlaps(new Circle(corner, 1.1 / 60)));
    }
  }
});

test("a hull drops repeats and points along an edge, and refuses a line", async () => {
  const points = [0, 1, 2, 2].map((ra) => ({ ra, dec: 0 }));
  assert.is(ConvexPolygon.hull([...points, { ra: 1, dec: 1 }]).vertices.length, 3);
  await assertRefused(() => ConvexPolygon.hull(points), "no polygon");
  await assertRefused(() => ConvexPolygon.hull([...points, { ra: Number.NaN, dec: 1 }]), "no polygon");
});

test("polygons overlap when they cross, nest or touch", () => {
  assert.ok(box(-3, 3, -1, 1).overlaps(box(-1, 1, -3, 3)));
  assert.ok(box(-3, 3, -3, 3).overlaps(box(-1, 1, -1, 1)));
  assert.ok(box(0, 1, 0, 1).overlaps(box(1, 2, 0, 1)));
  assert.not(box(0, 1, 0, 1).overlaps(box(1 + 1e-9, 2, 0, 1)));
  assert.not(box(-3, 3, -1, 1).overlaps(box(179, 181, -3, 3)));
});

test("overlap agrees with a separating line in the tangent plane", () => {
  const random = new Random(2);
  const seen = new Set();
  for (let trial = 0; trial < 1000; trial++) {
    const center = random.pick(AWKWARD_PLACES);
    const plane = new TangentPlane(center);
    const [a, b] = [0, 1].map(() => ConvexPolygon.hull(cloud(random, around(random, center, 2), 2)));
    const [flatA, flatB] = [a, b].map((polygon) => polygon.corners.map((corner) => plane.project(corner)));
    const separates = (ring, others) =>
      ring.some((p, i) => {
        const q = ring[(i + 1) % ring.length];
        return others.every((o) => (q.xi - p.xi) * (o.eta - p.eta) < (q.eta - p.eta) * (o.xi - p.xi));
      });
    const expected = !separates(flatA, flatB) && !separates(flatB, flatA);
    assert.equal([a.overlaps(b), b.overlaps(a)], [expected, expected]);
    seen.add(expected);
  }
  assert.is(seen.size, 2);
});

test("a circle overlaps a polygon by an edge, by a corner or from inside", () => {
  const square = box(0, 2, 0, 2);
  assert.ok(new Circle({ ra: 1, dec: -1 }, 1.001).overlaps(square));
  assert.not(new Circle({ ra: 1, dec: -1 }, 0.999).overlaps(square));
  assert.ok(new Circle({ ra: -1, dec: -1 }, 1.415).overlaps(square));
  assert.not(new Circle({ ra: -1, dec: -1 }, 1.413).overlaps(square));
  assert.ok(new Circle({ ra: 1, dec: 1 }, 0).overlaps(square));
});

const encode = (code, numbers) => Buffer.concat([Buffer.from(code), Buffer.from(Float64Array.from(numbers).buffer)]);

test("encoded regions are read, and damaged ones are refused", async () => {
  const { vertices } = box(359, 1, -1, 1);
  assert.equal(decodeRegion(encode("p", vertices.flat())).vertices, vertices);
  const circle = decodeRegion(encode("c", [0, 1, 0, 1, Math.PI / 3]));
  assert.equal([circle.contains({ ra: 149, dec: 0 }), circle.contains({ ra: 151, dec: 0 })], [true, false]);
  await assertRefused(() => decodeRegion(encode("p", vertices.flat().slice(1))), "whole vertices");
  await assertRefused(() => decodeRegion("7z"), "hexadecimal");
  await assertRefused(() => decodeRegion("62"), "0x62");
  await assertRefused(() => decodeRegion(encode("p", vertices.toReversed().flat())), "clockwise");
});

needing(
  test,
  hasData("butler-queries"),
  "butler-queries",
)("every region in Rubin's exports is read whole", () => {
  const text = ["hsc-rc2-subset.yaml", "spatial.yaml"].map((name) => readFileSync(dataPath("butler-queries", name)));
  const encodings = [...text.join("").matchAll(/encoded: (\w+)/g)].map((match) => match[1]);
  assert.is(encodings.length, 1320);
  for (const hex of encodings) assert.is(encode("p", decodeRegion(hex).vertices.flat()).toString("hex"), hex);
});

test.run();

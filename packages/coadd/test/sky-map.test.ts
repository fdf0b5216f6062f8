import { Random } from "@skyloom/base";
import { separationArcsec, TangentPlane, Wcs } from "@skyloom/sky";
import { deferredValue, runTask } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { MakeSkyMapTask, SkyMap } from "../src/index.ts";
import { boxHolds } from "../src/warp/outline.ts";

const anywhere = (random) => ({ ra: random.uniform(0, 360), dec: (Math.asin(random.uniform(-1, 1)) * 180) / Math.PI });

function frameAt(center, { size = 1000, pixelScaleArcsec = 0.4, rotationDeg = 0 } = {}) {
  const pixel = { x: (size - 1) / 2, y: (size - 1) / 2 };
  const wcs = Wcs.fromPointing({ center, pixel, pixelScaleArcsec, rotationDeg });
  return { wcs, bbox: { x0: 0, y0: 0, width: size, height: size } };
}

async function makeSkyMap(frames, { previous = undefined, config = {} } = {}) {
  const inputs = { frames: frames.map((frame) => deferredValue(frame)), previous };
  return (await runTask(MakeSkyMapTask, inputs, { config })).outputs;
}

const patchIds = ({ patch }) => patch.map(({ tract, id }) => `${tract}/${id}`);

test("every point of the sky is in the inner region of its patch, with tracts of any size", () => {
  const random = new Random(1);
  for (const pixelScaleArcsec of [0.05, 0.4, 5, 300]) {
    const center = anywhere(random);
    const skyMap = new SkyMap({ center, pixelScaleArcsec, patchSize: 900, patchBorder: 50, patchesPerSide: 3 });
    const tractDeg = Math.min(30, (2700 * pixelScaleArcsec) / 3600);
    const ringsPole = { ra: center.ra + 180 * Number(center.dec > 0), dec: 90 - Math.abs(center.dec) };
    const near = (point) =>
      new TangentPlane(point).deproject(random.normal(0, 2 * tractDeg), random.normal(0, 2 * tractDeg));
    for (let trial = 0; trial < 400; trial++) {
      for (const point of [anywhere(random), near(ringsPole), near({ ra: 0, dec: -90 }), near(center)]) {
        const { wcs, innerBox } = skyMap.findPatch(point);
        assert.ok(boxHolds(innerBox, wcs.skyToPixel(point.ra, point.dec)));
      }
    }
    for (const tract of [0, 1, random.integer(skyMap.tractCount), skyMap.tractCount - 1]) {
      assert.is(skyMap.findTract(skyMap.tractWcs(tract).pixelToSky(1349.5, 1349.5)), tract);
    }
  }
});

test("a single field lands in patch 1,1 of tract 0 at its own pixel scale, also across RA 0 and on a pole", async () => {
  for (const center of [
    { ra: 150, dec: 2 },
    { ra: 0, dec: -40 },
    { ra: 33, dec: 90 },
  ]) {
    const { skyMap, coverage } = await makeSkyMap([frameAt(center, { rotationDeg: 20 }), frameAt(center)]);
    assert.equal(patchIds(coverage), ["0/4"]);
    assert.equal([coverage.patch[0].cell_x, coverage.patch[0].cell_y], [1, 1]);
    assert.is(skyMap.geometry.pixelScaleArcsec, 0.4);
    assert.ok(separationArcsec(skyMap.geometry.center, center) < 0.1);
  }
});

test("the declared patches hold every pixel of a wide survey, and of a field far from it", async () => {
  const random = new Random(2);
  const plane = new TangentPlane({ ra: 359, dec: 80 });
  const centers = Array.from({ length: 60 }, () => plane.deproject(random.uniform(-2, 2), random.uniform(-2, 2)));
  const frames = [...centers, { ra: 170, dec: -60 }].map((center) =>
    frameAt(center, { size: 2000, rotationDeg: random.uniform(0, 90) }),
  );
  const { skyMap, coverage } = await makeSkyMap(frames);
  const declared = new Set(patchIds(coverage));
  assert.ok(coverage.tract.length > 4 && coverage.tract[0].id === 0);
  for (const { wcs } of frames) {
    for (const [x, y] of [0, 700, 1999].flatMap((x) => [0, 1300, 1999].map((y) => [x, y]))) {
      const { tract, id } = skyMap.findPatch(wcs.pixelToSky(x, y));
      assert.ok(declared.has(`${tract}/${id}`));
    }
  }
});

test("the sky map stays as data arrive, and changes only for a setting that it does not meet", async () => {
  const frames = [frameAt({ ra: 10, dec: 10 }), frameAt({ ra: 10.1, dec: 10 }, { pixelScaleArcsec: 0.2 })];
  const first = await makeSkyMap(frames.slice(0, 1));
  const grown = await makeSkyMap(frames, { previous: first.skyMap });
  assert.equal(grown.skyMap.toJSON(), first.skyMap.toJSON());
  assert.equal(patchIds(grown.coverage), ["0/3", "0/4"]);
  const changed = await makeSkyMap(frames, { previous: first.skyMap, config: { patchSize: 400 } });
  assert.is(changed.skyMap.geometry.patchSize, 400);
  assert.is.not(changed.skyMap.name, first.skyMap.name);
});

test("settings that make no sky map are refused", async () => {
  const frames = [frameAt({ ra: 10, dec: 10 })];
  await assertRefused(() => makeSkyMap(frames, { config: { centerRa: 10 } }), "centerDec");
  await assertRefused(() => makeSkyMap(frames, { config: { patchSize: 32, patchesPerSide: 1 } }), "too many");
});

test.run();

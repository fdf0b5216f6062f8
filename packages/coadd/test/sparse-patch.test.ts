import { MaskPlane } from "@skyloom/survey";
import { deferredValue, runTask } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { trueCalexp } from "#test/true-calexp";
import * as coadd from "../src/index.ts";
import { center, starGrid } from "./fixture.ts";

const skyMap = new coadd.SkyMap({ center, pixelScaleArcsec: 0.4, patchSize: 100, patchBorder: 10, patchesPerSide: 3 });
const outputsOf = async (task, inputs, dataId = {}) =>
  (await runTask(task, inputs, { dataId: { tract: 0, patch: 4, ...dataId } })).outputs;

/** The central patch's objects, from one frame in each band. */
async function objectsOf(frames) {
  const bands = [];
  for (const frame of frames) {
    const dataId = { instrument: "SimCam", visit: 1, detector: 0, patch: 4, band: frame.band };
    const { warp, coarse } = await outputsOf(coadd.MakeWarpTask, { skyMap, calexp: deferredValue(frame) });
    const twice = (value) => [deferredValue(value, dataId), deferredValue(value, dataId)];
    const assembled = await outputsOf(coadd.AssembleCoaddTask, {
      skyMap,
      warps: twice(warp),
      coarseWarps: twice(coarse),
    });
    bands.push({ dataId, ...(await outputsOf(coadd.DetectCoaddSourcesTask, assembled, dataId)) });
  }
  const { merged } = await outputsOf(coadd.MergeDetectionsTask, { detections: bands.map((band) => band.detections) });
  const inEachBand = (task, inputs) =>
    Promise.all(
      bands.map(async ({ exposure, dataId }) =>
        deferredValue((await outputsOf(task, { ...inputs, exposure })).sources, dataId),
      ),
    );
  const catalogs = await inEachBand(coadd.MeasureMergedCoaddSourcesTask, { skyMap, merged });
  const { reference } = await outputsOf(coadd.MergeMeasurementsTask, { catalogs });
  const forced = await inEachBand(coadd.ForcedPhotCoaddTask, { reference });
  const references = [deferredValue(reference, { patch: 4 })];
  return (await outputsOf(coadd.MakeObjectTableTask, { references, forced })).objects;
}

const frameOf = (band, changes) =>
  trueCalexp({ seed: band, band, center, objects: [], width: 100, height: 100, ...changes });

test("a patch with no object gives an empty table with every column", async () => {
  const objects = await objectsOf([frameOf("r")]);
  assert.is(objects.numRows, 0);
  assert.ok(objects.has("r_psfFlux") && objects.has("refBand"));
});

test("a band that has only a few pixels of a patch, good or masked, gives flagged fluxes and no failure", async () => {
  const corner = frameOf("g", { center: skyMap.tractWcs(0).pixelToSky(254, 254) });
  const masked = corner.with({ band: "i", mask: corner.mask.map(() => MaskPlane.BAD) });
  const objects = await objectsOf([frameOf("r", { objects: starGrid(2, 15, () => 17) }), corner, masked]);
  assert.equal(
    objects
      .rows()
      .map((row) => [row.refBand, row.r_psfFlux_flag, row.g_psfFlux_flag, row.i_psfFlux_flag, row.g_inputCount]),
    new Array(4).fill(["r", false, true, true, 0]),
  );
});

test.run();

import { Table } from "@skyloom/table";
import { deferredValue, runTask } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { MakeObjectTableTask, MergeMeasurementsTask } from "../src/index.ts";
import { mergeDetections } from "../src/multiband/merge-detections.ts";

/** A footprint that is one row of pixels, with peaks given as [x, significance]. */
const strip = (y, first, last, ...peaks) => ({
  spans: [y, first, last],
  peaks: peaks.map(([x, significance]) => ({ x, y, significance })),
});
const inBand = (band, ...footprints) => ({
  band,
  bbox: { x0: -50, y0: 0, width: 200, height: 50 },
  fwhmPx: 4,
  footprints,
});

test("peaks of different bands are one object only if they are near, and two detected in one band never are", () => {
  const merged = mergeDetections(
    [
      inBand("g", strip(10, -20, 10, [-10, 9], [-7, 8]), strip(30, 0, 3, [1, 6])),
      inBand("r", strip(10, -15, 30, [-9, 50], [20, 7], [22, 0], [27, 0])),
    ],
    1,
  );
  assert.equal(
    merged.map(({ peaks }) => peaks.map(({ x, bands }) => `${x} ${bands.join("")}`)),
    [["-9 rg", "-7 g", "20 r", "27 r"], ["1 g"]],
  );
  assert.equal(mergeDetections([inBand("g")], 1), []);
});

/** Rows given as [signal-to-noise, detected, saturated]. */
function measured(band, ...rows) {
  const sources = new Table({
    id: rows.map((_, row) => BigInt(row + 1)),
    slot_PsfFlux_instFlux: rows.map(([signalToNoise]) => signalToNoise),
    slot_PsfFlux_instFluxErr: rows.map(() => 1),
    slot_PsfFlux_flag: rows.map(([signalToNoise]) => Number.isNaN(signalToNoise)),
    slot_Centroid_flag: rows.map(() => false),
    base_PixelFlags_flag_saturatedCenter: rows.map(([, , saturated = false]) => saturated),
    [`merge_peak_${band}`]: rows.map(([, detected]) => detected),
  });
  return deferredValue(sources, { band });
}

test("the reference band is the first that sees an object well, or else the one that sees it best", async () => {
  const catalogs = [
    measured("Ha", [90, true], [8, true], [30, true], [5, true], [6, true]),
    measured("i", [12, true], [6, true], [900, true, true], [Number.NaN, true], [40, false]),
  ];
  const { reference } = (await runTask(MergeMeasurementsTask, { catalogs })).outputs;
  assert.equal(reference.strings("refBand"), ["i", "Ha", "Ha", "Ha", "Ha"]);
  assert.equal([...reference.numbers("slot_PsfFlux_instFlux")], [12, 8, 30, 5, 6]);
  assert.equal([...reference.flags("merge_measurement_i")], [1, 0, 0, 0, 0]);
});

test("where a patch lacks a band, the object table has a flagged NaN", async () => {
  const objects = (id) => new Table({ id: [id], detect_isPrimary: [true] });
  const fluxes = (flux) => new Table({ base_PsfFlux_instFlux: [flux], base_PsfFlux_flag: [false] });
  const inputs = {
    references: [deferredValue(objects(1n), { patch: 0 }), deferredValue(objects(2n), { patch: 1 })],
    forced: [deferredValue(fluxes(-3), { patch: 0, band: "g" }), deferredValue(fluxes(5), { patch: 1, band: "r" })],
  };
  const table = (await runTask(MakeObjectTableTask, inputs, { dataId: { tract: 7 } })).outputs.objects;
  assert.equal(
    table.rows().map((row) => [row.objectId, row.tract, String(row.g_psfFlux), row.g_psfFlux_flag]),
    [
      [1n, 7, "-3", false],
      [2n, 7, "NaN", true],
    ],
  );
  assert.is(table.schema.find("r_psfFluxErr").unit, "nJy");
});

test.run();

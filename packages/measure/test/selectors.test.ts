import { Random } from "@skyloom/base";
import { magnitudeToNanojansky } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { construct } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { explainSelection, SourceSelectorTask, sourceSelectors } from "../src/selectors/index.ts";

const PIXEL_FLAGS = ["edge", "saturated", "saturatedCenter", "interpolatedCenter", "crCenter", "bad"];
const GOOD_SOURCE = {
  parent: 0n,
  deblend_nChild: 0,
  detect_isPrimary: true,
  coord_ra: 1,
  coord_dec: 2,
  slot_Centroid_x: 5,
  slot_Centroid_y: 5,
  slot_Centroid_flag: false,
  base_PsfFlux_instFlux: 1000,
  base_PsfFlux_instFluxErr: 10,
  base_PsfFlux_flag: false,
  base_ClassificationExtendedness_value: 0,
  calib_psf_used: true,
  ...Object.fromEntries(PIXEL_FLAGS.map((name) => [`base_PixelFlags_flag_${name}`, false])),
};
const aliases = { slot_PsfFlux: "base_PsfFlux", slot_CalibFlux: "base_PsfFlux", flux: "r_flux", fluxErr: "r_fluxErr" };
const GOOD_REFERENCE = {
  coord_ra: 1,
  coord_dec: 2,
  g_flux: magnitudeToNanojansky(19),
  r_flux: magnitudeToNanojansky(18),
  r_fluxErr: magnitudeToNanojansky(23),
  photometric: true,
  resolved: false,
  variable: false,
};

const tableOf = (good, changes) =>
  Table.fromRows(
    changes.map((change) => ({ ...good, ...change })),
    {},
    { aliases },
  );
const select = (name, config, ...tables) => construct(sourceSelectors.get(name), { config }).run(...tables);

const SOURCE_CASES = [
  ["science", { doRequirePrimary: true }, { detect_isPrimary: false }],
  ["science", { doRequireFiniteRaDec: true }, { coord_dec: Number.NaN }],
  ["science", { doFlags: true }, { base_PixelFlags_flag_saturated: true }],
  ["science", { doFlags: true, "flags.good": ["calib_psf_used"] }, { calib_psf_used: false }],
  ["science", { doIsolated: true }, { parent: 2n ** 60n }],
  ["science", { doIsolated: true }, { deblend_nChild: 2 }],
  ["science", { doUnresolved: true }, { base_ClassificationExtendedness_value: 1 }],
  ["science", { doUnresolved: true }, { base_ClassificationExtendedness_value: Number.NaN }],
  ["science", { "fluxLimit.maximum": 2000 }, { base_PsfFlux_instFlux: 3000 }],
  ["science", { "signalToNoise.minimum": 50 }, { base_PsfFlux_instFluxErr: 30 }],
  ["flagged", {}, { calib_psf_used: false }],
  ["astrometry", {}, { slot_Centroid_flag: true }],
  ["astrometry", {}, { base_PixelFlags_flag_crCenter: true }],
  ["astrometry", {}, { base_PsfFlux_instFluxErr: 200 }],
  ["matcher", {}, { base_PsfFlux_instFluxErr: 30 }],
  ["matcher", {}, { base_PixelFlags_flag_edge: true }],
];

const REFERENCE_CASES = [
  [{ "flags.good": ["photometric"] }, { photometric: false }],
  [{ doUnresolved: true }, { resolved: true }],
  [{ "magLimit.maximum": 19 }, { r_flux: magnitudeToNanojansky(20) }],
  [{ "signalToNoise.minimum": 50 }, { r_fluxErr: magnitudeToNanojansky(21) }],
  [{ "magError.maximum": 0.02 }, { r_fluxErr: magnitudeToNanojansky(21) }],
  [
    { colorLimits: { "g-r": { primary: "g_flux", secondary: "r_flux", minimum: 0.5 } } },
    { g_flux: magnitudeToNanojansky(18) },
  ],
];

test("each cut drops its own fault, and keeps a good row", () => {
  for (const [name, config, fault] of SOURCE_CASES) {
    assert.equal(
      [...select(name, config, tableOf(GOOD_SOURCE, [{}, fault])).selected],
      [1, 0],
      `${name} ${Object.keys(fault)}`,
    );
    assert.is(select("science", {}, tableOf(GOOD_SOURCE, [fault])).sourceCat.numRows, 1);
  }
  for (const [config, fault] of REFERENCE_CASES) {
    assert.equal(
      [...select("references", config, tableOf(GOOD_REFERENCE, [{}, fault])).selected],
      [1, 0],
      `${Object.keys(config)}`,
    );
  }
});

test("diaCatalog judges sources by their references, and needs them", async () => {
  const changes = [{}, { resolved: true }, { variable: true }, { g_flux: magnitudeToNanojansky(22) }];
  const [sources, references] = [tableOf(GOOD_SOURCE, [{}, {}, {}, {}]), tableOf(GOOD_REFERENCE, changes)];
  assert.equal([...select("diaCatalog", {}, sources, references).selected], [1, 0, 0, 0]);
  const config = { selectGalaxy: true, includeVariable: true, grMax: 5 };
  assert.equal([...select("diaCatalog", config, sources, references).selected], [1, 1, 1, 1]);
  await assertRefused(() => select("diaCatalog", {}, sources), "already matched");
});

test("objectSize finds the stars among more galaxies and some cosmic rays", () => {
  const random = new Random(1);
  const widthOf = (i) => (i < 100 ? random.normal(2, 0.02) : i < 400 ? random.uniform(2.2, 5) : random.uniform(0.6, 1));
  const shapes = Array.from({ length: 420 }, (_, i) => widthOf(i) ** 2).map((square) => ({
    slot_Shape_xx: square,
    slot_Shape_yy: square,
  }));
  const { selected } = select("objectSize", {}, tableOf(GOOD_SOURCE, shapes));
  assert.ok(selected.subarray(0, 100).filter(Boolean).length > 88);
  assert.not(selected.subarray(100).includes(1));
  assert.is(select("objectSize", { signalToNoiseMin: 500 }, tableOf(GOOD_SOURCE, shapes)).sourceCat.numRows, 0);
});

test("a selection says what each cut left, and a misspelt flag is refused", async () => {
  const catalog = tableOf(GOOD_SOURCE, [{}, {}, { base_ClassificationExtendedness_value: 1 }]);
  const selection = select("science", { doFlags: true, doUnresolved: true, "signalToNoise.minimum": 1000 }, catalog);
  assert.equal(explainSelection(selection, "task:selector"), {
    counts: ["2 unresolved", "0 with S/N above 1000"],
    advice: "Lower task:selector.signalToNoise.minimum.",
  });
  await assertRefused(() => select("astrometry", { badFlags: ["base_PsfFlux_flg"] }, catalog), "base_PsfFlux_flag");
});

test("a plugin's selector joins the registry", () => {
  class EvenRowsTask extends SourceSelectorTask {
    cuts() {
      return [{ description: "even", keep: (row) => row % 2 === 0 }];
    }
  }
  sourceSelectors.register("evenRows", EvenRowsTask);
  assert.equal([...select("evenRows", {}, tableOf(GOOD_SOURCE, [{}, {}, {}])).selected], [1, 0, 1]);
});

test.run();

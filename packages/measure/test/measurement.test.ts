import { Random } from "@skyloom/base";
import { mean, standardDeviation } from "@skyloom/numeric";
import { MaskPlane, TabulatedPsf } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import {
  DEFAULT_PLUGINS,
  ForcedMeasurementTask,
  MeasurementPlugin,
  MeasurementTask,
  measurementPlugins,
  SourceDeblendTask,
} from "../src/index.ts";
import { addGaussian, catalogueOf, eachPixel, noiseImage, SIGMA, sourceAt } from "./images.ts";

const WITH_CMODEL = { "plugins.names": [...DEFAULT_PLUGINS, "modelfit_CModel"] };

function imageOf(sources, options = {}) {
  const exposure = noiseImage(options);
  for (const source of sources) addGaussian(exposure, source);
  return exposure;
}

test("a star and a galaxy get their positions, shapes, fluxes and classes", () => {
  const star = { x: 1040.3, y: -9.2, flux: 2e5 };
  const galaxy = { x: 1085.6, y: 35.1, flux: 4e5, xx: 9, yy: 5, xy: 2 };
  const sources = catalogueOf(imageOf([star, galaxy], { x0: 1000, y0: -50 }));
  const [a, b] = [sourceAt(sources, star), sourceAt(sources, galaxy)];
  assertNear(a.base_SdssCentroid_x, star.x, 0.003);
  assertNear(b.base_SdssCentroid_y, galaxy.y, 0.01);
  for (const name of ["PsfFlux", "GaussianFlux", "CircularApertureFlux_12_0"])
    assertNear(a[`base_${name}_instFlux`] / star.flux, 1, 0.003, name);
  assertNear(a.base_CircularApertureFlux_3_0_instFlux / star.flux, 1 - Math.exp(-4.5 / (SIGMA ** 2 + 1 / 12)), 0.003);
  assertNear(a.base_SdssShape_psf_xx, SIGMA ** 2, 0.003);
  assertNear(a.base_PsfFlux_area, 4 * Math.PI * SIGMA ** 2, 0.02);
  for (const axis of ["xx", "yy", "xy"]) assertNear(b[`base_SdssShape_${axis}`], galaxy[axis], 0.03, axis);
  assertNear(b.base_GaussianFlux_instFlux / galaxy.flux, 1, 0.003);
  assert.equal(
    [a, b].map((row) => row.base_ClassificationExtendedness_value),
    [0, 1],
  );
});

test("every error matches the scatter of repeated stars", () => {
  const random = new Random("errors");
  const [side, spacing] = [20, 30];
  const exposure = noiseImage({ width: side * spacing });
  const stars = Array.from({ length: side ** 2 }, (_, i) => ({
    x: spacing * ((i % side) + 0.5) + random.uniform(-1, 1),
    y: spacing * (Math.floor(i / side) + 0.5) + random.uniform(-1, 1),
  }));
  for (const { x, y } of stars) {
    const { x0, y0, size, pixels } = exposure.psf.computeImage(x, y);
    eachPixel({ x0, y0, width: size, height: size }, (i, column, row) => {
      exposure.image[row * exposure.width + column] += 3000 * pixels[i];
    });
  }
  const rows = catalogueOf(exposure).rows();
  assert.is(rows.length, stars.length);
  const truthOf = (row) =>
    stars[side * Math.floor(row.base_SdssCentroid_y / spacing) + Math.floor(row.base_SdssCentroid_x / spacing)];
  const truths = {
    SdssShape_xx: () => SIGMA ** 2,
    SdssShape_xy: () => 0,
    SdssCentroid_x: (row) => truthOf(row).x,
    LocalBackground_instFlux: () => 0,
  };
  for (const name of ["PsfFlux", "GaussianFlux", "CircularApertureFlux_6_0"]) truths[`${name}_instFlux`] = () => 3000;
  for (const [name, truth] of Object.entries(truths)) {
    const pulls = rows.map((row) => (row[`base_${name}`] - truth(row)) / row[`base_${name}Err`]);
    assertNear(standardDeviation(pulls), 1, 0.12, name);
    assertNear(mean(pulls), 0, 0.35, name);
  }
});

test("a blend is a parent with all the light, and children with their own", () => {
  const pair = [
    { x: 60, y: 60, flux: 1e5 },
    { x: 66.3, y: 62, flux: 3e4 },
  ];
  const sources = catalogueOf(imageOf(pair), { idBase: 2n ** 60n });
  assert.equal(
    [...sources.ids("id")],
    [1n, 2n, 3n].map((n) => 2n ** 60n + n),
  );
  assert.equal([...sources.ids("parent")], [0n, 2n ** 60n + 1n, 2n ** 60n + 1n]);
  assert.equal([...sources.numbers("deblend_nChild")], [2, 0, 0]);
  for (const [row, flux] of [1.3e5, 1e5, 3e4].entries())
    assertNear(sources.numbers("base_CircularApertureFlux_17_0_instFlux")[row], flux, 1000);
  assertNear(sourceAt(sources, pair[1]).base_SdssCentroid_x, 66.3, 0.02);
  assertNear(sourceAt(sources, pair[1]).base_PsfFlux_instFlux, 3e4, 200);
});

test("a star on a galaxy is measured without it", () => {
  const star = { x: 72, y: 64.4, flux: 2e4 };
  const sources = catalogueOf(imageOf([{ x: 60, y: 60, flux: 5e5, xx: 50, yy: 30, xy: 15 }, star]));
  assertNear(sourceAt(sources, star).base_PsfFlux_instFlux / star.flux, 1, 0.015);
});

test("a hidden star is found when it is sought, and an elongated galaxy is left whole", () => {
  const hidden = { x: 44.2, y: 41, flux: 1.5e4 };
  const scene = [{ x: 40, y: 40, flux: 1e5 }, hidden, { x: 90, y: 90, flux: 1e4, xx: 7, yy: 2.5 }];
  const singles = (deblend) =>
    catalogueOf(imageOf(scene), { deblend })
      .rows()
      .filter((row) => row.detect_isPrimary);
  assert.is(singles({}).length, 2);
  const found = singles({ hiddenStarThreshold: 5 });
  assert.is(found.length, 3);
  assertNear(found.at(-1).base_PsfFlux_instFlux / hidden.flux, 1, 0.03);
});

test("holes, masks and edges are flagged, and do not spoil the flux", () => {
  const stars = [
    { x: 40, y: 40, flux: 1e5 },
    { x: 90, y: 90, flux: 1e5 },
    { x: 1.5, y: 100, flux: 1e5 },
  ];
  const exposure = imageOf(stars);
  exposure.image[40 * 128 + 41] = Number.NaN;
  exposure.image[90 * 128 + 93] = 0;
  exposure.mask[90 * 128 + 93] = MaskPlane.SAT;
  const sources = catalogueOf(exposure);
  const [holed, masked, cut] = stars.map((star) => sourceAt(sources, star));
  assert.is(sources.numRows, 3);
  for (const row of [holed, masked]) assertNear(row.base_PsfFlux_instFlux, 1e5, 700);
  assertNear(holed.base_CircularApertureFlux_9_0_instFlux, 1e5, 800);
  assertNear(holed.base_SdssCentroid_x, 40, 0.03);
  assert.ok(holed.base_PixelFlags_flag_nodataCenter && !holed.base_PixelFlags_flag_saturated);
  assert.ok(masked.base_PixelFlags_flag_saturated && !masked.base_PixelFlags_flag_saturatedCenter);
  assert.ok(
    cut.base_PixelFlags_flag_edge && cut.base_PsfFlux_flag && cut.base_CircularApertureFlux_3_0_flag_apertureTruncated,
  );
  assert.ok(Number.isNaN(cut.base_CircularApertureFlux_3_0_instFlux));
});

test("columns have docs, units, slots and their old names, even with no rows", () => {
  const sources = catalogueOf(noiseImage());
  assert.is(sources.numRows, 0);
  for (const { name, doc } of sources.columns) assert.ok(doc, name);
  assert.is(sources.schema.find("base_PsfFlux_flux").unit, "count");
  const aliases = {
    slot_CalibFlux_instFlux: "base_CircularApertureFlux_12_0_instFlux",
    slot_PsfFlux_fluxSigma: "base_PsfFlux_instFluxErr",
    slot_PsfShape_xx: "base_SdssShape_psf_xx",
  };
  for (const [alias, name] of Object.entries(aliases)) assert.is(sources.schema.resolve(alias), name);
  assert.is(
    catalogueOf(noiseImage({ psf: TabulatedPsf.gaussian(4) })).aliases.slot_CalibFlux,
    "base_CircularApertureFlux_25_0",
  );
});

test("a registered plugin sees each source alone, and mistakes are named", async () => {
  class PeakPlugin extends MeasurementPlugin {
    columns() {
      return { value: { doc: "The central pixel." } };
    }
    measure({ pixels, x, y }) {
      return {
        [this.getName() === "my_Peak" ? "value" : "valeu"]: pixels.image[Math.round(y) * pixels.width + Math.round(x)],
      };
    }
  }
  for (const name of ["my_Peak", "my_Typo"]) measurementPlugins.register(name, PeakPlugin);
  const exposure = imageOf([
    { x: 60, y: 60, flux: 1e6 },
    { x: 68, y: 60, flux: 1e5 },
  ]);
  const measure = (measurement) => catalogueOf(exposure, { measurement });
  assertNear(
    measure({ "plugins.names": ["my_Peak"] }).numbers("my_Peak_value")[2],
    1e5 / (2 * Math.PI * SIGMA ** 2),
    60,
  );
  await assertRefused(() => measure({ "plugins.names": ["my_Typo"] }), '"valeu"', "value");
  await assertRefused(() => measure({ "slots.modelFlux": "base_GausianFlux" }), "slots.modelFlux", "base_GaussianFlux");
  await assertRefused(() => new SourceDeblendTask().run(exposure.with({ psf: undefined }), []), "no PSF");
});

test("given peaks keep their rows where there is no light", () => {
  const footprints = [{ spans: [60, 55, 70], peaks: [57, 68].map((x) => ({ x, y: 60, significance: 9 })) }];
  const { sources } = new MeasurementTask({ config: WITH_CMODEL }).run(
    new SourceDeblendTask().run(noiseImage(), footprints),
  );
  assert.is(sources.numRows, 3);
  for (const flux of sources.numbers("modelfit_CModel_instFlux")) assertBelow(Math.abs(flux), 300);
});

test("forced fluxes follow the reference through a rotation, in other seeing, and stay negative", () => {
  const galaxy = { xx: 6, yy: 1.5 };
  const seen = (sigma, { xx, yy }) => ({ xx: xx + sigma ** 2, yy: yy + sigma ** 2 });
  const first = imageOf([
    { x: 30, y: 40, flux: 1e5 },
    { x: 37, y: 41, flux: 5e4 },
    { x: 80, y: 90, flux: 2e5, ...seen(SIGMA, galaxy) },
    { x: 90, y: 20, flux: 1e4 },
  ]);
  const all = catalogueOf(first, { measurement: WITH_CMODEL });
  const reference = all.take(
    [...all.numbers("base_SdssCentroid_x").keys()].sort(
      (a, b) => all.numbers("base_SdssCentroid_x")[a] - all.numbers("base_SdssCentroid_x")[b],
    ),
  );
  const singles = reference.filter(reference.flags("detect_isPrimary"));

  const star = seen(2, { xx: 0, yy: 0 });
  const turned = [
    { x: 87, y: 30, flux: 5e4, ...star },
    { x: 86, y: 37, flux: 1e5, ...star },
    { x: 37, y: 80, flux: 1e5, ...seen(2, { xx: 1.5, yy: 6 }) },
    { x: 107, y: 90, flux: -3000, ...star },
  ];
  const second = imageOf(turned, { seed: 2, psf: TabulatedPsf.gaussian(2) });
  const force = (rows) =>
    new ForcedMeasurementTask().run(second, rows, { toPixel: (x, y) => ({ x: 127 - y, y: x }) }).sources;
  assert.equal(force(reference).ids("id"), reference.ids("id"));
  const forced = force(singles);
  for (const row of [0, 1, 3]) assertNear(forced.numbers("base_PsfFlux_instFlux")[row], turned[row].flux, 350);
  assert.equal([...forced.flags("base_PsfFlux_flag")], [0, 0, 0, 0]);
  assertNear(forced.numbers("slot_ModelFlux_instFlux")[2] / singles.numbers("modelfit_CModel_instFlux")[2], 0.5, 0.015);
  assertNear(forced.numbers("modelfit_CModel_instFlux")[0] / forced.numbers("base_PsfFlux_instFlux")[0], 1, 1e-3);
});

test("forced rows that are off the image, or have no position, are flagged", () => {
  const reference = new Table({
    id: [1n, 2n, 3n, 4n],
    slot_Centroid_x: [50, 1e12, Number.NaN, -4],
    slot_Centroid_y: [50, 3, 3, 60],
  });
  const { sources } = new ForcedMeasurementTask().run(noiseImage(), reference);
  for (const flag of ["base_PsfFlux_flag", "base_PixelFlags_flag_offimage"])
    assert.equal([...sources.flags(flag)], [0, 1, 1, 1]);
  assert.is(sources.flags("modelfit_CModel_flag_badReference")[0], 1);
});

test.run();

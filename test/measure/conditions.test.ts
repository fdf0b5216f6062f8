import { catalogueFrame, characterizeFrame, DEFAULT_PLUGINS, frameMeasurementFields } from "@skyloom/measure";
import { madSigma, median } from "@skyloom/numeric";
import { simulateField, simulateFrame } from "@skyloom/simulate";
import { Task } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { runDocExamples } from "#test/doc-examples";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { isClassifiedRightly, matchTruth, shareOf } from "./truth.ts";

const FrameTask = Task.withConfig(frameMeasurementFields());

function observe({
  starCount = 150,
  galaxyCount = 30,
  width = 640,
  magRange = [15, 21],
  config = {},
  edit = () => {},
  ...frameOptions
}) {
  const center = { ra: 40, dec: -10 };
  const objects = simulateField({ seed: 3, center, sizeArcsec: 0.4 * width, starCount, galaxyCount, magRange });
  const frame = simulateFrame({ seed: 3, objects, center, width, height: width, ...frameOptions });
  edit(frame.exposure);
  const { subtasks } = new FrameTask({ config });
  const { exposure, psfStars } = characterizeFrame(subtasks, frame.exposure);
  const { sources } = catalogueFrame(subtasks, exposure, { psfStars });
  const found = matchTruth(frame.sources, sources, 0.2 * Math.max(3, exposure.psf.fwhmPx)).filter(
    ({ row }) => !row.base_PsfFlux_flag,
  );
  const stars = found.filter(({ object, signalToNoise }) => !object.galaxy && signalToNoise > 30);
  return { frame, sources, found, stars, psf: exposure.psf, psfMetadata: subtasks.psf.metadata };
}

/** The stars' fluxes are on one scale, near the true one, and they and the centroids scatter as their errors say. */
function assertSound({ stars }, maxPull = 1.3) {
  const scale = median(stars.map(({ row, instFlux }) => row.base_PsfFlux_instFlux / instFlux));
  assertNear(scale, 0.995, 0.02, "flux scale");
  assertBelow(
    madSigma(
      stars.map(({ row, instFlux }) => (row.base_PsfFlux_instFlux - scale * instFlux) / row.base_PsfFlux_instFluxErr),
    ),
    maxPull,
    "flux pulls",
  );
  assertBelow(
    madSigma(stars.map(({ row, x }) => (row.base_SdssCentroid_x - x) / row.base_SdssCentroid_xErr)),
    maxPull,
    "centroid pulls",
  );
  assertBelow(0.92, shareOf(stars, isClassifiedRightly), "stars called stars");
}

test("undersampled stars", () => assertSound(observe({ seeing: { fwhmPixels: 1.3 } })));

test("very broad seeing", () => {
  const result = observe({
    seeing: { fwhmPixels: 12, variation: 0 },
    starCount: 45,
    galaxyCount: 0,
    width: 1000,
    magRange: [15, 19],
  });
  assertSound(result, 1.6);
  assertNear(result.psf.fwhmPx, 12, 0.2);
});

test("the PSF's order follows the stars, and its reserved stars agree with it", () => {
  assert.is(observe({ seeing: { variation: 0 } }).psfMetadata.get("spatialOrder"), 0);
  const result = observe({ seeing: { variation: 0.3 }, cosmicRayCount: 100 });
  const { psf, frame, sources, psfMetadata } = result;
  assertSound(result);
  assert.is(psfMetadata.get("spatialOrder"), 2);
  assertNear(psfMetadata.get("reservedSizeResidual"), 0, 0.01);
  for (const [x, y] of [
    [320, 320],
    [60, 60],
    [580, 320],
  ])
    assertNear(psf.fwhmAt(x, y) / frame.psfAt(x, y).fwhmPixels, 1.02, 0.04);
  const [candidates, used, reserved] = ["candidate", "used", "reserved"].map((role) =>
    sources.filter(sources.flags(`calib_psf_${role}`)),
  );
  assertNear(reserved.numRows / candidates.numRows, 0.2, 0.02);
  assert.not.ok(used.flags("calib_psf_reserved").includes(1));
});

test("a PSF that is no Moffat: every star has a ghost", () => {
  const edit = ({ image, width }) => {
    for (let i = image.length - 1; i >= width + 2; i--) image[i] = 0.85 * image[i] + 0.15 * image[i - width - 2];
  };
  const bright = observe({ edit, seeing: { variation: 0 } }).stars.filter(({ signalToNoise }) => signalToNoise > 200);
  assertBelow(median(bright.map(({ row }) => row.base_PsfFlux_chi2 / row.base_PsfFlux_npixels)), 1.1);
  assertBelow(madSigma(bright.map(({ row, instFlux }) => row.base_PsfFlux_instFlux / instFlux)), 0.005);
});

test("sky that the background model misses stays out of the aperture correction", () => {
  const edit = ({ image, width }) => {
    for (let i = 0; i < image.length; i++) image[i] += 12 * Math.cos((2 * Math.PI * (i % width)) / width);
  };
  const { stars } = observe({ edit, config: { "background.binSize": 640 }, seeing: { variation: 0 } });
  for (const { row } of stars) assertNear(row.base_PsfFlux_apCorr, 1, 0.015);
});

test("a crowded field", () => {
  const result = observe({ starCount: 1200, galaxyCount: 0, width: 512 });
  assertBelow(0.88, result.found.length / result.frame.sources.length, "share found");
  assertSound(result, 1.6);
});

test("a few stars among many galaxies, whose model fluxes are right", () => {
  const config = { "measurement.plugins.names": [...DEFAULT_PLUGINS, "modelfit_CModel"] };
  const { psf, found } = observe({ starCount: 8, galaxyCount: 60, seeing: { variation: 0 }, config });
  assertNear(psf.fwhmPx, 3.31, 0.06);
  const galaxies = found.filter(({ object, signalToNoise }) => object.galaxy && signalToNoise > 15);
  assertNear(median(galaxies.map(({ row, instFlux }) => row.modelfit_CModel_instFlux / instFlux)), 1, 0.04);
  assertBelow(0.9, shareOf(galaxies, isClassifiedRightly));
});

test("a frame with no stars is refused, unless a width is given", async () => {
  const empty = { starCount: 0, galaxyCount: 0, width: 200, cosmicRayCount: 10 };
  await assertRefused(() => observe(empty), "no star to fit a PSF to", "psf.fallbackFwhm");
  assertNear(observe({ ...empty, config: { "psf.fallbackFwhm": 4 } }).psf.fwhmPx, 4, 0.01);
});

test("the manual's example measures its star", () =>
  assert.match(runDocExamples("docs/measurement.md"), "40.3 60.7 50000"));

test.run();

import { MaskPlane, psfFromJson } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertNear } from "#test/near";
import { sumInCircle } from "#test/sum-in-circle";
import { noiselessCalexp, trueCalexp } from "#test/true-calexp";
import { assembleCoadd } from "../src/assemble/assemble.ts";
import { coarsen } from "../src/warp/coarse-warp.ts";
import { warpExposure } from "../src/warp/warp.ts";
import { center, fluxOf, psfFlux, starGrid, targetOf } from "./fixture.ts";

const target = targetOf(300);
const objects = starGrid(6, 18, (index) => 13 + (index * 7) / 36);
const trail = { x: 170, y: 190, angleDeg: 20, peakCounts: 150 };
const positionOf = (star) => target.wcs.skyToPixel(star.ra, star.dec);
const countOf = ({ mask }, bits) => mask.filter((pixel) => pixel & bits).length;

function frameOptions(seed, fwhmPixels, changes = {}) {
  const seeing = { fwhmPixels, beta: 3 };
  return { seed, center, objects, width: 360, height: 360, rotationDeg: 3 * seed, seeing, ...changes };
}

function coaddOf(frames, artefactSigma: number | null = 5) {
  const readers = frames
    .map((frame) => warpExposure(frame, target))
    .map((warp) => ({ read: async () => warp, readCoarse: async () => coarsen(warp) }));
  const badBits = MaskPlane.BAD | MaskPlane.SAT;
  return assembleCoadd(readers, { box: target.box, badBits, artefactSigma: artefactSigma ?? undefined });
}

test("stars are not clipped, however the seeing differs, and the coadd's PSF fits them", async () => {
  for (const seeings of [
    [2.2, 6],
    [2.2, 5, 5, 5],
    [2.5, 2.5, 2.5, 6.5],
  ]) {
    const { coadd } = await coaddOf(seeings.map((fwhm, seed) => trueCalexp(frameOptions(seed, fwhm))));
    assert.is(countOf(coadd, MaskPlane.CLIPPED), 0, `seeing ${seeings}`);
    for (const star of objects.slice(0, 10)) assertNear(psfFlux(coadd, positionOf(star)) / fluxOf(star), 1, 0.005);
  }
});

test("a trail in one visit is gone, even from a stack of two, and stars under it keep their flux", async () => {
  for (const seeings of [
    [3, 4],
    [3.5, 2.8, 4.2, 3.1],
  ]) {
    const framesWith = (trails) =>
      seeings.map((fwhm, seed) => trueCalexp(frameOptions(seed, fwhm, seed === 0 ? { trails } : {})));
    const { coadd, contributions } = await coaddOf(framesWith([trail]));
    const { coadd: unclipped } = await coaddOf(framesWith([trail]), null);
    const { coadd: clean } = await coaddOf(framesWith([]));
    const excessOf = ({ image }) => image.reduce((sum, value, i) => sum + value - clean.image[i], 0);
    assert.ok(Math.abs(excessOf(coadd)) < 0.03 * excessOf(unclipped), `${excessOf(coadd) / excessOf(unclipped)}`);
    assert.equal(
      contributions.map(({ clippedPixels }) => clippedPixels > 0),
      seeings.map((_, index) => index === 0),
    );
    const crossed = objects.filter(
      (star) => coadd.psf.inputsAt(positionOf(star).x, positionOf(star).y).length < seeings.length,
    );
    assert.ok(crossed.length >= 2);
    for (const star of crossed) {
      const error = Math.sqrt(sumInCircle(coadd, positionOf(star), 5).variance);
      assertNear(psfFlux(coadd, positionOf(star)), fluxOf(star), 3 * error + 0.003 * fluxOf(star));
    }
  }
});

test("a shadow in one visit is left out, and is not held against the other", async () => {
  const frames = [0, 1].map((seed) => trueCalexp(frameOptions(seed, 3, { objects: [], rotationDeg: 0 })));
  for (let y = 100; y < 140; y++) frames[1].image.fill(-60, y * 360 + 100, y * 360 + 140);
  const { coadd, contributions } = await coaddOf(frames);
  assert.equal(
    contributions.map(({ clippedPixels }) => clippedPixels >= 1600),
    [false, true],
  );
  const { sum, variance } = sumInCircle(coadd, { x: 1090, y: 20 }, 30);
  assertNear(sum, 0, 3 * Math.sqrt(variance));
});

test("frames count by their noise once calibrated, and the variance follows", async () => {
  const frames = [28.5, 27.75].map((zeroPoint, seed) => trueCalexp(frameOptions(seed, 3, { objects: [], zeroPoint })));
  const { coadd, contributions } = await coaddOf(frames);
  const [deep, shallow] = contributions.map(({ weight }) => weight);
  assertNear(deep / shallow, 10 ** 0.6, 1e-3);
  assertNear(coadd.variance[45_000] * (deep + shallow), 1, 1e-3);
  assertNear(coadd.photoCalib.zeroPoint, 31.4, 1e-3);
});

test("the PSF follows the frames that cover each point, and survives storage", async () => {
  const half = { width: 200, fieldOfView: { axis: { x: 181, y: 180 }, radiusPixels: 250 }, rotationDeg: 0 };
  const { coadd } = await coaddOf([noiselessCalexp(frameOptions(0, 5)), noiselessCalexp(frameOptions(1, 2.5, half))]);
  const stored = coadd.with({ psf: psfFromJson(JSON.parse(JSON.stringify(coadd.psf))) });
  assert.ok(stored.psf.fwhmAt(1050, 80) < 3.3 && stored.psf.fwhmAt(1250, 80) > 4.8);
  for (const star of objects.filter((star) => Math.abs(positionOf(star).x - 1165) > 12 && star.mag.r < 17)) {
    assertNear(psfFlux(stored, positionOf(star)) / fluxOf(star), 1, 0.005);
  }
  assert.is(countOf(coadd, MaskPlane.SENSOR_EDGE), 300);
});

test("a masked pixel is left out where another frame has a good one, and is kept, marked, where none has", async () => {
  const frames = [0, 1].map((seed) => trueCalexp(frameOptions(seed, 3, { objects: [], rotationDeg: 0 })));
  const spoil = (frame, x, bit, counts) => {
    frame.image[180 * 360 + x] = counts;
    frame.mask[180 * 360 + x] = bit;
  };
  spoil(frames[0], 100, MaskPlane.BAD, 1e4);
  spoil(frames[0], 150, MaskPlane.SAT, 1e4);
  for (const frame of frames) spoil(frame, 200, MaskPlane.BAD, 1e4);
  const { coadd } = await coaddOf(frames, null);
  const at = (x) => 150 * 300 + x - 30;
  const { REJECTED, INEXACT_PSF, SAT, BAD } = MaskPlane;
  assert.equal(
    [100, 150, 200].map((x) => coadd.mask[at(x)]),
    [REJECTED | INEXACT_PSF, REJECTED | INEXACT_PSF | SAT, BAD],
  );
  assert.ok(Math.abs(coadd.image[at(100)]) < 5 * Math.sqrt(coadd.variance[at(100)]));
  assertNear(coadd.variance[at(100)] / coadd.variance[at(90)], 2, 0.01);
  assertNear(coadd.image[at(200)] / frames[0].photoCalib.calibrationMean, 1e4, 10);
});

test.run();

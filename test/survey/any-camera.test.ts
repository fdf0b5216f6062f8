import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "@skyloom/base";
import { encodeFits } from "@skyloom/fits";
import { median, standardDeviation } from "@skyloom/numeric";
import { encircledFraction, referenceCsv, simulateField, simulateScene } from "@skyloom/simulate";
import { Butler, runPipeline } from "skyloom";
import { ingestFrames, ingestRefcat, separationArcsec } from "skyloom/science";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT } from "#test/cli";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";

const SIDE = 320;
const center = { ra: 132.825, dec: 11.8 };
const objects = simulateField({ seed: 1, center, sizeArcsec: 900, starCount: 350, galaxyCount: 0 });
const random = new Random(2);
const fitsBytes = (...hdus) => Buffer.concat([...encodeFits(hdus)]);

/** Whole counts from a detector with a read noise of 5 electrons. */
const readOut = (counts, gain, bias) =>
  Math.min(65_535, Math.round(random.normal(counts + bias, Math.sqrt(counts * gain + 25) / gain)));
const image = (width, height, valueAt) => ({
  width,
  height,
  data: Uint16Array.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width))),
});

async function reduce(files, pipelines, options = {}) {
  const folder = scratchFolder({ ...files, "stars.csv": referenceCsv(objects, { seed: 3, magErr: 0.005 }) });
  const butler = await Butler.create(join(folder, "repo"));
  await ingestFrames(butler, [join(folder, "night")], options);
  await ingestRefcat(butler, join(folder, "stars.csv"));
  for (const pipeline of pipelines) assert.is((await runPipeline(butler, pipeline, { jobs: 1 })).failed, 0);
  return butler;
}

async function assertMatchesTruth(butler, dataId, scene, zeroPointTolerance) {
  const calexp = await butler.get("calexp", dataId);
  const inAperture = encircledFraction(scene.psfAt(SIDE / 2, SIDE / 2), 12);
  assertNear(
    calexp.photoCalib.zeroPoint,
    scene.zeroPoint + 2.5 * Math.log10(inAperture),
    zeroPointTolerance,
    "zero point",
  );
  for (const [x, y] of [
    [10, 10],
    [310, 20],
    [160, 300],
  ]) {
    assertBelow(separationArcsec(calexp.wcs.pixelToSky(x, y), scene.wcs.pixelToSky(x, y)), 0.1, "position");
  }
  const pulls = [...calexp.image.keys()].flatMap((i) =>
    calexp.mask[i] ? [] : [calexp.image[i] / Math.sqrt(calexp.variance[i])],
  );
  assertNear(standardDeviation(pulls), 1, 0.06, "noise over its prediction");
}

test("an amateur's night: no WCS, gain or bias frames, with types told by folder", async () => {
  const scene = simulateScene({
    seed: 4,
    objects,
    center,
    width: SIDE,
    height: SIDE,
    pixelScaleArcsec: 1.2,
    rotationDeg: 137,
    mirrored: true,
  });
  const vignetting = (x, y) => 1.02 - 2e-6 * ((x - 160) ** 2 + (y - 160) ** 2);
  const current = (x, y) => ((x * 31 + y * 17) % 997 === 0 ? 40 : 0.1);
  let minute = 10;
  const take = (name, EXPOSURE, lightAt) => {
    const header = {
      "DATE-OBS": `2024-03-05T21:${minute++}:00.123`,
      EXPOSURE,
      FILTER: "Sloan r'",
      GAIN: 120,
      XPIXSZ: 7.5,
      FOCALLEN: 1300,
    };
    const pointing = { OBJCTRA: "08 51 24", OBJCTDEC: "+11 46 30" };
    const pixels = image(SIDE, SIDE, (x, y) =>
      readOut(lightAt(x, y) * vignetting(x, y) + EXPOSURE * current(x, y), 0.8, 700),
    );
    return [`night/${name}_${minute}.fit`, fitsBytes({ header: { ...header, ...pointing }, image: pixels })];
  };
  const calibrations = [1, 2, 3].flatMap(() => [
    take("Darks/img", 60, () => 0),
    take("Flats/img", 2, () => 25_000),
    take("DarkFlats/img", 2, () => 0),
  ]);
  const light = take("M67/img", 60, (x, y) => scene.image[y * SIDE + x]);
  const butler = await reduce(Object.fromEntries([...calibrations, light]), ["calibs", "process-ccd"]);
  await assertMatchesTruth(butler, { band: "r" }, scene, 0.02);
  assertNear((await butler.get("calexp.metadata", { band: "r" })).gain, 0.8, 0.03);
  await butler.close();
});

test("a mosaic whose amplifiers are extensions, with their own levels, gains and directions", async () => {
  const half = SIDE / 2;
  const scenes = [-1, 1].map((side) =>
    simulateScene({
      seed: 5,
      objects,
      center: { ...center, dec: 11.8 + side * 0.06 },
      width: SIDE,
      height: SIDE,
      pixelScaleArcsec: 1.2,
      pointingErrorArcsec: 20,
    }),
  );
  const extensions = scenes.flatMap((scene, ccd) =>
    [0, 1].map((amplifier) => {
      const [GAIN, column] = [2 + amplifier, (x) => (amplifier ? SIDE - 1 - x : x)];
      const sections = { DATASEC: `[1:${half},1:${SIDE}]`, BIASSEC: `[${half + 3}:${half + 24},1:${SIDE}]` };
      const placement = { CCDNAME: `ccd${ccd + 1}`, CCDSEC: `[${column(0) + 1}:${column(half - 1) + 1},1:${SIDE}]` };
      const valueAt = (x, y) =>
        readOut(x < half ? scene.image[y * SIDE + column(x)] : 0, GAIN, 900 + 300 * amplifier + y / 20);
      return {
        header: { ...sections, ...placement, GAIN, ...(amplifier ? {} : scene.headerWcs.toHeader()) },
        image: image(half + 24, SIDE, valueAt),
      };
    }),
  );
  const primary = { header: { INSTRUME: "Mosaic", OBSTYPE: "object", "MJD-OBS": 60_000.2, EXPTIME: 30, FILTER: "r" } };
  const butler = await reduce({ "night/obj001.fits": fitsBytes(primary, ...extensions) }, ["process-ccd"]);
  for (const [ccd, scene] of scenes.entries()) await assertMatchesTruth(butler, { detector: ccd + 1 }, scene, 0.01);
  await butler.close();
});

test("the instrument page's example is a sound instrument file", async () => {
  const [, text] = /```yaml file=backyard.yaml\n(.*?)```/s.exec(
    readFileSync(join(ROOT, "docs/instruments.md"), "utf8"),
  );
  const frame = fitsBytes({
    header: { WHEELPOS: 2, OBJECT: "Panel" },
    image: { width: 2112, height: 2048, data: new Uint8Array(2112 * 2048) },
  });
  const folder = scratchFolder({ "backyard.yaml": text, "a.fits": frame });
  const butler = await Butler.create(join(folder, "repo"));
  const { frames } = await ingestFrames(butler, [join(folder, "a.fits")], {
    instrument: join(folder, "backyard.yaml"),
  });
  assert.equal([frames[0].instrument, frames[0].type, frames[0].band], ["backyard", "flat", "V"]);
  await butler.close();
});

needing(
  test,
  hasData("decam-cutouts"),
  "decam-cutouts",
)("DECam's cut-outs become calexps with their given zero points", async () => {
  const frames = Object.entries(JSON.parse(readFileSync(dataPath("decam-cutouts", "expected.json"), "utf8")).frames);
  const folder = scratchFolder({
    "log.csv": `file,zeroPoint\n${frames.map(([file, { zeroPoint }]) => `${file},${zeroPoint}`).join("\n")}`,
  });
  const butler = await Butler.create(join(folder, "repo"));
  const ingested = await ingestFrames(butler, [dataPath("decam-cutouts")], { observingLog: join(folder, "log.csv") });
  assert.is((await runPipeline(butler, "precalibrated", { jobs: 1 })).executed, 8);
  for (const [file, { band, zeroPoint, sky, fwhmPixels, forced }] of frames) {
    const calexp = await butler.get("calexp", {
      visit: ingested.frames.find(({ path }) => path.endsWith(file)).exposure,
    });
    const { x, y } = calexp.wcs.skyToPixel(244.7797318439317, 12.072320740223986);
    assertBelow(Math.hypot(x - forced[0].x, y - forced[0].y), 0.01, file);
    assertNear(calexp.photoCalib.zeroPoint, zeroPoint, 1e-9);
    assertNear(calexp.psf.fwhmPx, fwhmPixels, 0.1, `${file} FWHM`);
    assertNear(calexp.background.level, sky, Math.sqrt(median(calexp.variance)), `${file} sky`);
    assertNear(calexp.visitInfo.observatory.longitudeDeg, -70.81, 0.01);
    assert.is(calexp.band, band);
  }
  await butler.close();
});

test.run();

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { clippedMean, mean, median } from "@skyloom/numeric";
import { instrumentOf, readRawFrame } from "@skyloom/survey";
import { readTextTable } from "@skyloom/table";
import { Butler } from "skyloom";
import { IsrTask, MaskPlane, matchCatalogs, separationArcsec } from "skyloom/science";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, skyloomJson } from "#test/cli";
import { runDocExamples } from "#test/doc-examples";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";

const withData = needing(test, hasData("nickel-ngc6819"), "nickel-ngc6819");
const DATA = dataPath("nickel-ngc6819");
const expected = hasData("nickel-ngc6819") && JSON.parse(readFileSync(join(DATA, "expected.json"), "utf8"));
const BOX = { x0: 300, y0: 300, width: 400, height: 400 };
const APERTURE = "base_CircularApertureFlux_8_0";
const CLUSTER = ["--where", "visit.target_name != 'landolt'"];
const stemOf = (file: string) => file.replace(".fits.gz", "");
const butlers = {};

test.after(() => Promise.all(Object.values(butlers).map((butler) => butler.close())));

withData("the own-data guide works word for word, and infers the camera", async () => {
  const folder = scratchFolder();
  process.env.DATA = DATA;
  const printed = runDocExamples("docs/your-own-data.md", folder);
  const [, gain, readNoise] = /gain: ([\d.]+), readNoise: ([\d.]+)/.exec(printed);
  assertNear(gain, expected.photonTransfer.gainElectronsPerAdu, 0.05);
  assertNear(readNoise / gain, expected.photonTransfer.readNoiseAdu, 0.2);
  assert.match(printed, /base_PsfFlux_mag: \d\d\./);
  butlers.inferred = await Butler.open(join(folder, "repo"));
});

withData("the shipped instrument takes the raw night to calibrated frames", async () => {
  const repo = join(scratchFolder(), "repo");
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, join(DATA, "raw"), "--instrument", "nickel", "--transfer", "direct");
  skyloom("ingest", "refcat", repo, join(DATA, "refcat.csv"));
  assert.is(skyloomJson("run", repo, "calibs", "-j", "1").executed, 4);
  assert.is(skyloomJson("run", repo, "process-ccd", "-j", "1", ...CLUSTER).executed, 8);
  butlers.shipped = await Butler.open(repo);
});

/** A frame's isolated, unflagged stars, with their magnitudes in the radius-8 aperture for a zero point of 0. */
async function apertureStars(butler, visit: string) {
  const all = await butler.get("src", { visit });
  const flags = ["saturated", "edge", "bad"].map((name) => all.flags(`base_PixelFlags_flag_${name}`));
  const [isPrimary, flux] = [all.flags("detect_isPrimary"), all.numbers(`${APERTURE}_instFlux`)];
  const stars = all.filter((row) => isPrimary[row] === 1 && flux[row] > 0 && flags.every((flag) => !flag[row]));
  const mag = stars.numbers(`${APERTURE}_instFlux`).map((counts) => -2.5 * Math.log10(counts));
  return { ra: stars.numbers("coord_ra"), dec: stars.numbers("coord_dec"), mag };
}

function pairsOf(a, b) {
  const { first, second } = matchCatalogs(a, b, 1);
  return [...first].map((i, n) => [i, second[n]]);
}

/** The same stars, on the zero point that the catalogue gives for that aperture. */
async function calibratedStars(butler, visit: string, band: string) {
  const [stars, catalogue] = [await apertureStars(butler, visit), await readTextTable(join(DATA, "refcat.csv"))];
  const [references, g] = [catalogue.numbers(band), catalogue.numbers("G")];
  const pairs = pairsOf(stars, { ra: catalogue.numbers("ra"), dec: catalogue.numbers("dec") }).filter(
    ([, j]) => g[j] < 17,
  );
  const zeroPoint = clippedMean(pairs.map(([i, j]) => references[j] - stars.mag[i])).mean;
  const magOfId = new Map(pairs.map(([i, j]) => [catalogue.strings("id")[j], stars.mag[i] + zeroPoint]));
  return { ...stars, mag: stars.mag.map((mag) => mag + zeroPoint), zeroPoint, magOfId };
}

function forBothInstruments(name: string, check) {
  for (const kind of ["inferred", "shipped"]) withData(`${name} (${kind} instrument)`, () => check(butlers[kind]));
}

forBothInstruments("ISR agrees with ccdproc's, and finds the bad columns", async (butler) => {
  for (const [file, { band }] of Object.entries(expected.frames)) {
    const calexp = await butler.get("calexp", { visit: stemOf(file) });
    calexp.background.addTo(calexp);
    const normalization = median((await butler.get("flat", { band })).cutout(BOX).image);
    assertNear((mean(calexp.cutout(BOX).image) * normalization) / expected.isr.science[file].boxMean, 1, 0.01, file);
    for (const x of [255, 256, 783, 784, 1002]) assert.ok(calexp.mask[500 * 1024 + x] & MaskPlane.BAD, `column ${x}`);
  }
});

forBothInstruments("astrometry recovers from a pointing 104 arcsec off", async (butler) => {
  for (const [file, { band, pixelToSky }] of Object.entries(expected.frames)) {
    const dataId = { visit: stemOf(file) };
    const [wcs, matches] = [await butler.get("calexp.wcs", dataId), await butler.get("astrometryMatches", dataId)];
    assertBelow(median(matches.numbers("separationMas")), band === "V" ? 60 : 80, `${file} residual`);
    for (const [x, y, ra, dec] of pixelToSky)
      assertBelow(separationArcsec(wcs.pixelToSky(x, y), { ra, dec }), 0.3, file);
  }
});

forBothInstruments("zero points agree with Source Extractor's", async (butler) => {
  for (const [file, { band, sourceExtractor }] of Object.entries(expected.frames)) {
    const { zeroPoint } = await calibratedStars(butler, stemOf(file), band);
    assertNear(zeroPoint, sourceExtractor.zeroPointRadius8, band === "V" ? 0.05 : 0.1, `${file} in radius 8`);
    const total = (await butler.get("calexp.photoCalib", { visit: stemOf(file) })).zeroPoint;
    assertNear(total, sourceExtractor.zeroPointRadius8 + (band === "V" ? 0.15 : 0.3), 0.1, `${file} in total`);
  }
});

forBothInstruments("bright stars repeat, and the red clump is in its place", async (butler) => {
  const [v, again, b] = [
    await calibratedStars(butler, "d3162", "V"),
    await calibratedStars(butler, "d3163", "V"),
    await calibratedStars(butler, "d3166", "B"),
  ];
  const differences = pairsOf(v, again).flatMap(([i, j]) => (v.mag[i] < 16 ? [v.mag[i] - again.mag[j]] : []));
  assertBelow(150, differences.length);
  assertBelow(clippedMean(differences).sigma, 0.01, "repeatability");
  const clump = expected.colourMagnitude.redClump.ids.filter((id) => v.magOfId.has(id) && b.magOfId.has(id));
  assertBelow(5, clump.length);
  assertNear(median(clump.map((id) => v.magOfId.get(id))), 13.14, 0.07, "V");
  assertNear(median(clump.map((id) => b.magOfId.get(id) - v.magOfId.get(id))), 1.14, 0.1, "B-V");
});

withData("the Landolt stars give their zero points", async () => {
  const { shipped } = butlers;
  const settings = ["doAstrometry=false", "measurement.plugins.base_CircularApertureFlux.radii=[12,17,20]"];
  const overrides = settings.flatMap((setting) => ["-c", `processCcd:${setting}`]);
  skyloom(
    "run",
    shipped.root,
    "process-ccd#processCcd",
    "-j",
    "1",
    "--where",
    "visit.target_name = 'landolt'",
    ...overrides,
  );
  for (const [file, { exptime, stars }] of Object.entries(expected.landolt.frames)) {
    const sources = (await shipped.get("icSrc", { visit: stemOf(file) })).rows();
    for (const { name, x, y, landoltMag, zeroPointPerSecond } of stars) {
      const star = sources.find((row) => Math.hypot(row.base_SdssCentroid_x - x, row.base_SdssCentroid_y - y) < 2);
      const flux =
        star.base_CircularApertureFlux_20_0_instFlux - Math.PI * 20 ** 2 * star.base_LocalBackground_instFlux;
      assertNear(landoltMag + 2.5 * Math.log10(flux / exptime), zeroPointPerSecond, 0.03, name);
    }
  }
});

withData("with ccdproc's recipe, ISR gives ccdproc's pixels", async () => {
  const { inferred } = butlers;
  const settings = ["bias", "dark", "flat"].map((label) => `${label}:isr.overscanFit=rowMedian`);
  settings.push("dark:doDenoise=false", "flat:isr.doDark=false", "flat:normalizationSection='[301:700,301:700]'");
  skyloom("run", inferred.root, "calibs", "-j", "1", ...settings.flatMap((setting) => ["-c", setting]));
  const assertPixels = ({ image }, { pixels }, what, scale = 1) => {
    for (const [x, y, value] of pixels)
      assertNear(
        scale * image[y * 1024 + x],
        value,
        Math.max(1e-4 * Math.abs(value), what.includes("flat") ? 0 : 0.01),
        what,
      );
  };
  const [bias, flats] = [
    await inferred.get("bias", {}),
    { V: await inferred.get("flat", { band: "V" }), B: await inferred.get("flat", { band: "B" }) },
  ];
  assertPixels(bias, expected.isr.masterBias, "bias");
  assertPixels(await inferred.get("dark", {}), expected.isr.masterDark30s, "dark", 30);
  for (const band of ["V", "B"]) assertPixels(flats[band], expected.isr[`masterFlat${band}`], `${band} flat`);

  const isr = new IsrTask({ config: { overscanFit: "rowMedian", doInterpolate: false } });
  for (const [file, science] of Object.entries(expected.isr.science)) {
    const { band } = expected.frames[file] ?? expected.landolt.frames[file];
    const raw = await inferred.get("raw", { exposure: stemOf(file) });
    const corrected = isr.run(readRawFrame({ raw }, instrumentOf({})), { bias, flat: flats[band] });
    assertPixels(corrected, science, file);
    assertNear(mean(corrected.cutout(BOX).image), science.boxMean, Math.max(0.01, 1e-4 * science.boxMean), file);
  }
});

test.run();

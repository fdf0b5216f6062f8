import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { readTableFile } from "@skyloom/fits";
import { clippedMean, median } from "@skyloom/numeric";
import { Butler } from "skyloom";
import { matchCatalogs, separationArcsec } from "skyloom/science";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasCommand, hasData, hasPython, needing } from "#test/needs";
import { askPython } from "#test/python";
import { scratchFolder } from "#test/scratch";

const withData = needing(test, hasData("sdss-stripe82"), "sdss-stripe82");
const sdss = (...parts: string[]) => dataPath("sdss-stripe82", ...parts);
const NIGHT_OF_RUN = { 4192: 20031018, 6377: 20060919 };
const ONE_FRAME = { band: "r", day_obs: NIGHT_OF_RUN[4192] };

const repo = join(scratchFolder(), "repo");
let expected = {};
let frames = [];

async function readFrame(butler, name, facts) {
  const dataId = { band: facts.band, day_obs: NIGHT_OF_RUN[facts.run] };
  const all = await butler.get("src", dataId);
  const rubin = await readTableFile(sdss("lsst-processCcd", name.replace("fpC", "src").replace(".fit.gz", ".csv")));
  return {
    ...facts,
    name,
    calexp: await butler.get("calexp", dataId),
    astrometryMatches: await butler.get("astrometryMatches", dataId),
    all: all.rows(),
    primary: all.filter(all.flags("detect_isPrimary")),
    rubin: rubin.rows(),
  };
}

const signalToNoise = (source) => source.base_PsfFlux_instFlux / source.base_PsfFlux_instFluxErr;
const isBrightStar = (source) =>
  signalToNoise(source) > 50 &&
  source.base_ClassificationExtendedness_value === 0 &&
  !source.base_PixelFlags_flag_saturated;

/** Each of Rubin's sources with the nearest of ours. */
function beside(rubinSources, ourSources) {
  return rubinSources.map((theirs) => {
    const distances = ourSources.map((ours) =>
      Math.hypot(
        ours.base_SdssCentroid_x - theirs.base_SdssCentroid_x,
        ours.base_SdssCentroid_y - theirs.base_SdssCentroid_y,
      ),
    );
    const distancePx = Math.min(...distances);
    return { theirs, ours: ourSources[distances.indexOf(distancePx)], distancePx };
  });
}

/** Checks one figure on all six frames, and prints it if SKYLOOM_TEST_FIGURES is set. */
function eachFrame(what, figureOf, check) {
  const figures = frames.map(figureOf);
  if (process.env.SKYLOOM_TEST_FIGURES) console.log(what, figures.map((figure) => figure.toFixed(4)).join(" "));
  assert.is(figures.length, 6);
  for (const [i, figure] of figures.entries()) check(figure, `${frames[i].name}, ${what}:`);
}
const below = (limit) => (figure, what) => assertBelow(Math.abs(figure), limit, what);

withData("four commands take six raw frames to calibrated sources", async () => {
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, sdss("frames"), "--instrument", "sdss");
  skyloom("ingest", "refcat", repo, sdss("refcat.csv"));
  const { executed, failed } = skyloomJson("run", repo, "process-ccd", "-j", "2");
  assert.equal({ executed, failed }, { executed: 12, failed: 0 });

  expected = JSON.parse(readFileSync(sdss("expected.json"), "utf8"));
  const butler = await Butler.open(repo);
  frames = await Promise.all(Object.entries(expected.frames).map(([name, facts]) => readFrame(butler, name, facts)));
  await butler.close();
});

withData("zero points agree with the survey's, and between its two runs", () => {
  eachFrame(
    "zero point less published",
    ({ calexp, published }) => calexp.photoCalib.zeroPoint - published.zeroPoint,
    below(0.04),
  );
  const zeroPointOf = (band, run) =>
    frames.find((frame) => frame.band === band && frame.run === run).calexp.photoCalib.zeroPoint;
  eachFrame(
    "difference of the runs less Rubin's",
    ({ band }) =>
      zeroPointOf(band, 4192) - zeroPointOf(band, 6377) - expected.twoEpochs.bands[band].zeroPoint4192Minus6377,
    below(0.02),
  );
  const printed = JSON.parse(skyloom("get", repo, "calexp.photoCalib", "band=r", `day_obs=${NIGHT_OF_RUN[4192]}`));
  assertNear(printed.zeroPoint, zeroPointOf("r", 4192), 1e-9);
});

withData("PSF magnitudes scatter little about the reference", async () => {
  const stars = await readTableFile(sdss("refcat.csv"));
  const scatterOf = ({ primary, calexp, band, calibrationMagRange: [brightest, faintest] }) => {
    const measured = { ra: primary.numbers("coord_ra"), dec: primary.numbers("coord_dec") };
    const { first, second } = matchCatalogs(measured, { ra: stars.numbers("ra"), dec: stars.numbers("dec") }, 1);
    const residuals = [...first].flatMap((row, i) => {
      const [source, refMag] = [primary.row(row), stars.numbers(band)[second[i]]];
      const isFair =
        refMag > brightest &&
        refMag < faintest &&
        !source.base_PixelFlags_flag_saturatedCenter &&
        !source.base_PixelFlags_flag_edge;
      return isFair ? [calexp.photoCalib.zeroPoint - 2.5 * Math.log10(source.base_PsfFlux_instFlux) - refMag] : [];
    });
    assert.ok(residuals.length > 35);
    return clippedMean(residuals).sigma;
  };
  eachFrame("PSF magnitude scatter", scatterOf, below(0.025));
});

withData("the WCS fits the catalogue, and agrees with the survey's", () => {
  eachFrame(
    "median residual in mas, outliers included",
    ({ astrometryMatches }) => median(astrometryMatches.numbers("separationMas")),
    below(40),
  );
  const worstMiss = ({ calexp, published }) =>
    Math.max(
      ...published.pixelToSky.map(([x, y, ra, dec]) => separationArcsec(calexp.wcs.pixelToSky(x, y), { ra, dec })),
    );
  eachFrame("arcsec from the published WCS", worstMiss, below(0.25));
});

withData("the sky, sources, centroids and aperture fluxes agree with the survey's and Rubin's", () => {
  eachFrame("sky less published", ({ calexp, published }) => calexp.background.level - published.skyCounts, below(1));
  const shareMissed = ({ rubin, all }) => {
    const pairs = beside(
      rubin.filter((source) => signalToNoise(source) > 10),
      all,
    );
    return pairs.filter(({ distancePx }) => !(distancePx <= 2)).length / pairs.length;
  };
  eachFrame("share of Rubin's sources missed", shareMissed, below(0.05));
  const brightStars = ({ rubin, all }) => beside(rubin.filter(isBrightStar), all);
  eachFrame(
    "centroid distance in pixels",
    (frame) => median(brightStars(frame).map(({ distancePx }) => distancePx)),
    below(0.06),
  );
  const flux = "base_CircularApertureFlux_6_0_instFlux";
  eachFrame(
    "aperture flux over Rubin's, less 1",
    (frame) => median(brightStars(frame).map(({ ours, theirs }) => ours[flux] / theirs[flux])) - 1,
    below(0.01),
  );
});

needing(
  test,
  hasData("sdss-stripe82") && hasPython("astropy") && hasCommand("fitsverify"),
  "sdss-stripe82, astropy and fitsverify",
)("astropy opens every calexp and agrees with its WCS, and fitsverify finds no error", () => {
  const datasets = skyloomJson("query", "datasets", repo, "calexp");
  const pixels = frames[0].published.pixelToSky.map(([x, y]) => [x, y]);
  const opened = askPython(
    `from astropy.io import fits; from astropy.wcs import WCS
answer = [{"shapes": [f[name].data.shape for name in ("IMAGE", "MASK", "VARIANCE")],
           "sky": WCS(f["IMAGE"].header).all_pix2world(given["pixels"], 0).tolist()} for f in map(fits.open, given["paths"])]`,
    { pixels, paths: datasets.map(({ path }) => path) },
  );
  assert.is(opened.length, 6);
  for (const [i, { path, dataId }] of datasets.entries()) {
    const { calexp } = frames.find(({ band, run }) => band === dataId.band && NIGHT_OF_RUN[run] === dataId.day_obs);
    assert.equal(opened[i].shapes, new Array(3).fill([1489, 2048]));
    for (const [p, [ra, dec]] of opened[i].sky.entries())
      assertBelow(separationArcsec(calexp.wcs.pixelToSky(...pixels[p]), { ra, dec }), 1e-3);
    assert.match(spawnSync("fitsverify", [path], { encoding: "utf8" }).stdout, " and 0 error(s)");
  }
});

withData("a second run executes nothing, and a photoCal setting redoes photoCal only", () => {
  const executed = (...options) => {
    const { tasks } = skyloomJson("run", repo, "process-ccd", ...options);
    return [tasks.processCcd.executed, tasks.photoCal.executed];
  };
  assert.equal(executed(), [0, 0]);
  assert.equal(executed("-c", "photoCal:nSigma=2.5"), [0, 6]);
  assert.equal(executed(), [0, 0]);
});

function assertFails(status, args, ...patterns) {
  const result = trySkyloom(args);
  const output = result.stdout + result.stderr;
  assert.is(result.status, status, output);
  for (const pattern of patterns) assert.match(output, pattern, `${pattern} is not in: ${output}`);
  assert.not.match(output, /\n\s+at .*:\d+/);
}

const frameFile = () => readFileSync(sdss("frames", "fpC-004192-r4-0300.fit.gz"));

withData("bad frames and a misspelt setting get a clear error, and change nothing", () => {
  const before = skyloomJson("query", "collections", repo);
  const bad = scratchFolder({
    "cut.fits": gunzipSync(frameFile()).subarray(0, 1_000_000),
    "cut.fit.gz": frameFile().subarray(0, 500_000),
    "notes.fits": "This is not an image.\n".repeat(200),
  });
  const ingest = (name) => ["ingest", "frames", repo, join(bad, name), "--instrument", "sdss"];
  assertFails(2, ingest("cut.fits"), "cut.fits", /truncated|cut short/);
  assertFails(2, ingest("cut.fit.gz"), "cut.fit.gz", /truncated|cut short/);
  assertFails(2, ingest("notes.fits"), "notes.fits", /not a FITS/);
  assertFails(2, ["run", repo, "process-ccd", "-c", "photoCal:nSigam=2"], "nSigam", "nSigma");
  assert.equal(skyloomJson("query", "collections", repo), before);
  skyloom("verify", repo);
});

withData("a cut that leaves no star says which, and where it was set", () => {
  const setting = "sourceSelector.science.signalToNoise.minimum";
  const pipeline = join(scratchFolder(), "night.yaml");
  writeFileSync(pipeline, `imports: [process-ccd]\ntasks:\n  photoCal:\n    config:\n      ${setting}: 100000\n`);
  const where = `band = '${ONE_FRAME.band}' AND day_obs = ${ONE_FRAME.day_obs}`;
  assertFails(
    1,
    ["run", repo, pipeline, "-d", where],
    "no stars left",
    "0 with S/N above 100000",
    `Lower photoCal:${setting}`,
    /set in .*night.yaml:5/,
  );
  skyloom("verify", repo);
});

withData("a reference catalogue that misses the field gets a clear error, and leaves the repo sound", () => {
  const folder = scratchFolder({ "far.csv": "ra,dec,r\n10,20,15\n10.1,20,16\n", "frame.fit.gz": frameFile() });
  const other = join(folder, "repo");
  skyloom("init", other);
  skyloom("ingest", "frames", other, join(folder, "frame.fit.gz"), "--instrument", "sdss");
  skyloom("ingest", "refcat", other, join(folder, "far.csv"));
  assertFails(1, ["run", other, "process-ccd"], "no part of refcat overlaps its field");
  skyloom("verify", other);
  assert.equal(skyloomJson("query", "datasets", other, "raw").length, 1);
});

test.run();

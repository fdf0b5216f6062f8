import { join } from "node:path";
import { clippedMean, mean, median } from "@skyloom/numeric";
import { rawScienceFile, referenceCsv, simulateField, simulateScene } from "@skyloom/simulate";
import { Butler } from "skyloom";
import { separationArcsec } from "skyloom/science";
import { test } from "uvu";
import { skyloom } from "#test/cli";
import { assertBelow, assertNear } from "#test/near";
import { scratchFolder } from "#test/scratch";
import { isClassifiedRightly, matchTruth, shareOf } from "./truth.ts";

const SIZE = 1536;
const SEED = process.env.SKYLOOM_TEST_SEED ?? "1";
const FIELDS = [
  {
    name: "at mid-latitude",
    center: { ra: 150, dec: 30 },
    rotationDeg: 20,
    seeing: { fwhmPixels: 3.2, variation: 0.15 },
  },
  { name: "across RA 0", center: { ra: 0.01, dec: -5 }, mirrored: true, seeing: { fwhmPixels: 2.4, beta: 2.5 } },
  { name: "over the pole", center: { ra: 77, dec: 89.97 }, rotationDeg: 200, seeing: { fwhmPixels: 4.2, beta: 4.5 } },
];

const repo = join(scratchFolder(), "repo");
const scenes = [];

test("raw frames with a varying PSF, distortion, galaxies and cosmic rays run with no config", () => {
  const files = {};
  const everything = FIELDS.flatMap(({ name, ...field }, index) => {
    const seed = `${SEED} ${name}`;
    const objects = simulateField({
      seed,
      center: field.center,
      sizeArcsec: 0.6 * SIZE,
      starCount: 1400,
      galaxyCount: 500,
      magRange: [15, 21],
    });
    const flaws = { distortionPixels: 3, pointingErrorArcsec: 20, cosmicRayCount: 150 };
    scenes.push(simulateScene({ ...field, ...flaws, seed, objects, width: SIZE, height: SIZE }));
    files[`raw/frame${index}.fits`] = rawScienceFile([scenes[index]], { number: index + 1 });
    return objects;
  });
  const numbered = everything.map((object, i) => ({ ...object, id: BigInt(i + 1) }));
  const folder = scratchFolder({ ...files, "refcat.csv": referenceCsv(numbered, { seed: SEED, faintestMag: 19 }) });
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, join(folder, "raw"));
  skyloom("ingest", "refcat", repo, join(folder, "refcat.csv"));
  skyloom("run", repo, "process-ccd", "-j", "1");
});

for (const [index, { name, seeing }] of FIELDS.entries()) {
  test(`magnitudes, positions, classes and errors are right ${name}`, async () => {
    const butler = await Butler.open(repo);
    const dataId = { visit: `frame${index}` };
    const [sources, photoCalib] = [await butler.get("src", dataId), await butler.get("calexp.photoCalib", dataId)];
    await butler.close();

    const found = matchTruth(scenes[index].sources, sources).filter(
      ({ row }) => !row.base_PsfFlux_flag && !row.base_PixelFlags_flag_saturated,
    );
    const stars = found.filter(({ object }) => !object.galaxy);
    const bright = stars.filter(({ signalToNoise }) => signalToNoise > 100);
    const magError = ({ row, object }) =>
      photoCalib.zeroPoint - 2.5 * Math.log10(row.base_PsfFlux_instFlux) - object.mag.r;
    const missMas = ({ row, object }) => 1000 * separationArcsec({ ra: row.coord_ra, dec: row.coord_dec }, object);
    const pullSpread = (group) =>
      clippedMean(
        group.map((star) => (magError(star) * star.signalToNoise) / 1.0857),
        { nSigma: 4 },
      ).sigma;
    // A pair within one FWHM is one source, and lies between the two.
    const isResolved = ({ object, x, y }) =>
      scenes[index].sources.every(
        (other) => other.object === object || Math.hypot(other.x - x, other.y - y) > seeing.fwhmPixels,
      );
    const figures = {
      brightStars: bright.length,
      biasMmag: 1000 * median(bright.map(magError)),
      medianMas: median(bright.map(missMas)),
      rmsMas: Math.sqrt(mean(bright.filter(isResolved).map((star) => missMas(star) ** 2))),
      classified: shareOf(
        found.filter(({ signalToNoise }) => signalToNoise > 10),
        isClassifiedRightly,
      ),
      pulls: pullSpread(stars),
      brightPulls: pullSpread(bright),
    };
    if (process.env.SKYLOOM_TEST_FIGURES) console.log(name, JSON.stringify(figures));
    assertBelow(100, figures.brightStars);
    assertNear(figures.biasMmag, 0, 4, "bias in mmag");
    assertBelow(figures.rmsMas, 15, "position error in mas");
    assertBelow(0.95, figures.classified, "share classified rightly");
    assertNear(figures.pulls, 1, 0.15, "scatter over errors");
    assertNear(figures.brightPulls, 1, 0.15, "scatter over errors of bright stars");
  });
}

test.run();

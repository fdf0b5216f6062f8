import { Random } from "@skyloom/base";
import { readTableFile } from "@skyloom/fits";
import { meanSkyPoint, RAD_PER_DEG, TangentPlane, Wcs } from "@skyloom/sky";
import { Exposure, magnitudeToNanojansky, ReferenceLoader } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dataPath, hasData, needing } from "#test/needs";
import { AstrometryTask, BadAstrometryFit } from "../src/index.ts";
import { starField } from "./star-field.ts";

/** These are slow. Set SKYLOOM_TEST_TRIALS for more. */
const REAL_TRIALS = Number(process.env.SKYLOOM_TEST_TRIALS ?? 20);

/** Asserts that the matcher itself refuses, and gives the log10 of the false alarms of its best guess. */
function refusal(refCat, sourceCat, exposure, trial) {
  const task = new AstrometryTask({ refObjLoader: new ReferenceLoader([refCat]) });
  const isUnrecognised = (error) =>
    error instanceof BadAstrometryFit && /no pattern|too few good sources/.test(error.message);
  assert.throws(() => task.run(sourceCat, exposure), isUnrecognised, `trial ${trial} was accepted`);
  return task.subtasks.matcher.metadata.get("log10FalseAlarms") ?? Number.POSITIVE_INFINITY;
}

/** If the statistic is sound, a number of false alarms below 1 / trials turns up at most about once. */
function assertSound(log10FalseAlarms: number[]) {
  const least = Math.min(...log10FalseAlarms);
  assert.ok(Number.isFinite(least) && least > -Math.log10(log10FalseAlarms.length), `the least was ${least}`);
}

test("200 simulated fields, sparse or clustered, are not recognised in the catalogue of another", () => {
  const random = new Random(1);
  const results = Array.from({ length: 200 }, (_, trial) => {
    const options = {
      detected: [0, random.pick([6, 12, 25, 60])],
      catalogued: [0, random.pick([10, 30, 100])],
      clustered: random.pick([0, 0.5, 0.9]),
      catalogRadiusArcsec: 600,
    };
    const { sourceCat, exposure } = starField(`frame ${trial}`, options);
    return refusal(starField(`catalogue ${trial}`, options).refCat, sourceCat, exposure, trial);
  });
  assertSound(results);
});

async function realCatalogs() {
  const rubinShard = async (path, fluxField) =>
    (await readTableFile(dataPath(path)))
      .select(["coord_ra", "coord_dec", fluxField])
      .rows()
      .map((row) => ({ ra: row.coord_ra / RAD_PER_DEG, dec: row.coord_dec / RAD_PER_DEG, flux: row[fluxField] }));
  const cluster = (await readTableFile(dataPath("nickel-ngc6819/refcat.csv"))).rows();
  return [
    await rubinShard("lsst-refcat-formats/gaia_dr2/189584.fits", "phot_g_mean_flux"),
    await rubinShard("lsst-refcat-formats/sdss-version1/903285.fits", "r_flux"),
    cluster.map(({ ra, dec, G }) => ({ ra, dec, flux: magnitudeToNanojansky(G) })),
  ];
}

/** The stars, turned by a random angle and put down near another place. */
function movedOnto(center, stars, random) {
  const [from, to] = [new TangentPlane(meanSkyPoint(stars)), new TangentPlane(center)];
  const angle = random.uniform(0, 2 * Math.PI);
  const [cos, sin, east, north] = [Math.cos(angle), Math.sin(angle), random.normal(0, 0.02), random.normal(0, 0.02)];
  return Table.fromRows(
    stars.map((star, id) => {
      const { xi, eta } = from.project(star);
      const { ra, dec } = to.deproject(east + cos * xi - sin * eta, north + sin * xi + cos * eta);
      return { id, coord_ra: ra, coord_dec: dec, r_flux: star.flux, resolved: false };
    }),
  );
}

const SETS = ["sdss-stripe82", "lsst-refcat-formats", "nickel-ngc6819"];
needing(
  test,
  SETS.every(hasData),
  SETS.join(", "),
)("real catalogues moved onto real SDSS frames give no solution", async () => {
  const aliases = { slot_Centroid: "base_SdssCentroid", slot_PsfFlux: "base_PsfFlux" };
  const readSources = async (name) =>
    (await readTableFile(dataPath(`sdss-stripe82/lsst-processCcd/src-${name}.csv`))).withColumns({}, { aliases });
  const frames = await Promise.all(["004192-g4-0300", "006377-g4-0399", "004192-r4-0300"].map(readSources));
  const center = { ra: 351.648, dec: 0.104 };
  const wcs = Wcs.fromPointing({ center, pixel: { x: 1024, y: 744 }, pixelScaleArcsec: 0.396 });
  const exposure = new Exposure({ width: 2048, height: 1489, wcs });
  const catalogs = await realCatalogs();
  const results = Array.from({ length: REAL_TRIALS }, (_, trial) => {
    const random = new Random(trial);
    return refusal(movedOnto(center, random.pick(catalogs), random), random.pick(frames), exposure, trial);
  });
  assertSound(results);
});

test.run();

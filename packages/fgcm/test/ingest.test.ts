import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createLogger, Random } from "@skyloom/base";
import { readTableFile, writeTableFile } from "@skyloom/fits";
import { Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { scoreSurvey } from "#test/survey-score";
import { readSurvey } from "../src/ingest/read-survey.ts";
import { readSurveyConfig } from "../src/ingest/survey-config.ts";
import { calibrate } from "./support/calibrate.ts";

const withData = needing(test, hasData("survey-small"), "SKYLOOM_TEST_DATA");

const FILES = {
  "survey.yml": "obsFile: obs.csv\nexposureFile: exposures.csv\nccdOffsetFile: ccds.csv\nlatitude: -30\n",
  "exposures.csv":
    "EXPNUM,FILTERNAME,MJD,EXPTIME,TELRA,TELDEC,TELHA,PMB,SEEING\n8,r,60000.2,30,10,-30,0,780,1\n7,g,60000.1,30,10,30,0,780,1\n",
  "ccds.csv": "CCDNUM,DELTA_RA,DELTA_DEC,RA_SIZE,DEC_SIZE,X_SIZE,Y_SIZE\n3,0,0,1,1,100,100\n",
  "obs.csv":
    "FILTERNAME,RA,DEC,MAG,MAGERR,EXPNUM,CCDNUM,X,Y\ng,10,30,-9,0.01,7,3,49.5,49.5\nr,10,-29.75,-8,0.02,8,3,49.5,74.5\n",
};

async function read(path) {
  const messages: string[] = [];
  const config = await readSurveyConfig(path);
  const inputs = await readSurvey(
    config,
    createLogger((_, message) => messages.push(message)),
  );
  return { config, inputs, messages: messages.join("\n") };
}

/** Reads `FILES` with one piece of one file replaced. */
function readChanged(name, piece, replacement) {
  return read(join(scratchFolder({ ...FILES, [name]: FILES[name].replace(piece, replacement) }), "survey.yml"));
}

const readWithKeys = (keys) => readChanged("survey.yml", /$/, keys);

test("reads a survey from text tables", async () => {
  const { inputs, messages } = await readWithKeys("");
  assert.equal([...inputs.visits.numbers("visit")], [7, 8]);
  assertNear(inputs.visits.numbers("secZenith")[0], 2, 1e-9);
  assert.equal(
    ["frame", "u", "v", "instMag"].map((name) => [...inputs.observations.numbers(name)]),
    [
      [0, 1],
      [0, 0],
      [0, 0.5],
      [-9, -8],
    ],
  );
  assert.is(messages, "");
});

test("maps fgcm's keys to settings, and names those it does not use", async () => {
  const { config } = await readWithKeys(
    "bands: [g, r]\nextraBands: [r]\nexpGrayPhotometricCut: [-0.05, -0.03]\nexpGrayHighCutDict: {g: 0.2}\nwashMJDs: [5]\ncoatingMJDs: [9]\n" +
      "starColorCuts: [[g, r, -0.25, 2.25], 'g, r, 0, 1']\nreferenceBand: r\ndensNSide: 64\nmatchNSide: 1024\nsite: subaru\nnCore: 4\nepochMJD: [3]\n",
  );
  assert.equal(JSON.parse(JSON.stringify(config.taskSettings)), {
    FgcmMakeLutTask: { site: "subaru" },
    FgcmBuildStarsTask: { matchNside: 1024, densityCutNside: 64, primaryBands: ["r"] },
    FgcmFitCycleTask: {
      washMJDs: [5, 9],
      fitBands: ["g"],
      expGrayPhotometricCut: { g: -0.05, r: -0.03 },
      expGrayHighCut: { g: 0.2 },
      starColorCuts: [
        { blue: "g", red: "r", min: -0.25, max: 2.25 },
        { blue: "g", red: "r", min: 0, max: 1 },
      ],
    },
  });
  assert.equal(config.unusedKeys, ["nCore", "epochMJD"]);
  assert.match(config.likelySlips.join(), /survey.yml:17: epochMJD is not used. Did you mean epochMJDs\?/);
});

test("refuses what cannot be right, and says where", async () => {
  await assertRefused(() => readChanged("survey.yml", "obsFile", "obs"), "obsFile is missing");
  await assertRefused(() => readChanged("survey.yml", "-30", "south"), "survey.yml:4", "latitude must be a number");
  await assertRefused(() => readChanged("survey.yml", "-30", "-80"), "below the horizon: 7");
  await assertRefused(() => readWithKeys("expField: VISIT\n"), "exposures.csv", "no column VISIT", "expField");
  await assertRefused(() => readWithKeys("bands: [y]\n"), "no exposure can be used");
  await assertRefused(
    () => readWithKeys("atmosphereTableName: fgcm_atm_subaru3.fits\n"),
    "does not exist",
    "subaru, rubin",
  );
  await assertRefused(() => readWithKeys("referenceFile: obs.csv\n"), "column MAG has 1 values");
  await assertRefused(() => readChanged("exposures.csv", "\n7,", "\n8,"), "EXPNUM 8 is in more than one row");
  await assertRefused(() => readChanged("exposures.csv", "60000.1", "2460000.6"), "Julian dates");
  await assertRefused(() => readChanged("obs.csv", "\nr,", "\ng,"), "row 2", 'exposure 8 in "r"');
  await assertRefused(() => readChanged("obs.csv", ",8,3,", ",8,4,"), "CCD 4");
  await assertRefused(() => readChanged("obs.csv", "74.5", "745"), "X_SIZE");
  await assertRefused(() => readChanged("obs.csv", /0\.0\d/g, "0"), "no observation can be used");
});

withData(
  "other names, numbers, order and place, no X and Y, bad rows and the built-in atmosphere do no harm",
  async () => {
    const folder = scratchFolder();
    const random = new Random(3);
    const renamed = { ra: (ra) => (ra + 320) % 360, visit: (id) => 9e12 - 7 * id, detector: (id) => 10 * id };
    const changes = {
      RA: ["ra", renamed.ra],
      TELRA: ["telra", renamed.ra],
      EXPNUM: ["visit", renamed.visit],
      CCDNUM: ["chip", renamed.detector],
      MAG: ["mag", (mag, row) => (row % 200 === 0 ? Number.NaN : mag)],
    };
    const rewrite = async (name, keep = (_row) => true) => {
      const table = (await readTableFile(dataPath("survey-small", `sim_${name}.fits`))).filter(keep);
      const columns = table.columns.filter((column) => !["X", "Y"].includes(column.name));
      const changed = columns.map((column) => {
        const [newName, change] = (column.width === 1 && changes[column.name]) || [];
        return change
          ? { ...column, name: newName, type: "float64", data: table.numbers(column.name).map(change) }
          : column;
      });
      await writeTableFile(
        join(folder, `${name}.fits`),
        new Table(changed).take(random.shuffled(Array(table.numRows).keys())),
      );
    };
    await rewrite("exposures", (row) => row !== 100);
    for (const name of ["observations", "ccd_offsets", "refstars", "throughputs"]) await rewrite(name);
    const keys = {
      obsFile: "observations.fits",
      exposureFile: "exposures.fits",
      ccdOffsetFile: "ccd_offsets.fits",
      throughputFile: "throughputs.fits",
      referenceFile: "refstars.fits",
    };
    const rest = { bands: [..."griz"], expField: "visit", ccdField: "chip", latitude: -30.24, washMJDs: [60975.5] };
    writeFileSync(join(folder, "survey.yml"), JSON.stringify({ ...keys, ...rest }));

    const { config, inputs, messages } = await read(join(folder, "survey.yml"));
    assert.match(messages, `does not list their exposures: ${renamed.visit(1100)}`);
    assert.match(messages, /\d{3} observations are left out: their MAG/);
    const { standardStars, zeroPoints } = await calibrate(inputs, { fitCycle: config.taskSettings.FgcmFitCycleTask });
    for (const score of await scoreSurvey(dataPath("survey-small"), standardStars, zeroPoints, renamed)) {
      assertBelow(score.starScatter, 2.2, score.band);
      assertBelow(score.zptScatterClear, 1, score.band);
      assertNear(score.starOffset, 0, 2, score.band);
      assertBelow(0.99, score.zptCompleteness, score.band);
    }
  },
);

test.run();

// FGCM on the simulated surveys. fgcm's time was measured on another machine, and is scaled by Source Extractor's.
import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readTableFile } from "@skyloom/fits";
import { measureSkyloom, printTable } from "#test/bench";
import { skyloom } from "#test/cli";
import { dataPath, PYTHON } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { scoreSurvey } from "#test/survey-score";
import { baselineScale } from "./pixels/source-extractor.ts";

const FGCM_MEDIUM_SECONDS = 465;
const SIMULATOR = dataPath("..", "survey", "simulate_survey.py");
const FIGURES = [
  "starScatter",
  "starRms",
  "uniformity",
  "zptScatterClear",
  "zptScatterCloudy",
  "starOffset",
  "starCompleteness",
  "zptCompleteness",
  "starPull",
  "zptPull",
];

const addReferences = (config: string) => appendFileSync(config, "referenceFile: sim_refstars.fits\n");
const dropTable = (config: string) =>
  writeFileSync(config, readFileSync(config, "utf8").replace(/^atmosphereTableName.*\n/m, ""));

const CASES = [
  { name: "medium", size: "medium", seed: 1 },
  {
    name: "medium, no PhotoCalib files",
    size: "medium",
    seed: 1,
    options: ["-c", "outputProducts:doPhotoCalibOutput=false"],
  },
  { name: "medium, built-in atmosphere", size: "medium", seed: 1, edit: dropTable },
  { name: "medium, references", size: "medium", seed: 1, edit: addReferences },
  { name: "medium, seed 2", size: "medium", seed: 2 },
  { name: "medium, seed 3", size: "medium", seed: 3 },
  { name: "large", size: "large", seed: 1 },
];

if (!existsSync(SIMULATOR)) {
  console.log("skipped, needs the survey simulator, in the folder survey beside SKYLOOM_TEST_DATA");
  process.exit(0);
}

async function calibrate({ size, seed, edit, options = [] }) {
  const folder = scratchFolder();
  const [repo, config] = [join(folder, "repo"), join(folder, "survey.yml")];
  execFileSync(PYTHON, ["-B", SIMULATOR, "--size", size, "--seed", String(seed), "--out", folder]);
  edit?.(config);
  skyloom("init", repo);
  const steps = [measureSkyloom(["ingest", "fgcm", repo, config]), measureSkyloom(["run", repo, "fgcm", ...options])];
  const tables = [];
  for (const datasetType of ["fgcmStandardStars", "fgcmZeropoints"]) {
    skyloom("get", repo, datasetType, "--to", join(folder, `${datasetType}.fits`));
    tables.push(await readTableFile(join(folder, `${datasetType}.fits`)));
  }
  const scores = await scoreSurvey(folder, ...tables);
  rmSync(folder, { recursive: true });
  return {
    scores,
    cpuSeconds: steps[0].cpuSeconds + steps[1].cpuSeconds,
    peakMb: Math.max(...steps.map(({ peakMb }) => peakMb)),
  };
}

const fgcmSeconds = FGCM_MEDIUM_SECONDS * baselineScale();
const results = [];
for (const each of CASES) results.push({ ...each, ...(await calibrate(each)) });

printTable(
  `FGCM: ingest and the whole chain. On the medium survey, fgcm would take ${fgcmSeconds.toFixed(0)} s here`,
  ["survey", "CPU s", "over medium", "times faster than fgcm", "peak MB"],
  results.map(({ name, size, cpuSeconds, peakMb }) => [
    name,
    cpuSeconds,
    cpuSeconds / results[0].cpuSeconds,
    size === "medium" ? fgcmSeconds / cpuSeconds : "",
    peakMb,
  ]),
);
printTable(
  "FGCM against the truth, in g, r, i and z. Errors are in mmag; a pull is the spread of residuals over their errors",
  ["survey", ...FIGURES],
  results.map(({ name, scores }) => [
    name,
    ...FIGURES.map((figure) => scores.map((score) => score[figure].toFixed(2)).join(" ")),
  ]),
);

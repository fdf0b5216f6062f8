import { join } from "node:path";
import { readTableFile } from "@skyloom/fits";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, skyloomJson, trySkyloom } from "#test/cli";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { scoreSurvey } from "#test/survey-score";

const withData = needing(test, hasData("survey-small"), "SKYLOOM_TEST_DATA");
const folder = scratchFolder();
const repo = join(folder, "repo");
const config = dataPath("survey-small", "survey.yml");

function saved(datasetType, ...dataId) {
  const path = join(folder, `${datasetType}.fits`);
  skyloom("get", repo, datasetType, ...dataId, "--to", path);
  return readTableFile(path);
}

withData("calibrates the small survey to near its noise floor, with honest errors", async () => {
  skyloom("init", repo);
  assert.match(skyloom("ingest", "fgcm", repo, config), "100121 observations in 640 visits of 9 detectors");
  const { status, stdout, stderr } = trySkyloom(["run", repo, "fgcm", "--json"]);
  assert.is(status, 0, stderr);
  assert.match(stderr, "the scale is not absolute");
  assertBelow(JSON.parse(stdout).tasks.fitCycle.executed, 5);

  for (const score of await scoreSurvey(
    dataPath("survey-small"),
    await saved("fgcmStandardStars"),
    await saved("fgcmZeropoints"),
  )) {
    const { band } = score;
    assertBelow(score.starScatter, band === "g" ? 1.85 : 1.55, band);
    assertBelow(score.starRms, 2.5, band);
    assertBelow(score.uniformity, 0.9, band);
    assertBelow(score.zptScatterClear, 0.8, band);
    assertBelow(score.zptScatterCloudy, 1.5, band);
    assertBelow(0.95, score.starCompleteness, band);
    assertBelow(0.99, score.zptCompleteness, band);
    assertBelow(0.97, score.rightlyFlagged, band);
    assertNear(score.starOffset, 0, 25, band);
    for (const pull of [score.starPull, score.zptPull]) assertNear(pull, 1.05, 0.35, band);
  }
});

withData("finds the mirror's decay", async () => {
  const mirror = await saved("fgcmCycleMirror", "cycle=2");
  assert.is(mirror.numRows, 2);
  for (const lossPerDay of mirror.numbers("lossPerDay")) assertNear(lossPerDay, 0.0004, 0.00025);
});

withData("each frame has a PhotoCalib with its zero point", async () => {
  const { zpt } = (await saved("fgcmZeropoints"))
    .rows()
    .find(({ visit, detector }) => visit === 1234n && detector === 5);
  assertNear(skyloomJson("get", repo, "fgcmPhotoCalib", "visit=1234", "detector=5").zeroPoint, zpt, 0.001);
});

withData("ingesting and running again do nothing", () => {
  assert.is(skyloomJson("ingest", "fgcm", repo, config).changed, false);
  assert.is(skyloomJson("run", repo, "fgcm").executed, 0);
});

withData("the standard stars can be ingested as a reference catalogue", () => {
  const { bands } = skyloomJson("ingest", "refcat", repo, join(folder, "fgcmStandardStars.fits"));
  assert.equal(Object.keys(bands), ["g", "r", "i", "z"]);
});

test.run();

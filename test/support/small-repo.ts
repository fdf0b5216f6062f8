import { join } from "node:path";
import { simulateSurvey } from "@skyloom/simulate";
import { skyloom } from "./cli.ts";
import { scratchFolder } from "./scratch.ts";

/** A folder whose `repo` holds a few simulated raw frames and their reference catalogue. */
export function folderWithRawRepo(options = {}) {
  const folder = scratchFolder();
  const repo = join(folder, "repo");
  const survey = simulateSurvey(folder, {
    bands: ["g", "r"],
    nights: 1,
    visitsPerBandAndNight: 1,
    detectors: 1,
    ...options,
  });
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, survey.rawFolder);
  skyloom("ingest", "refcat", repo, survey.referenceFile);
  return { folder, repo };
}

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { UserError, writeFileAtomic } from "@skyloom/base";
import type { RunSummary } from "@skyloom/executor";
import { simulateSurvey } from "@skyloom/simulate";
import { ingestFrames, ingestRefcat } from "@skyloom/survey";
import { Butler } from "../butler.ts";
import { type RunOptions, runPipeline } from "../pipelines.ts";
import { writeReport } from "../write-report.ts";
import { type BandSummary, type RecoveredFrame, recoverFrame, summarizeBands } from "./compare-with-truth.ts";

const MARKER_FILE = "ABOUT-THIS-DEMO.txt";
const MARKER_TEXT = "`skyloom demo` made this folder from simulated data. It can be deleted.\n";

interface DemoOptions extends Pick<RunOptions, "jobs" | "signal" | "onEvent"> {
  /** Told of each step as it begins. */
  readonly onStep: (description: string) => void;
}

export interface DemoResult {
  readonly repo: string;
  readonly run: RunSummary;
  /** Missing if the run failed or was stopped. */
  readonly outcome?: {
    readonly report: string;
    readonly frames: readonly RecoveredFrame[];
    readonly bands: readonly BandSummary[];
  };
}

/** The demo writes over its own files, so it takes only a folder that is new, empty, or its own. */
function claimFolder(folder: string): void {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  if (names.length > 0 && !names.includes(MARKER_FILE)) {
    throw new UserError("this folder holds other files.", { where: folder, hint: "Give the demo a new folder." });
  }
  writeFileAtomic(join(folder, MARKER_FILE), MARKER_TEXT);
}

/** Simulates a survey in `folder`, calibrates it, writes the report, and compares the result with the truth. */
export async function runDemo(folder: string, { onStep, ...runOptions }: DemoOptions): Promise<DemoResult> {
  claimFolder(folder);
  onStep("Simulating three nights of a star cluster in g, r and i, some of it through clouds");
  const survey = simulateSurvey(folder);
  const repo = join(folder, "repo");
  const butler = existsSync(repo) ? await Butler.open(repo) : await Butler.create(repo);
  try {
    onStep(`Ingesting the raw frames and the reference catalogue into ${repo}`);
    await ingestFrames(butler, [survey.rawFolder]);
    await ingestRefcat(butler, survey.referenceFile);
    onStep("Running the survey pipeline");
    const run = await runPipeline(butler, "survey", runOptions);
    if (run.failed > 0 || run.interrupted) return { repo, run };
    onStep("Writing the report");
    const report = join(folder, "report.html");
    const [problem] = (await writeReport(repo, report)).problems;
    if (problem) throw new Error(problem);
    const frames = await Promise.all(survey.frames.map((frame) => recoverFrame(butler, frame)));
    return { repo, run, outcome: { report, frames, bands: summarizeBands(frames) } };
  } finally {
    await butler.close();
  }
}

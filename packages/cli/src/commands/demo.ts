import type { DemoResult } from "@skyloom/api";
import type { Command } from "commander";
import { addCommand } from "../command.ts";
import { EXIT_FAILED, formatColumns, note, print, printJson } from "../output.ts";
import { formatFailures, formatSummary } from "../running/format-summary.ts";
import { untilInterrupted } from "../running/interrupt.ts";
import { jobsOption } from "../running/pipeline-options.ts";
import { ProgressDisplay } from "../running/progress-display.ts";

type Outcome = NonNullable<DemoResult["outcome"]>;

const SHOWN_BAND = "r";

const shellWord = (text: string): string => (/^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function formatFrames({ frames }: Outcome): string {
  const rows = frames
    .filter(({ band, detector }) => band === SHOWN_BAND && detector === 0)
    .map(({ visit, cloudMag, truth, singleFrame, fgcm }) => [
      String(visit),
      cloudMag.toFixed(2),
      ...[truth, singleFrame, fgcm].map((zeroPoint) => zeroPoint.toFixed(4)),
    ]);
  const table = formatColumns([["visit", "cloud", "true", "single frame", "FGCM"], ...rows]);
  return `Zero points of detector 0 in ${SHOWN_BAND}, in magnitudes:\n${table}`;
}

function formatBands({ bands }: Outcome): string {
  const rows = bands.map(({ band, frameCount, singleFrame, fgcm }) => [
    band,
    String(frameCount),
    ...[singleFrame.scatterMmag, fgcm.scatterMmag, singleFrame.offsetMmag, fgcm.offsetMmag].map((mmag) =>
      mmag.toFixed(1),
    ),
  ]);
  const header = ["band", "frames", "scatter: single frame", "FGCM", "offset: single frame", "FGCM"];
  return `Recovered minus true, over all frames, in mmag:\n${formatColumns([header, ...rows])}
FGCM ties the frames together through their stars. The offsets come from the shallow reference catalogue.`;
}

function formatSuggestions(repo: string, { frames: [{ visit, detector }], report }: Outcome): string {
  const path = shellWord(repo);
  const command = process.env.npm_lifecycle_event === "demo" ? "node dist/bin.js" : "skyloom";
  return `The report is ${report}. Open it in a browser, then try:

  # Save the catalogue of objects.
  ${command} get ${path} objectTable --to objects.csv
  # See what a calibrated frame was made from.
  ${command} why ${path} calexp visit=${visit} detector=${detector}
  # Change one setting. Only what depends on it is redone.
  ${command} run ${path} survey -c photoCal:nSigma=2.5`;
}

async function demo(folder = "skyloom-demo", { jobs, json }: { jobs?: number; json?: boolean } = {}): Promise<void> {
  const { runDemo } = await (await import("@skyloom/api")).loadDemo();
  const display = new ProgressDisplay();
  const onStep = (description: string): void => {
    display.clear();
    note(`${description}...`);
  };
  const result = await untilInterrupted((signal) =>
    runDemo(folder, { jobs, signal, onStep, onEvent: (event) => display.show(event) }),
  ).finally(() => display.clear());
  const { repo, run, outcome } = result;
  if (run.failed > 0) {
    note(formatFailures(run, repo));
    process.exitCode ??= EXIT_FAILED;
  }
  if (json) return printJson(result);
  const findings = outcome ? [formatFrames(outcome), formatBands(outcome), formatSuggestions(repo, outcome)] : [];
  print(["", formatSummary(run, process.uptime()), ...findings].join("\n\n").slice(1));
}

export function addDemoCommand(parent: Command): void {
  addCommand(parent, "demo [folder]", "simulate a small survey, calibrate it, and write the report", [
    "demo",
    "demo trial",
  ])
    .addOption(jobsOption())
    .option("--json", "print JSON")
    .action(demo);
}

import { basename } from "node:path";
import { counted, formatCount, formatDuration } from "@skyloom/base";
import { formatDataId } from "@skyloom/butler";
import { median } from "@skyloom/numeric";
import type { FgcmFit } from "./fgcm/fgcm-fit.ts";
import { describeConvergence } from "./fgcm/fgcm-section.ts";
import { fixed } from "./fixed.ts";
import type { FrameSurvey } from "./frames/frame-quality.ts";
import type { RepeatScatter } from "./frames/repeatability.ts";
import { RELATIVE_ASTROMETRY_GOAL_MAS, REPEATABILITY_GOAL_MMAG } from "./goals.ts";
import type { Figure, ReportBlock } from "./page/blocks.ts";
import { millimags } from "./products.ts";
import { causesOf, warningCauses } from "./runs/failures-section.ts";
import { type RunHistory, withOutcome } from "./runs/history.ts";
import { cpuSecondsOf } from "./runs/pipeline-section.ts";
import { describeQuanta } from "./runs/task-status.ts";

const MAX_CAUSES = 3;

interface Findings {
  readonly history: RunHistory;
  readonly frameSurvey?: FrameSurvey;
  readonly fits: readonly FgcmFit[];
}

function outcome({ tasks, quanta }: RunHistory): ReportBlock {
  if (tasks.length === 0) return { kind: "text", text: "No pipeline has run in these collections.", tone: "warning" };

  const pipelines = [...new Set(tasks.map(({ run }) => basename(run.pipeline)))].join(", ");
  const ran = `${pipelines}: ${counted(tasks.length, "task")} and ${counted(quanta.length, "quantum", "quanta")}, in ${formatDuration(cpuSecondsOf(quanta))} of CPU time.`;
  const causes = causesOf(withOutcome(quanta, "failed"));
  if (causes.length === 0) {
    const isWhole = withOutcome(quanta, "blocked").length === 0 && tasks.every(({ run }) => run.status === "finished");
    if (isWhole) return { kind: "text", text: `Nothing failed. Ran ${ran}`, tone: "good" };
    return {
      kind: "text",
      text: `The work is not finished: ${describeQuanta(quanta)} so far. Ran ${ran}`,
      tone: "warning",
    };
  }
  const reasons = causes.slice(0, MAX_CAUSES).map(({ label, example, quanta: [first, ...others] }) => {
    const more = others.length > 0 ? ` and ${counted(others.length, "other")}` : "";
    return `• ${label} failed for ${formatDataId(first.dataId)}${more}: ${example}`;
  });
  const rest =
    causes.length > MAX_CAUSES
      ? [`• ${counted(causes.length - MAX_CAUSES, "more cause")}, listed under Problems.`]
      : [];
  return {
    kind: "text",
    text: [`Some work failed: ${describeQuanta(quanta)}. Ran ${ran}`, ...reasons, ...rest].join("\n"),
    tone: "bad",
  };
}

function againstGoal(label: string, value: number, unit: string, goal: number, basis: string): Figure {
  if (!Number.isFinite(value))
    return {
      label,
      value: "not measured",
      note: `Rubin's goal is ${goal} ${unit}. Too few bright stars were seen twice in one band.`,
    };
  const isMet = value <= goal;
  const note = `${isMet ? "Meets" : "Above"} Rubin's goal of ${goal} ${unit}. ${basis}`;
  return { label, value: `${fixed(value, 1)} ${unit}`, note, tone: isMet ? "good" : "warning" };
}

function fgcmFigure({ summary, bands, instrument }: FgcmFit, fitCount: number): Figure {
  const scatter = millimags(summary, "repeatability");
  const byBand = bands.map((band) => `${band} ${fixed(scatter[summary.strings("band").indexOf(band)], 1)}`).join(", ");
  const label = `Repeatability with FGCM${fitCount > 1 ? `, ${instrument}` : ""}`;
  return againstGoal(
    label,
    Math.max(...scatter.filter(Number.isFinite)),
    "mmag",
    REPEATABILITY_GOAL_MMAG,
    `Reserved stars, in the worst band (${byBand}).`,
  );
}

function frameFigures({ frames, repeatability: { photometryMmag, astrometryMas } }: FrameSurvey): Figure[] {
  const basis = ({ pairCount }: RepeatScatter): string => `From ${formatCount(pairCount)} repeats of bright stars.`;
  const usual = (key: "scatterMmag" | "residualMas" | "fwhmArcsec"): number =>
    median(frames.map((frame) => frame[key]));
  return [
    againstGoal(
      "Repeatability of single frames",
      photometryMmag.value,
      "mmag",
      REPEATABILITY_GOAL_MMAG,
      basis(photometryMmag),
    ),
    againstGoal("Relative astrometry", astrometryMas.value, "mas", RELATIVE_ASTROMETRY_GOAL_MAS, basis(astrometryMas)),
    {
      label: "Frames calibrated",
      value: formatCount(frames.length),
      note: `Median seeing ${fixed(usual("fwhmArcsec"), 2)} arcsec; ${fixed(usual("scatterMmag"), 0)} mmag and ${fixed(usual("residualMas"), 0)} mas from the reference.`,
    },
  ];
}

function cautions({ history, fits }: Findings): string[] {
  const warned = warningCauses(withOutcome(history.quanta, "done"));
  return [
    ...new Set(history.tasks.flatMap(({ run }) => run.warnings)),
    ...fits.filter(({ isConverged }) => !isConverged).map(describeConvergence),
    ...warned
      .slice(0, MAX_CAUSES)
      .map(
        ({ label, example, quanta }) =>
          `${label} warned${quanta.length > 1 ? ` in ${formatCount(quanta.length)} quanta` : ""}: ${example}`,
      ),
    ...(warned.length > MAX_CAUSES ? ["More warnings are listed under Problems."] : []),
  ];
}

/** What ran, what failed and why, and how good the calibration is. */
export function verdictBlocks(findings: Findings, unreadable: readonly string[]): ReportBlock[] {
  const { history, frameSurvey, fits } = findings;
  const figures = [
    ...fits.map((fit) => fgcmFigure(fit, fits.length)),
    ...(frameSurvey?.frames.length ? frameFigures(frameSurvey) : []),
  ];
  const warnings = cautions(findings);
  const missing = ["Part of this report could not be made:", ...unreadable.slice(0, MAX_CAUSES)];
  return [
    outcome(history),
    ...(unreadable.length > 0 ? [{ kind: "text", text: missing.join("\n• "), tone: "bad" } as const] : []),
    ...(figures.length > 0 ? [{ kind: "figures", figures } as const] : []),
    ...(warnings.length > 0 ? [{ kind: "text", text: warnings.join("\n"), tone: "warning" } as const] : []),
  ];
}

import { counted, formatCount } from "@skyloom/base";
import { fixed } from "../fixed.ts";
import type { ReportBlock } from "../page/blocks.ts";
import type { FgcmFit } from "./fgcm-fit.ts";
import { atmospherePlots, convergencePlots, grayPlots, repeatabilityPlots } from "./fit-plots.ts";
import { mirrorPlot, starFlatPlots } from "./instrument-plots.ts";
import { skyPlots } from "./sky-plots.ts";

export function describeConvergence({ instrument, isConverged, cycleCount }: FgcmFit): string {
  return `The fit for ${instrument} ${isConverged ? "converged in" : "had not converged after"} ${counted(cycleCount, "cycle")}.`;
}

function bandTable({ summary, bands }: FgcmFit): ReportBlock {
  const mmag = (mag: unknown): string => fixed(1000 * Number(mag), 1);
  const sorted = summary.rows().sort((a, b) => bands.indexOf(String(a.band)) - bands.indexOf(String(b.band)));
  const rows = sorted.map((row) => ({
    Band: row.band,
    Exposures: formatCount(Number(row.nExposures)),
    Photometric: formatCount(Number(row.nPhotometric)),
    Stars: formatCount(Number(row.nStars)),
    "Repeatability (mmag)": mmag(row.repeatability),
    "Gray scatter (mmag)": mmag(row.grayScatter),
    "Low cut (mmag)": mmag(row.grayLowCut),
    "High cut (mmag)": mmag(row.grayHighCut),
  }));
  return { kind: "table", rows };
}

const under = (text: string, blocks: readonly ReportBlock[]): ReportBlock[] =>
  blocks.length > 0 ? [{ kind: "heading", text }, ...blocks] : [];

export function fgcmBlocks(fit: FgcmFit): ReportBlock[] {
  const aboutGray =
    "An exposure's gray is what its stars show beyond the model of a clear sky. Cloud makes it negative.";
  return [
    { kind: "text", text: describeConvergence(fit), tone: fit.isConverged ? "good" : "warning" },
    bandTable(fit),
    ...under("Convergence", convergencePlots(fit)),
    ...under("Repeatability", repeatabilityPlots(fit)),
    ...under("Exposure gray", [{ kind: "text", text: aboutGray }, ...grayPlots(fit)]),
    ...under("The atmosphere, night by night", atmospherePlots(fit)),
    ...under("The instrument", [mirrorPlot(fit), ...starFlatPlots(fit)]),
    ...under("The sky", skyPlots(fit)),
  ];
}

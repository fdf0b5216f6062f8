export type { ReportBlock } from "./page/blocks.ts";
export type { PlotAxis, PlotLayer, PlotSpec } from "./plot/plot-spec.ts";
export { plotSvg } from "./plot/plot-svg.ts";
export { renderReport } from "./report.ts";
export { defineReportSection, isReportSection, type ReportContext, type ReportSection } from "./section.ts";

export {
  defineReportSection,
  type PlotAxis,
  type PlotLayer,
  type PlotSpec,
  plotSvg,
  type ReportBlock,
  type ReportContext,
  type ReportSection,
} from "@skyloom/report";
export { type ReportOptions, writeReport } from "./write-report.ts";

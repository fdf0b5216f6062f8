export type { PlotAxis, PlotLayer, PlotSpec } from "./plot/plot-spec.ts";
export { plotSvg } from "./plot/plot-svg.ts";

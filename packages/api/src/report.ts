export { type PlotAxis, type PlotLayer, type PlotSpec, plotSvg } from "@skyloom/report";

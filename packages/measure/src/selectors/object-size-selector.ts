import { madSigma, median } from "@skyloom/numeric";
import type { Table } from "@skyloom/table";
import { field } from "@skyloom/task";
import { DAMAGE_FLAGS, forbidFlags, limitCuts, limitsUnlessZero, presentIn, signalToNoise, zeroIn } from "./cuts.ts";
import { type Cut, SourceSelectorTask } from "./source-selector.ts";

/** Stars of one frame agree in width to about this fraction. */
const LOCUS_HALF_WIDTH = 0.05;

/**
 * The width of the stars: that of the narrowest clump which is at least half as dense as the densest.
 * Galaxies can outnumber stars, but they are wider and spread out.
 */
function findStellarLocus(sortedWidths: Float64Array): number {
  const clumps: Float64Array[] = [];
  for (let start = 0, end = 0; start < sortedWidths.length; start++) {
    while (end < sortedWidths.length && sortedWidths[end] <= sortedWidths[start] * (1 + 2 * LOCUS_HALF_WIDTH)) end++;
    clumps.push(sortedWidths.subarray(start, end));
  }
  const densest = clumps.reduce((most, clump) => Math.max(most, clump.length), 0);
  let locus = median(clumps.find((clump) => clump.length > densest / 2) ?? []);
  for (let step = 0; step < 3; step++) {
    const center = locus;
    locus = median(sortedWidths.filter((width) => Math.abs(width / center - 1) <= 2 * LOCUS_HALF_WIDTH));
  }
  return locus;
}

function readWidths(catalog: Table): Float64Array {
  const yy = catalog.numbers("slot_Shape_yy");
  return catalog.numbers("slot_Shape_xx").map((xx, row) => Math.sqrt((xx + yy[row]) / 2));
}

export class ObjectSizeStarSelectorTask extends SourceSelectorTask.withConfig({
  sourceFluxField: field.string({ default: "slot_PsfFlux_instFlux", doc: "The column of flux." }),
  doFluxLimit: field.boolean({ default: false, doc: "Apply fluxMin and fluxMax." }),
  fluxMin: field.number({ default: 12_500, min: 0, unit: "count", doc: "The least flux of a star." }),
  fluxMax: field.number({ default: 0, min: 0, unit: "count", doc: "The greatest flux of a star; 0 for no limit." }),
  doSignalToNoiseLimit: field.boolean({ default: true, doc: "Apply signalToNoiseMin and signalToNoiseMax." }),
  signalToNoiseMin: field.number({ default: 50, min: 0, doc: "The least S/N of a star." }),
  signalToNoiseMax: field.number({ default: 0, min: 0, doc: "The greatest S/N of a star; 0 for no limit." }),
  widthMin: field.number({ default: 0.5, min: 0, unit: "pixel", doc: "The least Gaussian sigma of a star." }),
  widthMax: field.number({ default: 10, min: 0, unit: "pixel", doc: "The greatest Gaussian sigma; 0 for no limit." }),
  widthStdAllowed: field.number({
    default: 0.15,
    above: 0,
    unit: "pixel",
    doc: "The most that stars' widths scatter.",
  }),
  nSigmaClip: field.number({ default: 2, above: 0, doc: "Keep widths within this many sigma of the stars' median." }),
  badFlags: field.list({ of: "string", default: DAMAGE_FLAGS, doc: "Flags that must all be clear." }),
}) {
  static override readonly doc = "Selects stars as the narrow clump of bright sources that share one width.";

  override cuts(catalog: Table): Cut[] {
    const widths = readWidths(catalog);
    const cuts = this.#candidateCuts(catalog, widths);
    const candidates = widths.filter((_, row) => cuts.every((cut) => cut.keep(row))).sort();
    const locus = findStellarLocus(candidates);
    const { nSigmaClip, widthStdAllowed } = this.config;
    const nearLocus = candidates.filter((width) => Math.abs(width - locus) <= 3 * widthStdAllowed);
    const reach = nSigmaClip * Math.min(madSigma(nearLocus, locus), widthStdAllowed);
    const keep = (row: number): boolean => Math.abs(widths[row] - locus) <= reach;
    return [...cuts, { description: "of the stars' width", remedy: ["Raise", "nSigmaClip"], keep }];
  }

  #candidateCuts(catalog: Table, widths: Float64Array): Cut[] {
    const { config } = this;
    const cuts = [
      ...presentIn(catalog, ["deblend_nChild"]).map((name) => zeroIn(catalog, name, "with no children")),
      ...forbidFlags(catalog, config.badFlags, "badFlags"),
    ];
    if (config.doFluxLimit) {
      const limits = limitsUnlessZero(config.fluxMin, config.fluxMax);
      cuts.push(...limitCuts("flux", () => catalog.numbers(config.sourceFluxField), limits, ["fluxMin", "fluxMax"]));
    }
    if (config.doSignalToNoiseLimit) {
      const limits = limitsUnlessZero(config.signalToNoiseMin, config.signalToNoiseMax);
      const ratios = (): Float64Array => signalToNoise(catalog, config.sourceFluxField);
      cuts.push(...limitCuts("S/N", ratios, limits, ["signalToNoiseMin", "signalToNoiseMax"]));
    }
    const widthLimits = { minimum: config.widthMin, maximum: config.widthMax || null };
    return [...cuts, ...limitCuts("width", () => widths, widthLimits, ["widthMin", "widthMax"])];
  }
}

import type { Table } from "@skyloom/table";
import { field } from "@skyloom/task";
import {
  DAMAGE_FLAGS,
  finitePosition,
  forbidFlags,
  limitCuts,
  limitsUnlessZero,
  presentIn,
  signalToNoise,
  zeroIn,
} from "./cuts.ts";
import { type Cut, SourceSelectorTask } from "./source-selector.ts";

/** What the two selectors of positions share: single sources with a good centroid and flux. */
class PositionSelectorTask extends SourceSelectorTask.withConfig({
  sourceFluxType: field.string({ default: "Psf", doc: "The slot of the flux: Psf for slot_PsfFlux, or Ap, Calib..." }),
  minSnr: field.number({ default: 10, min: 0, doc: "The least S/N of a source, if the catalogue has errors." }),
}) {
  override cuts(catalog: Table): Cut[] {
    const flux = `slot_${this.config.sourceFluxType}Flux`;
    const ratios = (): Float64Array => signalToNoise(catalog, `${flux}_instFlux`);
    const hasErrors =
      catalog.has(`${flux}_instFluxErr`) && catalog.numbers(`${flux}_instFluxErr`).some(Number.isFinite);
    const minSnr = hasErrors ? this.config.minSnr : 0;
    return [
      ...presentIn(catalog, ["deblend_nChild"]).map((name) => zeroIn(catalog, name, "with no children")),
      finitePosition(catalog, "slot_Centroid_x", "slot_Centroid_y"),
      ...forbidFlags(catalog, presentIn(catalog, ["slot_Centroid_flag", `${flux}_flag`])),
      ...limitCuts("S/N", ratios, limitsUnlessZero(minSnr, 0), ["minSnr", "minSnr"]),
    ];
  }
}

export class AstrometrySourceSelectorTask extends PositionSelectorTask.withConfig({
  badFlags: field.list({
    of: "string",
    default: null,
    doc: "Flags that must all be clear. By default: edge, bad, and an interpolated, saturated or cosmic-ray centre.",
  }),
}) {
  static override readonly doc = "Selects sources whose centroids are good enough to fit a WCS to.";

  override cuts(catalog: Table): Cut[] {
    const badFlags = this.config.badFlags ?? presentIn(catalog, DAMAGE_FLAGS);
    return [...super.cuts(catalog), ...forbidFlags(catalog, badFlags, "badFlags")];
  }
}

const MATCHER_PIXEL_FLAGS = ["edge", "interpolatedCenter", "saturated"].map((name) => `base_PixelFlags_flag_${name}`);

export class MatcherSourceSelectorTask extends PositionSelectorTask.withConfig(
  {
    excludePixelFlags: field.boolean({ default: true, doc: "Drop sources at an edge, interpolated or saturated." }),
  },
  { minSnr: 40 },
) {
  static override readonly doc = "Selects bright sources for matching patterns of stars.";

  override cuts(catalog: Table): Cut[] {
    const badFlags = this.config.excludePixelFlags ? presentIn(catalog, MATCHER_PIXEL_FLAGS) : [];
    return [...super.cuts(catalog), ...forbidFlags(catalog, badFlags, "excludePixelFlags")];
  }
}

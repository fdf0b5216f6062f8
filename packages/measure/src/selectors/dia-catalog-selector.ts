import { UserError } from "@skyloom/base";
import type { Table } from "@skyloom/table";
import { field } from "@skyloom/task";
import { forbidFlags, limitCuts, limitsUnlessZero, zeroIn } from "./cuts.ts";
import { colors } from "./reference-selector.ts";
import { type Cut, SourceSelectorTask } from "./source-selector.ts";

export class DiaCatalogSourceSelectorTask extends SourceSelectorTask.withConfig({
  fluxLim: field.number({ default: 0, min: 0, unit: "count", doc: "The least PSF flux; 0 for no limit." }),
  fluxMax: field.number({ default: 0, min: 0, unit: "count", doc: "The greatest PSF flux; 0 for no limit." }),
  badFlags: field.list({
    of: "string",
    default: [
      "base_PixelFlags_flag_edge",
      "base_PixelFlags_flag_interpolatedCenter",
      "base_PixelFlags_flag_saturatedCenter",
      "slot_Centroid_flag",
    ],
    doc: "Flags that must all be clear.",
  }),
  selectStar: field.boolean({ default: true, doc: "Keep what the reference catalogue calls a star." }),
  selectGalaxy: field.boolean({ default: false, doc: "Keep what the reference catalogue calls a galaxy." }),
  includeVariable: field.boolean({ default: false, doc: "Keep known variables." }),
  grMin: field.number({ default: 0, unit: "mag", doc: "The least g - r, if the reference catalogue has both." }),
  grMax: field.number({ default: 3, unit: "mag", doc: "The greatest g - r, if the reference catalogue has both." }),
}) {
  static override readonly doc = "Selects matched sources by what the reference catalogue says of them.";

  override cuts(catalog: Table, references?: Table): Cut[] {
    if (!references) {
      throw new UserError("the diaCatalog selector needs sources that are already matched to a reference catalogue.", {
        hint: "It works in photoCal. Choose another selector here.",
      });
    }
    const { fluxLim, fluxMax, badFlags } = this.config;
    const fluxes = (): Float64Array => catalog.numbers("slot_PsfFlux_instFlux");
    return [
      ...forbidFlags(catalog, badFlags, "badFlags"),
      ...limitCuts("flux", fluxes, limitsUnlessZero(fluxLim, fluxMax), ["fluxLim", "fluxMax"]),
      ...this.#referenceCuts(references),
    ];
  }

  #referenceCuts(references: Table): Cut[] {
    const { selectStar, selectGalaxy, includeVariable, grMin, grMax } = this.config;
    const isGalaxy = references.flags("resolved");
    const keep = (row: number): boolean => (isGalaxy[row] ? selectGalaxy : selectStar);
    const cuts: Cut[] = [{ description: "of the chosen kind", remedy: ["Check", "selectGalaxy"], keep }];
    if (!includeVariable) cuts.push(zeroIn(references, "variable", "not variable", ["Turn on", "includeVariable"]));
    if (!references.has("g_flux") || !references.has("r_flux")) return cuts;
    const color = (): Float64Array => colors(references, "g_flux", "r_flux");
    return [...cuts, ...limitCuts("g - r", color, { minimum: grMin, maximum: grMax }, ["grMin", "grMax"])];
  }
}

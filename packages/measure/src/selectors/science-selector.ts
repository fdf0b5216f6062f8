import type { Table } from "@skyloom/table";
import { field } from "@skyloom/task";
import { finitePosition, forbidFlags, limitCuts, limitFields, requireFlags, signalToNoise, zeroIn } from "./cuts.ts";
import { type Cut, SourceSelectorTask } from "./source-selector.ts";

export class ScienceSourceSelectorTask extends SourceSelectorTask.withConfig({
  doRequirePrimary: field.boolean({ default: false, doc: "Keep each object once: no parents of deblended children." }),
  requirePrimary: field.group({
    doc: "The cut on primary sources.",
    fields: { primaryColName: field.string({ default: "detect_isPrimary", doc: "The flag of a primary source." }) },
  }),
  doRequireFiniteRaDec: field.boolean({ default: false, doc: "Keep only sources that have sky coordinates." }),
  requireFiniteRaDec: field.group({
    doc: "The cut on coordinates.",
    fields: {
      raColName: field.string({ default: "coord_ra", doc: "The column of RA." }),
      decColName: field.string({ default: "coord_dec", doc: "The column of Dec." }),
    },
  }),
  doFlags: field.boolean({ default: false, doc: "Apply the cut on flags." }),
  flags: field.group({
    doc: "The cut on flags.",
    fields: {
      good: field.list({ of: "string", default: [], doc: "Flags that must all be set." }),
      bad: field.list({
        of: "string",
        default: ["base_PixelFlags_flag_edge", "base_PixelFlags_flag_saturated", "base_PsfFlux_flag"],
        doc: "Flags that must all be clear.",
      }),
    },
  }),
  doIsolated: field.boolean({ default: false, doc: "Keep only sources that are no part of a blend." }),
  isolated: field.group({
    doc: "The cut on blends.",
    fields: {
      parentName: field.string({ default: "parent", doc: "The column of the parent's id." }),
      nChildName: field.string({ default: "deblend_nChild", doc: "The column that counts children." }),
    },
  }),
  doUnresolved: field.boolean({ default: false, doc: "Keep only point sources." }),
  unresolved: field.group({
    doc: "The cut on extendedness, which is 0 for a star and 1 for a galaxy.",
    fields: {
      name: field.string({ default: "base_ClassificationExtendedness_value", doc: "The column of extendedness." }),
      maximum: field.number({ default: 0.5, doc: "Keep sources whose extendedness is below this." }),
    },
  }),
  doFluxLimit: field.boolean({ default: true, doc: "Apply whichever limits on flux are set." }),
  fluxLimit: field.group({
    doc: "The limits on flux, in counts.",
    fields: {
      fluxField: field.string({ default: "slot_CalibFlux_instFlux", doc: "The column of flux." }),
      ...limitFields("flux"),
    },
  }),
  doSignalToNoise: field.boolean({ default: true, doc: "Apply whichever limits on S/N are set." }),
  signalToNoise: field.group({
    doc: "The limits on signal-to-noise ratio.",
    fields: {
      fluxField: field.string({ default: "slot_PsfFlux_instFlux", doc: "The column of flux." }),
      errField: field.string({ default: null, doc: "The column of its error; by default fluxField with Err added." }),
      ...limitFields("S/N"),
    },
  }),
}) {
  static override readonly doc = "Selects sources by flags, blending, extendedness, flux and S/N.";

  override cuts(catalog: Table): Cut[] {
    const { config } = this;
    const { flags, isolated, fluxLimit, requireFiniteRaDec: position, signalToNoise: snr } = config;
    const cuts: Cut[] = [];
    if (config.doRequirePrimary) cuts.push(...requireFlags(catalog, [config.requirePrimary.primaryColName]));
    if (config.doRequireFiniteRaDec) cuts.push(finitePosition(catalog, position.raColName, position.decColName));
    if (config.doFlags) {
      cuts.push(...requireFlags(catalog, flags.good, "flags.good"), ...forbidFlags(catalog, flags.bad, "flags.bad"));
    }
    if (config.doIsolated) {
      cuts.push(zeroIn(catalog, isolated.nChildName, "with no children", ["Turn off", "doIsolated"]));
      cuts.push(zeroIn(catalog, isolated.parentName, "isolated", ["Turn off", "doIsolated"]));
    }
    if (config.doUnresolved) {
      const extendedness = catalog.numbers(config.unresolved.name);
      const keep = (row: number): boolean => extendedness[row] < config.unresolved.maximum;
      cuts.push({ description: "unresolved", remedy: ["Turn off", "doUnresolved"], keep });
    }
    if (config.doFluxLimit) {
      cuts.push(...limitCuts("flux", () => catalog.numbers(fluxLimit.fluxField), fluxLimit, "fluxLimit"));
    }
    if (config.doSignalToNoise) {
      const ratios = (): Float64Array => signalToNoise(catalog, snr.fluxField, snr.errField ?? undefined);
      cuts.push(...limitCuts("S/N", ratios, snr, "signalToNoise"));
    }
    return cuts;
  }
}

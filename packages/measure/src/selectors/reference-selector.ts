import { magnitudeError, nanojanskyToMagnitude } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { field } from "@skyloom/task";
import { finitePosition, forbidFlags, limitCuts, limitFields, requireFlags, signalToNoise, zeroIn } from "./cuts.ts";
import { type Cut, SourceSelectorTask } from "./source-selector.ts";

const magnitudes = (catalog: Table, fluxField: string): Float64Array =>
  catalog.numbers(fluxField).map(nanojanskyToMagnitude);

/** The magnitude in the first flux column less that in the second. */
export function colors(catalog: Table, primary: string, secondary: string): Float64Array {
  const second = magnitudes(catalog, secondary);
  return magnitudes(catalog, primary).map((first, row) => first - second[row]);
}

function magnitudeErrors(catalog: Table, magErrField: string | null): Float64Array {
  if (magErrField !== null) return catalog.numbers(magErrField);
  const errors = catalog.numbers("fluxErr");
  return catalog.numbers("flux").map((flux, row) => magnitudeError(flux, errors[row]));
}

export class ReferenceSourceSelectorTask extends SourceSelectorTask.withConfig({
  doRequireFiniteRaDec: field.boolean({ default: false, doc: "Keep only objects that have coordinates." }),
  doFlags: field.boolean({ default: true, doc: "Apply the cut on whichever flags are listed." }),
  flags: field.group({
    doc: "The cut on flags.",
    fields: {
      good: field.list({ of: "string", default: [], doc: "Flags that must all be set, such as photometric." }),
      bad: field.list({ of: "string", default: [], doc: "Flags that must all be clear, such as variable." }),
    },
  }),
  doUnresolved: field.boolean({ default: false, doc: "Keep only stars." }),
  unresolved: field.group({
    doc: "The cut on galaxies.",
    fields: { name: field.string({ default: "resolved", doc: "The flag that marks a galaxy." }) },
  }),
  doMagLimit: field.boolean({ default: true, doc: "Apply whichever limits on magnitude are set." }),
  magLimit: field.group({
    doc: "The limits on magnitude.",
    fields: {
      fluxField: field.string({ default: "flux", doc: "The column of flux in nJy; flux is that of the band in use." }),
      ...limitFields("magnitude"),
    },
  }),
  doSignalToNoise: field.boolean({ default: true, doc: "Apply whichever limits on S/N are set." }),
  signalToNoise: field.group({
    doc: "The limits on signal-to-noise ratio.",
    fields: {
      fluxField: field.string({ default: "flux", doc: "The column of flux." }),
      errField: field.string({ default: null, doc: "The column of its error; by default fluxField with Err added." }),
      ...limitFields("S/N"),
    },
  }),
  doMagError: field.boolean({ default: true, doc: "Apply whichever limits on the magnitude's error are set." }),
  magError: field.group({
    doc: "The limits on the magnitude's error.",
    fields: {
      magErrField: field.string({
        default: null,
        doc: "Its column; by default it is worked out from flux and fluxErr.",
      }),
      ...limitFields("magnitude error"),
    },
  }),
  colorLimits: field.dict({
    default: {},
    doc: "Limits on colours, each under a name of your choice.",
    of: field.record({
      doc: "The limits on one colour.",
      fields: {
        primary: field.string({ doc: "The flux column of the colour's first band, such as g_flux." }),
        secondary: field.string({ doc: "The flux column of its second band." }),
        ...limitFields("colour"),
      },
    }),
  }),
}) {
  static override readonly doc = "Selects reference objects by flags, magnitude, error and colour.";

  override cuts(catalog: Table): Cut[] {
    const { config } = this;
    const { flags, magLimit, magError, signalToNoise: snr } = config;
    const cuts: Cut[] = [];
    if (config.doRequireFiniteRaDec) cuts.push(finitePosition(catalog, "coord_ra", "coord_dec"));
    if (config.doFlags) {
      cuts.push(...requireFlags(catalog, flags.good, "flags.good"), ...forbidFlags(catalog, flags.bad, "flags.bad"));
    }
    if (config.doUnresolved) {
      cuts.push(zeroIn(catalog, config.unresolved.name, "stars in the catalogue", ["Turn off", "doUnresolved"]));
    }
    if (config.doMagLimit) {
      cuts.push(...limitCuts("magnitude", () => magnitudes(catalog, magLimit.fluxField), magLimit, "magLimit"));
    }
    if (config.doSignalToNoise) {
      const ratios = (): Float64Array => signalToNoise(catalog, snr.fluxField, snr.errField ?? undefined);
      cuts.push(...limitCuts("catalogue S/N", ratios, snr, "signalToNoise"));
    }
    if (config.doMagError) {
      const errors = (): Float64Array => magnitudeErrors(catalog, magError.magErrField);
      cuts.push(...limitCuts("magnitude error", errors, magError, "magError"));
    }
    for (const [name, limit] of Object.entries(config.colorLimits)) {
      const values = (): Float64Array => colors(catalog, limit.primary, limit.secondary);
      cuts.push(...limitCuts(name, values, limit, `colorLimits.${name}`));
    }
    return cuts;
  }
}

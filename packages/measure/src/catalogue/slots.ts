import { type Logger, suggest, UserError } from "@skyloom/base";
import { field } from "@skyloom/task";
import { apertureRadius } from "../plugins/aperture-plugin.ts";

/** The measurement that each slot stands for, as the prefix of its columns. */
export interface SlotChoices {
  readonly centroid: string | null;
  readonly shape: string | null;
  readonly psfFlux: string | null;
  readonly gaussianFlux: string | null;
  readonly modelFlux: string | null;
  readonly apFlux: string | null;
  readonly calibFlux: string | null;
}

const CALIBRATION_RADIUS_PX = 12;
const CALIBRATION_RADIUS_FWHM = 2;

export const FRAME_SLOTS: SlotChoices = {
  centroid: "base_SdssCentroid",
  shape: "base_SdssShape",
  psfFlux: "base_PsfFlux",
  gaussianFlux: "base_GaussianFlux",
  modelFlux: "base_GaussianFlux",
  apFlux: "base_CircularApertureFlux_12_0",
  calibFlux: null,
};

export function slotFields(defaults: SlotChoices) {
  const slot = (name: keyof SlotChoices, doc: string) => field.string({ default: defaults[name], optional: true, doc });
  const fields = {
    centroid: slot("centroid", "The position at which the other plugins measure: `slot_Centroid`."),
    shape: slot("shape", "The moments that the other plugins use: `slot_Shape`."),
    psfFlux: slot("psfFlux", "The flux that suits stars: `slot_PsfFlux`."),
    gaussianFlux: slot("gaussianFlux", "`slot_GaussianFlux`."),
    modelFlux: slot("modelFlux", "The flux that suits galaxies, and that extendedness compares: `slot_ModelFlux`."),
    apFlux: slot("apFlux", "`slot_ApFlux`."),
    calibFlux: slot(
      "calibFlux",
      "The flux to which the others are corrected: `slot_CalibFlux`. If unset, the smallest aperture with a radius of at least 12 pixels and two FWHM.",
    ),
  };
  return field.group({ doc: "Which measurement each `slot_*` alias stands for.", fields });
}

/**
 * The aliases of a catalogue: its slots, and the older `flux` names. A slot that has its usual value is dropped if
 * that was not measured; one that the user chose must have been.
 */
export function aliasesOf(
  columnNames: readonly string[],
  slots: SlotChoices,
  usual: SlotChoices,
): Record<string, string> {
  const measured = prefixesOf(columnNames, /_(instFlux|x|xx)$/);
  const aliases: Record<string, string> = {};
  for (const [slot, target] of Object.entries(slots)) {
    if (measured.includes(target)) aliases[`slot_${slot[0].toUpperCase()}${slot.slice(1)}`] = target;
    else if (target !== null && target !== usual[slot as keyof SlotChoices]) {
      throw new UserError(`slots.${slot} is "${target}", which no plugin measures.`, {
        hint: suggest(target, measured),
      });
    }
  }
  if (measured.includes(`${slots.shape}_psf`)) aliases.slot_PsfShape = `${slots.shape}_psf`;
  for (const prefix of prefixesOf(columnNames, /_instFlux$/)) {
    aliases[`${prefix}_flux`] = `${prefix}_instFlux`;
    aliases[`${prefix}_fluxErr`] = `${prefix}_instFluxErr`;
    aliases[`${prefix}_fluxSigma`] = `${prefix}_instFluxErr`;
  }
  return aliases;
}

/** The measured aperture that holds nearly all of a star's light, or else the largest. */
export function calibrationAperture(columnNames: readonly string[], fwhmPx: number, log: Logger): string | null {
  const apertures = prefixesOf(columnNames, /_instFlux$/)
    .flatMap((prefix) => ({ prefix, radius: apertureRadius(prefix) ?? 0 }))
    .filter(({ radius }) => radius > 0)
    .sort((a, b) => a.radius - b.radius);
  const needed = Math.max(CALIBRATION_RADIUS_PX, CALIBRATION_RADIUS_FWHM * fwhmPx);
  const chosen = apertures.find(({ radius }) => radius >= needed) ?? apertures.at(-1);
  if (chosen && chosen.radius < CALIBRATION_RADIUS_FWHM * fwhmPx) {
    log.warn(`the largest aperture, of ${chosen.radius} pixels, misses much of a star of FWHM ${fwhmPx.toFixed(1)}`);
  }
  return chosen?.prefix ?? null;
}

function prefixesOf(columnNames: readonly string[], suffix: RegExp): string[] {
  return [...new Set(columnNames.filter((name) => suffix.test(name)).map((name) => name.replace(suffix, "")))];
}

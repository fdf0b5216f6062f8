import { UserError } from "@skyloom/base";
import type { Table } from "@skyloom/table";
import { field, type ValueField } from "@skyloom/task";
import { magnitudeError, nanojanskyToMagnitude } from "../photo-calib/magnitudes.ts";

/** m = primary + c0 + c1 (primary - secondary) + c2 (primary - secondary)^2, from two bands of the catalogue. */
export interface ColorTerm {
  readonly primary: string;
  readonly secondary: string | null;
  readonly c0: number;
  readonly c1: number;
  readonly c2: number;
}

interface Magnitudes {
  readonly mag: Float64Array;
  readonly magErr: Float64Array;
}

/** A config field of colour terms by name. */
export function colorTermsField(doc: string): ValueField<Readonly<Record<string, ColorTerm>>> {
  const fields = {
    primary: field.string({ doc: "The catalogue's band nearest to the camera's." }),
    secondary: field.string({ default: null, doc: "The other band of the colour." }),
    c0: field.number({ default: 0, doc: "The constant." }),
    c1: field.number({ default: 0, doc: "The coefficient of the colour." }),
    c2: field.number({ default: 0, doc: "The coefficient of its square." }),
  };
  const of = field.record({ doc: "m = primary + c0 + c1 (primary - secondary) + c2 (primary - secondary)^2", fields });
  return field.dict({ of, default: {}, doc });
}

/** The one or two flux columns that a colour term reads. */
export function colorTermFluxFields({ primary, secondary, c1, c2 }: ColorTerm): string[] {
  if (secondary !== null) return [`${primary}_flux`, `${secondary}_flux`];
  if (c1 === 0 && c2 === 0) return [`${primary}_flux`];
  throw new UserError(`the colour term on ${primary} has c1 or c2, but no secondary band.`, {
    hint: "Add one to its entry in colorterms.",
  });
}

/** The magnitudes of a flux column in nJy; NaN where the flux is not positive. */
function referenceMagnitudes(refCat: Table, fluxField: string): Magnitudes {
  const [flux, fluxErr] = [refCat.numbers(fluxField), refCat.numbers(`${fluxField}Err`)];
  return { mag: flux.map(nanojanskyToMagnitude), magErr: flux.map((each, row) => magnitudeError(each, fluxErr[row])) };
}

/** The catalogue's magnitudes as the camera would see them, with the errors of both bands carried through. */
export function applyColorTerm(refCat: Table, term: ColorTerm): Magnitudes {
  const { c0, c1, c2 } = term;
  const [primary, secondary = primary] = colorTermFluxFields(term).map((name) => referenceMagnitudes(refCat, name));
  const colors = primary.mag.map((mag, row) => mag - secondary.mag[row]);
  return {
    mag: colors.map((color, row) => primary.mag[row] + c0 + c1 * color + c2 * color ** 2),
    magErr: colors.map((color, row) => {
      const slope = c1 + 2 * c2 * color;
      return Math.hypot((1 + slope) * primary.magErr[row], slope * (secondary.magErr[row] || 0));
    }),
  };
}

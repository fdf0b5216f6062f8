import { UserError } from "@skyloom/base";
import { CoaddPsf, type CoaddPsfJson } from "./coadd-psf.ts";
import type { Psf, PsfJson } from "./psf.ts";
import { TabulatedPsf, type TabulatedPsfJson } from "./tabulated-psf.ts";

export function psfFromJson(json: PsfJson): Psf {
  if (json.kind === "tabulated") return TabulatedPsf.fromJSON(json as TabulatedPsfJson);
  if (json.kind === "coadd") return CoaddPsf.fromJSON(json as CoaddPsfJson);
  throw new UserError(`the stored PSF is of the unknown kind "${json.kind}".`, { hint: "Upgrade skyloom." });
}

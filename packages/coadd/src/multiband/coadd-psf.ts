import { UserError } from "@skyloom/base";
import type { ApertureCorrections } from "@skyloom/measure";
import { CoaddPsf, type Exposure } from "@skyloom/survey";
import type { Table } from "@skyloom/table";

export function coaddPsfOf({ psf }: Exposure): CoaddPsf {
  if (psf instanceof CoaddPsf) return psf;
  throw new UserError("this exposure is not a coadd: it has no coadd PSF.", { hint: "Make it with assembleCoadd." });
}

/** Those that follow from the frames'. Unlike a fit to the coadd's stars, they jump where the inputs change. */
export function apertureCorrectionsOf(coadd: Exposure): ApertureCorrections {
  const psf = coaddPsfOf(coadd);
  const plugins = new Set(psf.inputs.flatMap(({ apCorr }) => Object.keys(apCorr)));
  const entries = [...plugins].map((plugin) => [plugin, { evaluate: psf.apCorrAt.bind(psf, plugin) }]);
  return Object.fromEntries(entries);
}

export function withInputCount(sources: Table, coadd: Exposure): Table {
  const psf = coaddPsfOf(coadd);
  const y = sources.numbers("slot_Centroid_y");
  const data = Int32Array.from(sources.numbers("slot_Centroid_x"), (x, row) => psf.inputsAt(x, y[row]).length);
  return sources.withColumns({ base_InputCount_value: { data, doc: "The frames that the coadd is made of here." } });
}

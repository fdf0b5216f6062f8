import { field } from "@skyloom/task";

const MAX_NSIDE = 2 ** 24;
const OLD_BUTLER = "the pipeline finds every visit and detector itself; use --where to choose among them.";
const OLD_JACOBIAN = "doApplyWcsJacobian takes the Jacobian from the WCS.";

const nside = (value: number, doc: string) => field.integer({ default: value, min: 1, max: MAX_NSIDE, doc });

export const buildStarsFields = () => ({
  instFluxField: field.string({
    default: "slot_CalibFlux_instFlux",
    doc: "The column of src to calibrate. A source with this flux's flag is left out.",
  }),
  apertureInnerInstFluxField: field.string({
    default: "base_CircularApertureFlux_12_0_instFlux",
    doc: "The inner aperture of the proxy for the aperture correction.",
  }),
  apertureOuterInstFluxField: field.string({
    default: "base_CircularApertureFlux_17_0_instFlux",
    doc: "The outer aperture of the proxy for the aperture correction.",
  }),
  doApplyWcsJacobian: field.boolean({
    default: true,
    doc: "Correct fluxes for the varying area of a pixel, which flat-fielding divides out.",
  }),
  doSubtractLocalBackground: field.boolean({
    default: false,
    doc: "Subtract each source's local background. instFluxField must then be a circular aperture.",
  }),
  localBackgroundFluxField: field.string({
    default: "base_LocalBackground_instFlux",
    doc: "The column of the local background, in counts a pixel.",
  }),
  psfCandidateName: field.string({
    default: "calib_psf_candidate",
    doc: "The flag of PSF candidates, which is carried to the observations.",
  }),
  filterMap: field.dict({ of: "string", default: {}, doc: "The band of a filter, where it is not to be the repo's." }),
  matchRadius: field.number({
    default: 1,
    above: 0,
    max: 60,
    unit: "arcsec",
    doc: "Observations, and references, this near a star are of that star.",
  }),
  matchNside: nside(4096, "Stars are numbered and stored in the order of the HEALPix pixels of this nside."),
  coarseNside: nside(8, "References are loaded for one HEALPix pixel of this nside at a time."),
  isolationRadius: field.number({
    default: 2,
    min: 0,
    max: 600,
    unit: "arcsec",
    doc: "Stars this near to one another are all left out.",
  }),
  densityCutNside: nside(128, "The HEALPix nside of the density cut."),
  densityCutMaxPerPixel: field.integer({
    default: 1000,
    min: 1,
    doc: "The most stars to keep in one pixel. The best measured stay.",
  }),
  minPerBand: field.integer({
    default: 2,
    min: 1,
    doc: "The observations that a star needs in each required band and in one primary band; at most the band's visits.",
  }),
  requiredBands: field.list({ of: "string", default: [], doc: "A star must be seen in all of these bands." }),
  primaryBands: field.list({
    of: "string",
    default: null,
    doc: "A star must be seen in one of these bands. By default, in any.",
  }),
  doReferenceMatches: field.boolean({
    default: true,
    doc: "Match the stars to references, if there are any, for an absolute scale.",
  }),
  nVisitsPerCheckpoint: field.integer({
    default: 500,
    min: 1,
    affectsResult: false,
    doc: "Save the sources that were read after this many visits, so that an interrupted build resumes.",
  }),
  applyJacobian: field.boolean({ default: false, doc: "Apply a column of Jacobians.", deprecated: OLD_JACOBIAN }),
  jacobianName: field.string({
    default: "base_Jacobian_value",
    doc: "The column of Jacobians.",
    deprecated: OLD_JACOBIAN,
  }),
  checkAllCcds: field.boolean({ default: true, doc: "Look for every detector of a visit.", deprecated: OLD_BUTLER }),
  referenceCCD: field.integer({ default: 13, doc: "The detector by which visits are found.", deprecated: OLD_BUTLER }),
  ccdDataRefName: field.string({ default: "ccd", doc: "The data ID key of a detector.", deprecated: OLD_BUTLER }),
  visitDataRefName: field.string({ default: "visit", doc: "The data ID key of a visit.", deprecated: OLD_BUTLER }),
});

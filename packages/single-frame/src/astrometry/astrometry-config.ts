import { ReferenceSourceSelectorTask, sourceSelectors } from "@skyloom/measure";
import { field } from "@skyloom/task";
import { PatternMatcherTask } from "./pattern-matcher-task.ts";
import { FitTanSipWcsTask } from "./sip-fitter-task.ts";

export const astrometryFields = {
  matcher: PatternMatcherTask.makeField("Recognises the field."),
  wcsFitter: FitTanSipWcsTask.makeField("Fits the WCS to matched stars."),
  sourceSelector: sourceSelectors.makeField("Chooses the sources to fit.", "astrometry"),
  referenceSelector: ReferenceSourceSelectorTask.makeField("Chooses the reference objects to fit.", {
    doUnresolved: true,
  }),
  sourceFluxType: field.string({
    default: "Psf",
    doc: "The slot of the flux that ranks sources: Psf for slot_PsfFlux.",
  }),
  forceKnownWcs: field.boolean({ default: false, doc: "Keep the exposure's WCS, and only match stars with it." }),
  maxOffsetArcsec: field.number({
    default: 900,
    above: 0,
    max: 36_000,
    unit: "arcsec",
    doc: "How far off the pointing may be.",
  }),
  maxIter: field.integer({ default: 8, min: 1, doc: "The most rounds of matching and fitting." }),
  matchDistanceSigma: field.number({
    default: 2,
    above: 0,
    doc: "The final match radius is the mean residual plus this many standard deviations, or minMatchDistPixels if more.",
  }),
  minMatchDistPixels: field.number({ default: 1, min: 0, unit: "pixel", doc: "The least final match radius." }),
  minMatches: field.integer({ default: 4, min: 3, doc: "A fit to fewer stars fails." }),
  maxMeanDistanceArcsec: field.number({
    default: null,
    above: 0,
    unit: "arcsec",
    doc: "A fit fails if its mean residual, or its own error anywhere on the frame, is larger. By default 0.5 arcsec, or a third of a pixel if that is more.",
  }),
  doMagnitudeOutlierRejection: field.boolean({ default: true, doc: "Reject pairs whose brightness disagrees." }),
  magnitudeOutlierRejectionNSigma: field.number({ default: 3, above: 0, doc: "By how many sigma it must disagree." }),
  doFiducialZeroPointCull: field.boolean({
    default: false,
    doc: "Before matching, cut sources and references to the magnitudes that both cover. Needs fiducialZeroPoint.",
  }),
  fiducialZeroPoint: field.dict({
    of: "number",
    default: {},
    unit: "mag",
    doc: "For each band, the usual magnitude of one count a second.",
  }),
  cullMagBuffer: field.number({
    default: 0.5,
    min: 0,
    unit: "mag",
    doc: "How far past the shared magnitudes to keep stars.",
  }),
};

import { ReferenceSourceSelectorTask, sourceSelectors } from "@skyloom/measure";
import { colorTermsField, referenceLoaderFields } from "@skyloom/survey";
import { field } from "@skyloom/task";

export const photoCalFields = {
  fluxField: field.string({
    default: "slot_PsfFlux_instFlux",
    doc: "The sources' flux that is compared with the catalogue.",
  }),
  matchRadius: field.number({
    default: null,
    above: 0,
    unit: "arcsec",
    doc: "How near a source must be to its reference object. By default 1 arcsec, or a pixel if that is more.",
  }),
  sourceSelector: sourceSelectors.makeField("Chooses among the matched sources.", "science", {
    "science.doFlags": true,
    "science.flags.bad": [
      "base_PixelFlags_flag_edge",
      "base_PixelFlags_flag_saturated",
      "base_PixelFlags_flag_interpolatedCenter",
      "base_PixelFlags_flag_crCenter",
      "base_PsfFlux_flag",
    ],
    "science.doUnresolved": true,
    "science.signalToNoise.minimum": 10,
  }),
  referenceSelector: ReferenceSourceSelectorTask.makeField("Chooses among the matched reference objects.", {
    doUnresolved: true,
    flags: { good: ["photometric"], bad: ["variable"] },
  }),
  refObjLoader: field.group({ doc: "How the reference catalogue is read.", fields: referenceLoaderFields }),
  maxOffsetArcsec: field.number({
    default: 900,
    min: 0,
    unit: "arcsec",
    doc: "How far from the header's pointing to fetch the catalogue. Raise it with processCcd's astrometry.maxOffsetArcsec.",
  }),
  applyColorTerms: field.boolean({
    default: true,
    doc: "Apply the entry of colorterms for the exposure, if there is one.",
  }),
  colorterms: colorTermsField("Colour terms, by physical filter or by band."),
  reserve: field.group({
    doc: "Stars that are held out of the fit, to test it.",
    fields: {
      fraction: field.number({ default: 0, min: 0, max: 0.9, doc: "The fraction of the stars to hold out." }),
      seed: field.integer({ default: 1, doc: "With the exposure's id, decides which." }),
    },
  }),
  magErrFloor: field.number({ default: 0, min: 0, unit: "mag", doc: "Added in quadrature to each star's error." }),
  nSigma: field.number({ default: 3, above: 0, doc: "Clip stars that are this many sigma from the rest." }),
  sigmaMax: field.number({ default: 0.25, above: 0, unit: "mag", doc: "The largest sigma to clip with." }),
  nIter: field.integer({ default: 20, min: 1, doc: "The most rounds of clipping." }),
  useMedian: field.boolean({ default: true, doc: "Clip about the median, and not the weighted mean." }),
  fiducialZeroPoint: field.dict({
    of: "number",
    default: {},
    unit: "mag",
    affectsResult: false,
    doc: "For each band, the usual magnitude of one count a second. A zero point far from it gets a warning.",
  }),
};

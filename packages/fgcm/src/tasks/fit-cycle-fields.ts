import { field } from "@skyloom/task";

export const fitCycleFields = () => ({
  fitBands: field.list({
    of: "string",
    default: null,
    doc: "The bands that the atmosphere and the mirror are fitted to. The rest ride along. By default, all.",
  }),
  washMJDs: field.list({ of: "number", default: [], unit: "d", doc: "When the mirror was washed or coated." }),
  epochMJDs: field.list({
    of: "number",
    default: [],
    unit: "d",
    doc: "When the camera or its flat fields changed, so that new star flats begin.",
  }),
  UTBoundary: field.number({
    default: null,
    min: -1,
    max: 1,
    unit: "d",
    doc: "Added to an MJD, it makes the whole part name the night. By default it is found from the visits' times.",
  }),
  mirrorArea: field.number({
    default: null,
    above: 0,
    unit: "cm2",
    doc: "The collecting area. It sets the scale when no catalogue does.",
  }),
  cameraGain: field.number({
    default: 1,
    above: 0,
    unit: "electron/count",
    doc: "The gain, which goes with mirrorArea.",
  }),
  expGrayPhotometricCut: field.dict({
    of: field.number({ doc: "", max: 0 }),
    default: {},
    unit: "mag",
    doc: "By band, the lowest gray of a photometric visit, which is negative. By default each cycle chooses.",
  }),
  expGrayHighCut: field.dict({
    of: field.number({ doc: "", min: 0 }),
    default: {},
    unit: "mag",
    doc: "By band, the highest gray of a photometric visit. By default each cycle chooses.",
  }),
  minExpPerNight: field.integer({
    default: 10,
    min: 1,
    doc: "A night is fitted if this many of its visits are within the cuts, or most of them and at least three.",
  }),
  minStars: field.integer({
    default: 5,
    min: 1,
    doc: "The stars that a visit must share with other visits, or with the references, to be calibrated.",
  }),
  minObsPerBand: field.integer({
    default: 2,
    min: 1,
    doc: "The observations that must agree for a star to get a magnitude in a band.",
  }),
  starColorCuts: field.list({
    of: field.record({
      doc: "Limits on the colour blue - red.",
      fields: {
        blue: field.string({ doc: "A band." }),
        red: field.string({ doc: "Another band." }),
        min: field.number({ doc: "The lowest colour.", unit: "mag" }),
        max: field.number({ doc: "The highest colour.", unit: "mag" }),
      },
    }),
    default: [],
    doc: "Stars outside these colours have no say in the fit.",
  }),
  reserveFraction: field.number({
    default: 0.1,
    min: 0,
    max: 0.9,
    doc: "The share of stars that are held out of the fit, to measure repeatability.",
  }),
  freezeStdAtmosphere: field.boolean({
    default: false,
    doc: "Keep the standard atmosphere in every cycle, as in cycle 0.",
  }),
  tolerance: field.number({
    default: 0.0003,
    above: 0,
    unit: "mag",
    doc: "Cycles stop when one moves the zero points by less than this, or by much less than their errors.",
  }),
});

import { field } from "@skyloom/task";
import { SITE_NAMES } from "../atmosphere/sites.ts";

export const makeLutFields = () => ({
  throughputFile: field.file({
    default: null,
    doc:
      "A table of throughputs without the atmosphere: a column LAMBDA, and a column for each filter with one value, " +
      "or one for each detector. By default, the curves that were ingested, or approximate ones.",
  }),
  atmosphereFile: field.file({
    default: null,
    doc: "One of fgcm's atmosphere tables. By default, the one that was ingested, or the built-in atmosphere.",
  }),
  site: field.choice({ choices: SITE_NAMES, default: null, doc: "Use the built-in atmosphere of a known site." }),
  elevation: field.number({
    default: null,
    min: -500,
    max: 7000,
    unit: "m",
    doc: "Use the built-in atmosphere for this elevation. By default it comes from the visits' site or pressure.",
  }),
  standardFilters: field.dict({
    of: "string",
    default: {},
    doc: "For a band of several filters, the one that defines it. By default the one of the band's name, or the first.",
  }),
});

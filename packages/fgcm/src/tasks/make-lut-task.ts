import type { Logger } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import type { Exposure, VisitInfo } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { type ConfigOf, type DeferredInput, defineTask } from "@skyloom/task";
import type { Atmosphere } from "../atmosphere/atmosphere.ts";
import { atmosphereFromRow, readAtmosphereFile } from "../atmosphere/atmosphere-file.ts";
import { builtInAtmosphere } from "../atmosphere/built-in-atmosphere.ts";
import { namedSite, plausiblePressure, type Site, siteAtElevation, siteAtPressure } from "../atmosphere/sites.ts";
import type { FgcmInputs } from "../ingest/fgcm-inputs.ts";
import { approximateCurves } from "../lut/approximate-curves.ts";
import { type FilterCurves, makeLookUpTable } from "../lut/make-look-up-table.ts";
import { measuredCurves, readThroughputFile, type Throughputs } from "../lut/throughput-file.ts";
import { INSTRUMENT, lookUpTableConnection, surveyInputs } from "./connections.ts";
import { makeLutFields } from "./make-lut-fields.ts";

type Config = ConfigOf<ReturnType<typeof makeLutFields>>;

/** What the visits tell of the instrument and its site. */
interface InstrumentFacts {
  readonly bandOfFilter: ReadonlyMap<string, string>;
  readonly detectors: ArrayLike<number>;
  /** NaN where they are not known. */
  readonly pressureHpa: number;
  readonly elevationM: number;
  readonly throughputs?: Throughputs;
  readonly atmosphere?: Table;
}

/** The frames whose headers are asked about the site. */
const SAMPLED_FRAMES = 25;
const ASSUMED_ELEVATION_M = 1500;

export class FgcmMakeLutTask extends defineTask({
  doc: "Integrates each filter's and detector's throughput with the atmosphere, for any weather.",
  dimensions: INSTRUMENT,
  config: makeLutFields(),
  inputs: surveyInputs(),
  outputs: { lookUpTable: lookUpTableConnection() },
  async run({ ingested, calexp }, { config, log }) {
    const facts = ingested ? await factsOfIngested(ingested) : await factsOfFrames(calexp);
    const filters = [...facts.bandOfFilter.keys()].sort();
    const detectors = [...new Set(Array.from(facts.detectors))].sort((a, b) => a - b);
    const throughputs = config.throughputFile
      ? await readThroughputFile(config.throughputFile, { filters, detectors }, log)
      : facts.throughputs;
    const curves = filters.map((filter) => {
      const band = facts.bandOfFilter.get(filter) ?? filter;
      return (throughputs && measuredCurves(throughputs, filter, band)) ?? approximateCurves(filter, band);
    });
    warnOfGuessedCurves(curves, log);
    const atmosphere = chooseAtmosphere(config, facts, log);
    log.info(`the atmosphere is ${atmosphere.name}.`);
    return { lookUpTable: makeLookUpTable(atmosphere, curves, config.standardFilters) };
  },
}) {}

async function factsOfIngested(ingested: DeferredInput<FgcmInputs>): Promise<InstrumentFacts> {
  const part = (component: keyof FgcmInputs) => ingested.get<Table | undefined>({ component });
  const visits = await ingested.get<Table>({ component: "visits" });
  const frames = await ingested.get<Table>({ component: "frames" });
  const [wavelengths, curves] = [await part("wavelengths"), await part("curves")];
  const bands = visits.strings("band");
  return {
    bandOfFilter: new Map(visits.strings("physical_filter").map((filter, row) => [filter, bands[row]])),
    detectors: frames.numbers("detector"),
    pressureHpa: median(visits.numbers("pressure")),
    elevationM: Number.NaN,
    throughputs: wavelengths && curves && { wavelengths, curves },
    atmosphere: await part("atmosphere"),
  };
}

async function factsOfFrames(frames: readonly DeferredInput<Exposure>[]): Promise<InstrumentFacts> {
  const stride = Math.ceil(frames.length / SAMPLED_FRAMES);
  const sample = frames.filter((_, index) => index % stride === 0);
  const infos = await Promise.all(sample.map((frame) => frame.get<VisitInfo>({ component: "visitInfo" })));
  return {
    bandOfFilter: new Map(frames.map(({ dataId }) => [String(dataId.physical_filter), String(dataId.band)])),
    detectors: frames.map(({ dataId }) => Number(dataId.detector)),
    pressureHpa: median(infos.map((info) => plausiblePressure(info.pressureHpa))),
    elevationM: median(infos.map((info) => info.observatory?.elevationM ?? Number.NaN)),
  };
}

function chooseAtmosphere(config: Config, facts: InstrumentFacts, log: Logger): Atmosphere {
  if (config.atmosphereFile) return atmosphereFromRow(readAtmosphereFile(config.atmosphereFile));
  const isBuiltInAskedFor = config.site !== null || config.elevation !== null;
  if (facts.atmosphere && !isBuiltInAskedFor) return atmosphereFromRow(facts.atmosphere);
  return builtInAtmosphere(chooseSite(config, facts, log));
}

function chooseSite({ site, elevation }: Config, { elevationM, pressureHpa }: InstrumentFacts, log: Logger): Site {
  if (site !== null) return namedSite(site);
  if (elevation !== null) return siteAtElevation(elevation);
  if (!Number.isNaN(elevationM)) return siteAtElevation(elevationM);
  if (!Number.isNaN(pressureHpa)) return siteAtPressure(pressureHpa);
  log.warn(
    `no elevation or pressure is known, so the site is taken to be at ${ASSUMED_ELEVATION_M} m. Set makeLut:elevation.`,
  );
  return siteAtElevation(ASSUMED_ELEVATION_M);
}

function warnOfGuessedCurves(curves: readonly FilterCurves[], log: Logger): void {
  const namesOf = (source: FilterCurves["source"]): string =>
    curves
      .filter((filter) => filter.source === source)
      .map(({ name }) => name)
      .join(", ");
  const remedy = "Give curves with makeLut:throughputFile.";
  if (namesOf("approximate")) {
    log.warn(`there are no throughput curves for ${namesOf("approximate")}, so approximate ones are used. ${remedy}`);
  }
  if (namesOf("unknown")) {
    log.warn(
      `the passbands of ${namesOf("unknown")} are not known: they ride along, with no colour corrections. ${remedy}`,
    );
  }
}

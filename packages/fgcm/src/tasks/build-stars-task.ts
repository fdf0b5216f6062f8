import { groupBy, type Logger, UserError } from "@skyloom/base";
import { sourceSelectors } from "@skyloom/measure";
import { median } from "@skyloom/numeric";
import { healpixIndex } from "@skyloom/sky";
import { referenceCatalogInput } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { type DeferredInput, defineTask, type RunContext, type TaskInputs, type TaskOutputs } from "@skyloom/task";
import type { FgcmInputs } from "../ingest/fgcm-inputs.ts";
import { type Measurements, observationsWithIds } from "../stars/catalogs.ts";
import { chooseStars } from "../stars/choose-stars.ts";
import { readSources } from "../stars/read-sources.ts";
import { matchReferenceStars } from "../stars/reference-stars.ts";
import { buildStarsFields } from "./build-stars-fields.ts";
import { FRAME, INSTRUMENT, starConnections, surveyInputs, tableConnection } from "./connections.ts";
import { FgcmLoadReferenceCatalogTask } from "./load-reference-catalog-task.ts";

const BAD_FLAGS = [
  "base_PixelFlags_flag_edge",
  "base_PixelFlags_flag_saturated",
  "base_PixelFlags_flag_interpolatedCenter",
  "base_PixelFlags_flag_crCenter",
  "slot_Centroid_flag",
];

const Definition = defineTask({
  doc: "Reads every visit's calibration stars, matches them across visits and bands, and finds their references.",
  dimensions: INSTRUMENT,
  config: {
    ...buildStarsFields(),
    sourceSelector: sourceSelectors.makeField("How to select sources.", "science", {
      "science.doFlags": true,
      "science.flags.bad": BAD_FLAGS,
      "science.doUnresolved": true,
      "science.doRequirePrimary": true,
      "science.signalToNoise.fluxField": "slot_CalibFlux_instFlux",
      "science.signalToNoise.minimum": 10,
    }),
    fgcmLoadReferenceCatalog: FgcmLoadReferenceCatalogTask.makeField("Loads the reference stars."),
  },
  inputs: {
    ...surveyInputs(),
    src: {
      ...tableConnection("src", "The frames' sources.", FRAME),
      multiple: true,
      optional: true,
      deferred: true,
      skipFailed: true,
    },
    refCat: { ...referenceCatalogInput(), optional: true, deferred: true, when: "doReferenceMatches" },
  },
  outputs: starConnections(),
});

type Inputs = TaskInputs<typeof Definition>;
type Context = RunContext<typeof Definition.fields>;

export class FgcmBuildStarsTask extends Definition {
  override async run(inputs: Inputs, context: Context): Promise<TaskOutputs<typeof Definition>> {
    const read = await this.timer("read", () => this.#read(inputs, context));
    const measurements = { ...read, visits: withBands(read.visits, this.config.filterMap) };
    warnOfMissingAirmass(measurements.visits, this.log);
    const stars = this.timer("match", () => chooseStars(measurements, this.config, this.log));
    const referenceStars = this.config.doReferenceMatches
      ? await this.#findReferences(inputs, measurements.visits, stars.starIds)
      : undefined;
    this.metadata.set("nStars", stars.starIds.numRows).set("nReferenceStars", referenceStars?.numRows ?? 0);
    return { ...measurements, observations: observationsWithIds(measurements), ...stars, referenceStars };
  }

  #read({ ingested, src, calexp }: Inputs, { checkpointDir }: Context): Promise<Measurements> {
    const { config } = this;
    if (ingested && src.length > 0) {
      throw new UserError("this instrument has both frames and the files of standalone fgcm.", {
        hint: "Ingest the files under a name of their own: skyloom ingest fgcm --instrument NAME.",
      });
    }
    if (ingested) return readIngested(ingested);
    const reader = {
      ...config,
      select: (sources: Table) => this.subtasks.sourceSelector.run(sources),
      selectorPath: `${this.getName()}:sourceSelector.${config.sourceSelector.name}`,
    };
    return readSources(
      { src, calexp },
      reader,
      { visitsEach: config.nVisitsPerCheckpoint, folder: checkpointDir },
      this.log,
    );
  }

  /** References that were ingested with the survey come before the loader's. */
  async #findReferences({ ingested, refCat = [] }: Inputs, visits: Table, starIds: Table): Promise<Table | undefined> {
    const bands = [...new Set(visits.strings("band"))].sort();
    const given = await ingested?.get<Table | undefined>({ component: "references" });
    const matched = given ? [matchReferenceStars(starIds, given, bands, this.config.matchRadius)] : [];

    const [ra, dec] = [starIds.numbers("ra"), starIds.numbers("dec")];
    const stars = given ? [] : Array.from(ra, (_, row) => ({ row, ra: ra[row], dec: dec[row] }));
    const epochMjdTai = median(visits.numbers("mjd"));
    for (const inPixel of groupBy(stars, (star) => healpixIndex(star, this.config.coarseNside)).values()) {
      const loaded = await this.subtasks.fgcmLoadReferenceCatalog.run({
        shards: refCat,
        stars: inPixel,
        bands,
        epochMjdTai,
      });
      if (loaded)
        matched.push(
          matchReferenceStars(starIds.take(inPixel.map(({ row }) => row)), loaded, bands, this.config.matchRadius),
        );
    }

    const references = Table.concat(matched);
    if (references.numRows > 0) this.log.info(`${references.numRows} stars have a reference.`);
    else if (given || refCat.length > 0) this.log.warn("no star has a reference within matchRadius.");
    return references.numRows > 0 ? references : undefined;
  }
}

async function readIngested(ingested: DeferredInput<FgcmInputs>): Promise<Measurements> {
  const part = (component: keyof Measurements) => ingested.get<Table>({ component });
  return { visits: await part("visits"), frames: await part("frames"), observations: await part("observations") };
}

function withBands(visits: Table, filterMap: Readonly<Record<string, string>>): Table {
  const bands = visits.strings("band");
  const data = visits
    .strings("physical_filter")
    .map((filter, row) => (Object.hasOwn(filterMap, filter) ? filterMap[filter] : bands[row]));
  return visits.withColumns({ band: { ...visits.field("band"), data } });
}

function warnOfMissingAirmass(visits: Table, log: Logger): void {
  const count = visits.numbers("secZenith").filter(Number.isNaN).length;
  if (count === 0) return;
  log.warn(
    `${count} of ${visits.numRows} visits have no airmass, or hour angle and latitude: it is taken as standard.`,
  );
}

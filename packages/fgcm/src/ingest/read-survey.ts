import { existsSync } from "node:fs";
import { type Logger, UserError } from "@skyloom/base";
import type { Table } from "@skyloom/table";
import { readAtmosphereFile } from "../atmosphere/atmosphere-file.ts";
import { SITE_NAMES } from "../atmosphere/sites.ts";
import { readThroughputFile } from "../lut/throughput-file.ts";
import type { FgcmInputs } from "./fgcm-inputs.ts";
import { InputTable } from "./input-table.ts";
import { placeObservations } from "./place-observations.ts";
import { detectorsSeenIn, readDetectors } from "./read-detectors.ts";
import { readExposures } from "./read-exposures.ts";
import { readObservations } from "./read-observations.ts";
import { readReferences } from "./read-references.ts";
import type { SurveyConfig } from "./survey-config.ts";

/** Reads and checks every file that a config of fgcm's names. */
export async function readSurvey(config: SurveyConfig, log: Logger): Promise<FgcmInputs> {
  const { ccdOffsetFile, ccdField, throughputFile, referenceFile } = config;
  const atmosphere = config.atmosphereFile === undefined ? undefined : readAtmosphere(config.atmosphereFile);
  const exposures = readExposures(await InputTable.read(config.exposureFile), config, log);
  const { visits } = exposures;
  const file = await InputTable.read(config.obsFile);
  const detectors = ccdOffsetFile
    ? readDetectors(await InputTable.read(ccdOffsetFile), ccdField)
    : detectorsSeenIn(file.integers(ccdField, "ccdField"));
  const observations = readObservations(file, config, exposures, detectors, log);
  if (!ccdOffsetFile && !observations.pixels) {
    throw file.error("there are no columns X and Y, and the config has no ccdOffsetFile.", "Give one or the other.");
  }

  const camera = {
    filters: [...new Set(visits.map((visit) => visit.physical_filter))].sort(),
    detectors: detectors.map(({ id }) => id),
    firstDetector: config.ccdStartIndex,
  };
  const bands = config.bands ?? [...new Set(visits.map((visit) => visit.band))];
  return {
    ...placeObservations(visits, detectors, observations, log),
    ...(throughputFile && (await readThroughputFile(throughputFile, camera, log))),
    atmosphere,
    references: referenceFile ? readReferences(await InputTable.read(referenceFile), bands, config.bands) : undefined,
  };
}

function readAtmosphere(path: string): Table {
  if (existsSync(path)) return readAtmosphereFile(path);
  throw new UserError("the atmosphere table does not exist.", {
    where: path,
    hint: `Give its path, or replace atmosphereTableName with site (${SITE_NAMES.join(", ")}) or elevation (in m).`,
  });
}

import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Logger, readTextFile, silentLogger, UserError, writeFileAtomic } from "@skyloom/base";
import type { Butler, DimensionRecord } from "@skyloom/butler";
import { mjdToTaiNs, SECONDS_PER_DAY, taiNsToIso, taiNsToMjd } from "@skyloom/sky";
import { placeInTime } from "../fit/calendar.ts";
import { type Measurements, rowsOf, VISIT_FIELDS } from "../stars/catalogs.ts";
import { fgcmInputsStorage } from "./fgcm-inputs.ts";
import { readSurvey } from "./read-survey.ts";
import { readSurveyConfig } from "./survey-config.ts";
import type { TaskSettings } from "./task-settings.ts";

export interface IngestFgcmOptions {
  /** The name that the survey gets in the repo. The default is `fgcm`. */
  readonly instrument?: string;
  /** Hears of rows that are left out, and of what was assumed. */
  readonly log?: Logger;
}

interface IngestFgcmResult {
  readonly instrument: string;
  readonly visits: number;
  readonly detectors: number;
  readonly observations: number;
  /** False if the repo held these very data already. */
  readonly changed: boolean;
  /** The config's keys that skyloom has no use for. */
  readonly unusedKeys: readonly string[];
}

const MARKER = "# Written by `skyloom ingest fgcm`, which replaces this file each time.\n";

/** Reads the files of standalone fgcm into the dataset `fgcmInputs`, and its settings into the instrument's file. */
export async function ingestFgcm(
  butler: Butler,
  configPath: string,
  { instrument = "fgcm", log = silentLogger }: IngestFgcmOptions = {},
): Promise<IngestFgcmResult> {
  const instrumentPath = instrumentFileOf(butler.root, instrument);
  const config = await readSurveyConfig(configPath);
  for (const slip of config.likelySlips) log.warn(slip);
  const inputs = await readSurvey(config, log);
  const records = recordsOf(instrument, inputs);

  // The settings go first: data that were committed without them would calibrate, but wrongly.
  writeFileAtomic(instrumentPath, await instrumentText(config.taskSettings));
  const { unchanged } = await butler.ingest({
    datasetType: { name: "fgcmInputs", dimensions: ["instrument"], storageClass: fgcmInputsStorage.name },
    items: [{ dataId: { instrument }, content: await fgcmInputsStorage.write(inputs) }],
    records,
    onChange: "shadow",
  });
  return {
    instrument,
    visits: inputs.visits.numRows,
    detectors: records.detector.length,
    observations: inputs.observations.numRows,
    changed: unchanged === 0,
    unusedKeys: config.unusedKeys,
  };
}

function instrumentFileOf(repoRoot: string, instrument: string): string {
  if (!/^[\p{L}\d][\p{L}\d_.+-]{0,39}$/u.test(instrument)) {
    throw new UserError(`"${instrument}" cannot name an instrument.`, {
      hint: "Use up to 40 letters, digits, _, ., + and -.",
    });
  }
  const path = join(repoRoot, "instruments", `${instrument}.yaml`);
  if (!existsSync(path) || readTextFile(path).startsWith(MARKER.trimEnd())) return path;
  throw new UserError(`the repo has another instrument named "${instrument}".`, {
    where: path,
    hint: "Choose another name with --instrument.",
  });
}

async function instrumentText(config: TaskSettings): Promise<string> {
  const { default: yaml } = await import("yaml");
  return MARKER + yaml.stringify({ description: "A survey in the files of standalone fgcm.", config });
}

function recordsOf(instrument: string, { visits, frames }: Measurements): Record<string, DimensionRecord[]> {
  const rows = rowsOf(visits, VISIT_FIELDS);
  const { places, nights } = placeInTime(visits.numbers("mjd"), { UTBoundary: null, washMJDs: [], epochMJDs: [] });
  // A night has the date of its evening, which half a day before its first visit is, at most sites.
  const dates = nights.map(({ firstMjd }) =>
    Number(
      taiNsToIso(mjdToTaiNs(firstMjd - 0.5, "utc"))
        .slice(0, 10)
        .replaceAll("-", ""),
    ),
  );
  const bandOf = new Map(rows.map((row) => [row.physical_filter, row.band]));
  return {
    instrument: [{ name: instrument }],
    physical_filter: [...bandOf].map(([name, band]) => ({ instrument, name, band })),
    detector: [...new Set(frames.numbers("detector"))].map((id) => ({ instrument, id })),
    visit: rows.map(({ visit, physical_filter, mjd, exposureTime }, index) => {
      const beginMjdTai = taiNsToMjd(mjdToTaiNs(mjd, "utc"));
      return {
        instrument,
        id: visit,
        physical_filter,
        day_obs: dates[places[index].night.index],
        exposure_time: exposureTime,
        timespan: { beginMjdTai, endMjdTai: beginMjdTai + exposureTime / SECONDS_PER_DAY },
      };
    }),
  };
}

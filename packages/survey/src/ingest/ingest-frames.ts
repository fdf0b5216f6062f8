import { groupBy, type Logger, silentLogger, UserError } from "@skyloom/base";
import type { Butler, Transfer } from "@skyloom/butler";
import { withFits } from "@skyloom/fits";
import type { FrameType } from "../instrument/instrument.ts";
import { instrumentOf } from "../instrument/parse-instrument.ts";
import { imageHdus } from "../raw/hdu-roles.ts";
import { FITS_NAME, pairCompanions } from "./companion-files.ts";
import { type DescribedFrame, describeFrame, type ScannedFile } from "./describe-frame.ts";
import { numberFrames } from "./exposure-ids.ts";
import { findFiles } from "./find-files.ts";
import { formatInstrument } from "./format-instrument.ts";
import { remarkOnFrames } from "./frame-remarks.ts";
import { inferInstrument } from "./infer-instrument.ts";
import {
  findInstrument,
  type InstrumentFile,
  instrumentFromText,
  nameCameras,
  resolveInstrument,
  saveInstrument,
} from "./instrument-files.ts";
import { readObservingLog } from "./observing-log.ts";
import { type StoredCounts, storeFrames } from "./store-frames.ts";

export interface IngestFramesOptions {
  /** An instrument's name or YAML file. By default it is inferred from the headers. */
  readonly instrument?: string;
  /** The default is `copy`. */
  readonly transfer?: Transfer;
  /** A table whose `file` column names frames, and whose other columns replace their headers' values. */
  readonly observingLog?: string;
  /** Leave out files that cannot be read. By default one such file stops the whole ingest. */
  readonly skipBad?: boolean;
  readonly log?: Logger;
}

export interface IngestedFrame {
  readonly path: string;
  readonly instrument: string;
  readonly exposure: number;
  readonly detectors: readonly number[];
  readonly type: FrameType;
  /** What told the type, such as `IMAGETYP`. */
  readonly typeFrom: string;
  readonly filter: string;
  readonly band: string;
}

export interface IngestFramesResult extends StoredCounts {
  readonly frames: readonly IngestedFrame[];
}

interface Camera {
  readonly file: InstrumentFile;
  readonly frames: readonly DescribedFrame[];
  readonly guesses: readonly string[];
}

const MAX_FAULTS_SHOWN = 10;

/** Reads each file, and keeps the faults of those that cannot be read, so that all are reported at once. */
function tryEach<In, Out>(items: readonly In[], faults: Set<string>, read: (item: In) => Out): Out[] {
  return items.flatMap((item) => {
    try {
      return [read(item)];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      faults.add(error.message);
      return [];
    }
  });
}

async function scanFiles(
  paths: readonly string[],
  options: IngestFramesOptions,
  faults: Set<string>,
  log: Logger,
): Promise<ScannedFile[]> {
  const { frames, strays } = pairCompanions(await findFiles(paths, FITS_NAME, "FITS files"));
  for (const path of strays)
    log.warn(`${path} seems to be a mask or a weight, but of none of these frames. It is left out.`);
  const logged = options.observingLog
    ? await readObservingLog(
        options.observingLog,
        frames.map(({ path }) => path),
        log,
      )
    : undefined;
  const scanned = tryEach(frames, faults, (frame) => ({
    ...frame,
    fits: withFits(frame.path, (fits) => fits),
    logged: logged?.get(frame.path),
  }));
  return scanned.filter(({ path, fits, wasNamed }) => {
    const isTable = !wasNamed && imageHdus(fits).length === 0 && fits.hdus.some(({ kind }) => kind === "table");
    if (isTable) log.info(`${path} is a table, and is left out.`);
    return !isTable;
  });
}

async function describeCamera(
  repoRoot: string,
  name: string,
  known: InstrumentFile | undefined,
  files: readonly ScannedFile[],
  faults: Set<string>,
): Promise<Camera[]> {
  const usual = known?.instrument ?? instrumentOf({});
  const frames = tryEach(files, faults, (file) => describeFrame(file, usual));
  if (frames.length === 0) return [];
  if (known) return [{ file: known, frames, guesses: [] }];
  const inferred = inferInstrument(frames, usual);
  const file = await instrumentFromText(repoRoot, name, formatInstrument(name, inferred), `${name}.yaml`);
  const guesses = inferred.guesses.map(({ reason }) => reason);
  return [{ file, frames: frames.map((frame) => describeFrame(frame, file.instrument)), guesses }];
}

function reportFaults(faults: ReadonlySet<string>, canGoOn: boolean, options: IngestFramesOptions, log: Logger): void {
  if (options.skipBad && canGoOn) {
    for (const fault of faults) log.warn(`left out ${fault}`);
    return;
  }
  if (faults.size === 0 && !canGoOn) throw new UserError("there are no frames among these files.");
  if (faults.size === 0) return;
  const more = faults.size > MAX_FAULTS_SHOWN ? [`and ${faults.size - MAX_FAULTS_SHOWN} more files`] : [];
  const hint = `Nothing was ingested.${canGoOn ? " Add --skip-bad to take the other files." : ""}`;
  throw new UserError([...[...faults].slice(0, MAX_FAULTS_SHOWN), ...more].join("\n"), { hint });
}

/** Ingests FITS files, folders or patterns as `raw`, with a visit for each science exposure. */
export async function ingestFrames(
  butler: Butler,
  paths: readonly string[],
  options: IngestFramesOptions = {},
): Promise<IngestFramesResult> {
  const { transfer = "copy", log = silentLogger } = options;
  const given = options.instrument === undefined ? undefined : await resolveInstrument(butler.root, options.instrument);
  const faults = new Set<string>();
  const files = await scanFiles(paths, options, faults, log);
  const names = given ? files.map(() => given.name) : nameCameras(files.map(({ fits }) => fits));
  const cameras: Camera[] = [];
  for (const [name, indices] of groupBy([...files.keys()], (i) => names[i])) {
    const known = given ?? (await findInstrument(butler.root, name));
    cameras.push(
      ...(await describeCamera(
        butler.root,
        name,
        known,
        indices.map((i) => files[i]),
        faults,
      )),
    );
  }
  reportFaults(faults, cameras.length > 0, options, log);
  const numbered = [];
  for (const { file, frames } of cameras) numbered.push(await numberFrames(butler, file.name, frames, log));

  const result = { added: 0, unchanged: 0, replaced: 0, frames: [] as IngestedFrame[] };
  for (const [i, { file, guesses }] of cameras.entries()) {
    saveInstrument(file);
    if (file.newText !== undefined)
      log.info(
        [`Wrote ${file.path}${given ? "." : ", inferred from the headers. Check it:"}`, ...guesses].join("\n  "),
      );
    remarkOnFrames(numbered[i], log);
    const counts = await storeFrames(butler, file.name, numbered[i], transfer);
    for (const key of ["added", "unchanged", "replaced"] as const) result[key] += counts[key];
    for (const { path, id, detectors, type, evidence, physicalFilter, band } of numbered[i]) {
      const ids = detectors.map((detector) => detector.id);
      result.frames.push({
        path,
        instrument: file.name,
        exposure: id,
        detectors: ids,
        type,
        typeFrom: evidence,
        filter: physicalFilter,
        band,
      });
    }
  }
  return result;
}

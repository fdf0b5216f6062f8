import { groupBy, type Logger, silentLogger, UserError } from "@skyloom/base";
import type { Butler, Transfer } from "@skyloom/butler";
import type { FrameType } from "../instrument/instrument.ts";
import { instrumentOf } from "../instrument/parse-instrument.ts";
import { type DescribedFrame, describeFrame, type ScannedFile } from "./describe-frame.ts";
import { type NumberedFrame, numberFrames } from "./exposure-ids.ts";
import { FileFaults } from "./file-faults.ts";
import { formatInstrument } from "./format-instrument.ts";
import { remarkOnFrames } from "./frame-remarks.ts";
import { inferInstrument } from "./infer-instrument.ts";
import {
  cameraNamer,
  findInstrument,
  type InstrumentFile,
  instrumentFromText,
  resolveInstrument,
  saveInstrument,
} from "./instrument-files.ts";
import { scanFiles } from "./scan-files.ts";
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

interface IngestFramesResult extends StoredCounts {
  readonly frames: readonly IngestedFrame[];
}

interface Camera {
  readonly file: InstrumentFile;
  readonly frames: readonly DescribedFrame[];
  /** Present if the instrument has just been inferred. */
  readonly guesses?: readonly string[];
}

async function inferCamera(
  repoRoot: string,
  name: string,
  files: readonly ScannedFile[],
  faults: FileFaults,
): Promise<Camera | undefined> {
  const usual = instrumentOf({});
  const firstLook = faults.readEach(files, (file) => describeFrame(file, usual));
  if (firstLook.length === 0) return undefined;
  const inferred = inferInstrument(firstLook, usual);
  const file = await instrumentFromText(repoRoot, name, formatInstrument(name, inferred), `${name}.yaml`);
  const frames = firstLook.map((frame) => describeFrame(frame, file.instrument));
  return { file, frames, guesses: inferred.guesses.map(({ reason }) => reason) };
}

/** Sorts files by camera, and reads each with the given instrument, the repo's, or one that is inferred. */
async function describeCameras(
  repoRoot: string,
  files: readonly ScannedFile[],
  given: InstrumentFile | undefined,
  faults: FileFaults,
): Promise<Camera[]> {
  const nameOf = cameraNamer(files.map(({ fits }) => fits));
  const cameras: Camera[] = [];
  for (const [name, own] of groupBy(files, ({ fits }) => given?.name ?? nameOf(fits))) {
    const file = given ?? (await findInstrument(repoRoot, name));
    const camera = file
      ? { file, frames: faults.readEach(own, (each) => describeFrame(each, file.instrument)) }
      : await inferCamera(repoRoot, name, own, faults);
    if (camera && camera.frames.length > 0) cameras.push(camera);
  }
  return cameras;
}

function announceInstrument({ file, guesses }: Camera, log: Logger): void {
  if (guesses) log.info([`Wrote ${file.path}, inferred from the headers. Check it:`, ...guesses].join("\n  "));
  else if (file.newText !== undefined) log.info(`Wrote ${file.path}.`);
}

function summarize(instrument: string, frame: NumberedFrame): IngestedFrame {
  const { path, id, type, evidence, physicalFilter, band } = frame;
  const detectors = frame.detectors.map((detector) => detector.id);
  return { path, instrument, exposure: id, detectors, type, typeFrom: evidence, filter: physicalFilter, band };
}

/** Ingests FITS files, folders or patterns as `raw`, with a visit for each science exposure. */
export async function ingestFrames(
  butler: Butler,
  paths: readonly string[],
  options: IngestFramesOptions = {},
): Promise<IngestFramesResult> {
  const { instrument, observingLog, skipBad, transfer = "copy", log = silentLogger } = options;
  const given = instrument === undefined ? undefined : await resolveInstrument(butler.root, instrument);
  const faults = new FileFaults();
  const cameras = await describeCameras(butler.root, await scanFiles(paths, observingLog, faults, log), given, faults);
  if (cameras.length === 0) {
    faults.throwIfAny("Nothing was ingested.");
    throw new UserError("there are no frames among these files.");
  }
  if (skipBad) faults.warn(log);
  else faults.throwIfAny("Nothing was ingested. Add --skip-bad to take the other files.");

  // Every camera's ids are settled before anything is written.
  const numbered = await Promise.all(cameras.map(({ file, frames }) => numberFrames(butler, file.name, frames, log)));
  const counts = { added: 0, unchanged: 0, replaced: 0 };
  for (const [i, camera] of cameras.entries()) {
    saveInstrument(camera.file);
    announceInstrument(camera, log);
    remarkOnFrames(numbered[i], log);
    const stored = await storeFrames(butler, camera.file.name, numbered[i], transfer);
    for (const key of ["added", "unchanged", "replaced"] as const) counts[key] += stored[key];
  }
  return {
    ...counts,
    frames: cameras.flatMap(({ file }, i) => numbered[i].map((frame) => summarize(file.name, frame))),
  };
}

import { counted, type Logger } from "@skyloom/base";
import { withFits } from "@skyloom/fits";
import { imageHdus } from "../raw/hdu-roles.ts";
import { FITS_NAME, pairCompanions } from "./companion-files.ts";
import type { ScannedFile } from "./describe-frame.ts";
import type { FileFaults } from "./file-faults.ts";
import { findFiles } from "./find-files.ts";
import { readObservingLog } from "./observing-log.ts";

/** A folder of frames often holds a catalogue too. */
function isStrayTable({ fits, wasNamed }: ScannedFile): boolean {
  return !wasNamed && imageHdus(fits).length === 0 && fits.hdus.some(({ kind }) => kind === "table");
}

/** Finds the frames among paths, folders and patterns, and reads their headers and their rows of the log. */
export async function scanFiles(
  paths: readonly string[],
  observingLog: string | undefined,
  faults: FileFaults,
  log: Logger,
): Promise<ScannedFile[]> {
  const { frames, strays } = pairCompanions(await findFiles(paths, FITS_NAME, "FITS files"));
  for (const path of strays) log.warn(`${path} seems to be a mask or a weight of no frame here, and is left out.`);
  const framePaths = frames.map(({ path }) => path);
  const logged = observingLog === undefined ? undefined : await readObservingLog(observingLog, framePaths, log);
  const scanned = faults.readEach(frames, (frame) => ({
    ...frame,
    fits: withFits(frame.path, (fits) => fits),
    logged: logged?.get(frame.path),
  }));
  const tables = scanned.filter(isStrayTable);
  if (tables.length > 0) log.info(`Left out ${counted(tables.length, "FITS table")}, such as ${tables[0].path}.`);
  return scanned.filter((file) => !isStrayTable(file));
}

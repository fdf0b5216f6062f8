import { groupBy, type Logger, UserError } from "@skyloom/base";
import { type Butler, checksumFile, type DimensionRecord } from "@skyloom/butler";
import { taiNsToIso } from "@skyloom/sky";
import { FITS_NAME, stemOf } from "./companion-files.ts";
import type { DescribedFrame } from "./describe-frame.ts";

export interface NumberedFrame extends DescribedFrame {
  readonly id: number;
  /** The stem of the exposure's first file. */
  readonly name: string;
}

/** An exposure that is in the repo, or on its way there. */
interface KnownExposure {
  readonly name: string;
  /** What the files of one exposure agree on. */
  readonly signature: string;
  /** By detector: the checksum of a file in the repo, or the path of a new one. */
  readonly files: Map<number, { readonly sha256?: string; readonly path?: string }>;
}

/** The date of a frame that has none. */
export const NOMINAL_DATE = "2000-01-01";
const MAX_IN_ONE_SECOND = 100;

/**
 * The ids that a frame may have, in order. The first is its UTC start as YYYYMMDDhhmmss; frames that begin in the same
 * second add two digits. With no time of day, eight digits from the file's checksum follow the date.
 */
function candidateIds({ start, header, path }: DescribedFrame): number[] {
  const stated = header.number("exposureId");
  if (stated !== undefined) {
    if (Number.isSafeInteger(stated) && stated >= 0) return [stated];
    throw new UserError(`the exposure id ${stated} is not a whole number from 0 to 2^53.`, { where: path });
  }
  const digits = (start ? taiNsToIso(start.taiNs) : NOMINAL_DATE).replace(/\D/g, "");
  const next = Array.from({ length: MAX_IN_ONE_SECOND }, (_, n) => n);
  if (start?.hasTimeOfDay)
    return next.map((n) => (n === 0 ? Number(digits.slice(0, 14)) : Number(digits.slice(0, 14)) * 100 + n));
  const fromContent = Number.parseInt(checksumFile(path).sha256.slice(0, 12), 16) % (1e8 - MAX_IN_ONE_SECOND);
  return next.map((n) => Number(digits.slice(0, 8)) * 1e8 + fromContent + n);
}

function signatureOf(record: DimensionRecord): string {
  return JSON.stringify([
    record.physical_filter,
    record.observation_type,
    record.exposure_time ?? null,
    record.seq_num ?? null,
  ]);
}

export function sequenceNumberOf({ header }: DescribedFrame): number | undefined {
  const number = header.number("sequenceNumber");
  return Number.isSafeInteger(number) ? number : undefined;
}

async function readKnownExposures(butler: Butler, instrument: string): Promise<Map<number, KnownExposure>> {
  const known = new Map<number, KnownExposure>();
  const query = { where: "instrument = :instrument", bind: { instrument } };
  const instruments = await butler.queryRecords("instrument");
  if (!instruments.some(({ name }) => name === instrument)) return known;
  const raws = (await butler.findDatasetType("raw"))
    ? await butler.queryDatasets("raw", { ...query, collections: ["inputs"], findFirst: true })
    : [];
  const rawsOf = groupBy(raws, ({ dataId }) => dataId.exposure);
  for (const record of await butler.queryRecords("exposure", query)) {
    const files = new Map(
      (rawsOf.get(Number(record.id)) ?? []).map((raw) => [Number(raw.dataId.detector), { sha256: raw.sha256 }]),
    );
    known.set(Number(record.id), { name: String(record.obs_id), signature: signatureOf(record), files });
  }
  return known;
}

/** The id under which this very file is already known, and the other new file that it is a copy of, if any. */
function findSameContent(
  frame: DescribedFrame,
  ids: readonly number[],
  known: ReadonlyMap<number, KnownExposure>,
): { id: number; copyOf?: string } | undefined {
  let own: string | undefined;
  for (const id of ids) {
    for (const { sha256: stored, path } of new Set(known.get(id)?.files.values())) {
      if (path && !frame.detectors.some((detector) => known.get(id)?.files.get(detector.id)?.path === path)) continue;
      own ??= checksumFile(frame.path).sha256;
      if (own === (path ? checksumFile(path).sha256 : stored)) return { id, copyOf: path };
    }
  }
  return undefined;
}

/** The new file that holds the same frame in another packing, as `a.fits` does for `a.fits.fz`. */
function findRepacked({ path, detectors }: DescribedFrame, exposure: KnownExposure | undefined): string | undefined {
  const other = exposure?.files.get(detectors[0].id)?.path;
  return other?.replace(FITS_NAME, "") === path.replace(FITS_NAME, "") ? other : undefined;
}

/** A frame joins an exposure that lacks its detectors, or replaces an earlier version of itself. */
function fitsInto(frame: DescribedFrame, signature: string, exposure: KnownExposure | undefined): boolean {
  if (!exposure) return true;
  const taken = frame.detectors.flatMap(({ id }) => exposure.files.get(id) ?? []);
  if (exposure.name === stemOf(frame.path) && taken.every(({ path }) => !path))
    return taken.length > 0 || exposure.signature === signature;
  return taken.length === 0 && exposure.signature === signature;
}

/** Gives each frame its exposure's id. A file that is already in the repo keeps the one it has. */
export async function numberFrames(
  butler: Butler,
  instrument: string,
  frames: readonly DescribedFrame[],
  log: Logger,
): Promise<NumberedFrame[]> {
  const known = await readKnownExposures(butler, instrument);
  const numbered: NumberedFrame[] = [];
  for (const frame of frames) {
    const ids = candidateIds(frame);
    const same = findSameContent(frame, ids, known);
    const original = same?.copyOf ?? findRepacked(frame, known.get(ids[0]));
    if (original) {
      log.warn(`${frame.path} is a copy of ${original}, and is left out.`);
      continue;
    }
    const { physicalFilter, type, visitInfo } = frame;
    const signature = signatureOf({
      physical_filter: physicalFilter,
      observation_type: type,
      exposure_time: visitInfo.exposureTimeSec,
      seq_num: sequenceNumberOf(frame),
    });
    const id = same?.id ?? ids.find((each) => fitsInto(frame, signature, known.get(each)));
    const rival = known.get(ids[0])?.name;
    if (id === undefined) {
      throw new UserError(`its exposure id ${ids[0]} is already that of ${rival}.`, {
        where: frame.path,
        hint: "Check keywords.exposureId in the instrument file: it must name a number that no two exposures share.",
      });
    }
    if (!same && id !== ids[0] && type === "science" && known.get(ids[0])?.signature === signature) {
      log.warn(`${frame.path} starts in the same second as ${rival}. It is taken as another exposure, ${id}.`);
    }
    const { name = stemOf(frame.path), files = new Map() } = known.get(id) ?? {};
    const file = { path: frame.path };
    for (const detector of frame.detectors) files.set(detector.id, file);
    known.set(id, { name, signature, files });
    numbered.push({ ...frame, id, name });
  }
  return numbered;
}

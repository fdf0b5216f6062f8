import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { groupBy, type Logger, UserError, writeFileAtomic } from "@skyloom/base";
import type { Exposure } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import type { DeferredInput } from "@skyloom/task";
import { FRAME_FIELDS, type Measurements, observationTable, VISIT_FIELDS } from "./catalogs.ts";
import { type FrameInputs, readVisit, type VisitPhotometry, type VisitReader } from "./read-visit.ts";

interface Checkpoints {
  readonly visitsEach: number;
  folder(): string;
}

/** Reads every visit's calibration stars from a repo. Visits that an interrupted run had saved are not read again. */
export async function readSources(
  inputs: { readonly src: readonly DeferredInput<Table>[]; readonly calexp: readonly DeferredInput<Exposure>[] },
  reader: VisitReader,
  checkpoints: Checkpoints,
  log: Logger,
): Promise<Measurements> {
  const visits = pairByVisit(inputs.src, inputs.calexp, log);
  const read: VisitPhotometry[] = [];
  while (read.length < visits.length) {
    const path = join(checkpoints.folder(), `visits-from-${read.length}.bin`);
    const isSaved = existsSync(path);
    const batch: VisitPhotometry[] = isSaved ? deserialize(readFileSync(path)) : [];
    if (isSaved) log.info(`resuming: ${batch.length} visits come from a checkpoint.`);
    else {
      const next = visits.slice(read.length, read.length + checkpoints.visitsEach);
      for (const frames of next) batch.push(await readVisit(frames, reader));
      if (batch.length === checkpoints.visitsEach) writeFileAtomic(path, serialize(batch));
    }
    for (const visit of batch) read.push(visit);
  }

  const measurements = toMeasurements(read);
  if (measurements.observations.numRows > 0) return measurements;
  throw new UserError("no source of any visit was selected as a calibration star.", {
    hint: `The first frame had ${read[0].losses}`,
  });
}

function pairByVisit(
  src: readonly DeferredInput<Table>[],
  calexp: readonly DeferredInput<Exposure>[],
  log: Logger,
): FrameInputs[][] {
  const keyOf = ({ dataId }: DeferredInput<unknown>): string => `${dataId.visit}/${dataId.detector}`;
  const exposures = new Map(calexp.map((handle) => [keyOf(handle), handle]));
  const pairs = src.flatMap((handle) => {
    const exposure = exposures.get(keyOf(handle));
    return exposure ? [{ src: handle, calexp: exposure }] : [];
  });
  if (pairs.length === 0)
    throw new UserError("no frame has both a src and a calexp.", { hint: "Run process-ccd first." });
  const unpaired = src.length + calexp.length - 2 * pairs.length;
  if (unpaired > 0) log.warn(`${unpaired} frames are left out: they have a src or a calexp, but not both.`);

  const order = ({ src: { dataId: a } }: FrameInputs, { src: { dataId: b } }: FrameInputs): number =>
    Number(a.visit) - Number(b.visit) || Number(a.detector) - Number(b.detector);
  return [...groupBy(pairs.sort(order), (pair) => pair.src.dataId.visit).values()];
}

function toMeasurements(read: readonly VisitPhotometry[]): Measurements {
  const frames = read.flatMap((visit) => visit.frames);
  const observations = frames.map(({ sources }, row) =>
    observationTable({ ...sources, frame: new Int32Array(sources.ra.length).fill(row) }).withColumns({
      deltaAper: {
        data: sources.deltaAper,
        unit: "mag",
        doc: "The magnitude in the inner aperture less that in the outer.",
      },
      psf_candidate: { data: sources.isPsfCandidate, type: "flag", doc: "The source was a candidate for the PSF." },
    }),
  );
  return {
    visits: Table.fromRows(
      read.map(({ visit }) => visit),
      VISIT_FIELDS,
    ),
    frames: Table.fromRows(
      frames.map(({ row }) => row),
      FRAME_FIELDS,
    ),
    observations: Table.concat(observations),
  };
}

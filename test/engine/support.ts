import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Butler, runPipeline } from "skyloom";
import { ROOT } from "#test/cli";
import { scratchFolder } from "#test/scratch";

export const FIXTURES = join(ROOT, "test/engine/fixtures");
export const BENCHMARK = join(FIXTURES, "benchmark/pipeline.yaml");

/** The benchmark, with a first task that can be told to fail. */
export const FRAGILE = `
imports: [{ location: benchmark/pipeline.yaml, exclude: [a] }]
tasks:
  a: { class: ./faults.ts#Fragile }
`;

export const range = (count: number, first = 0) => Array.from({ length: count }, (_, i) => first + i);

const CAMERA = {
  instrument: [{ name: "Cam" }],
  physical_filter: [{ instrument: "Cam", name: "r", band: "r" }],
};

export const visitRecord = (id: number, more = {}) => ({
  instrument: "Cam",
  id,
  physical_filter: "r",
  day_obs: 20200101,
  ...more,
});

export const newRepo = () => Butler.create(join(scratchFolder(), "repo"));

/** Ingests JSON datasets of the camera, each given as `[dataId, value]`. */
export function ingestJson(butler, name: string, dimensions: string[], entries, records = {}) {
  const instrument = butler.universe.group(dimensions).has("instrument") ? { instrument: "Cam" } : {};
  const items = entries.map(([dataId, value]) => ({ dataId: { ...instrument, ...dataId }, value }));
  return butler.ingest({
    datasetType: { name, dimensions, storageClass: "Json" },
    items,
    records: { ...CAMERA, ...records },
  });
}

/** Ingests the benchmark's `raw_dict`, by default with the value 10 x visit + detector. */
export function ingestRaws(butler, visits: number[], detectors: number[], valueAt = (v, d) => 10 * v + d) {
  const entries = visits.flatMap((visit) =>
    detectors.map((detector) => [{ visit, detector }, { value: valueAt(visit, detector) }]),
  );
  return ingestJson(butler, "raw_dict", ["visit", "detector"], entries, {
    visit: visits.map((id) => visitRecord(id)),
    detector: detectors.map((id) => ({ instrument: "Cam", id })),
  });
}

export async function repoWithRaws(visits: number, detectors: number) {
  const butler = await newRepo();
  await ingestRaws(butler, range(visits, 1), range(detectors));
  return butler;
}

/** A pipeline file, in a folder of its own with a copy of the fixtures. */
export function pipelineFile(yaml: string) {
  const folder = scratchFolder({ "pipeline.yaml": yaml });
  cpSync(FIXTURES, folder, { recursive: true });
  return join(folder, "pipeline.yaml");
}

export function edit(path: string, from: string, to: string) {
  const text = readFileSync(path, "utf8");
  if (!text.includes(from)) throw new Error(`${path} does not have ${from}`);
  writeFileSync(path, text.replace(from, to));
}

/** Runs a pipeline on one worker. The summary also has `reasons`, the commonest for each label. */
export async function run(butler, pipeline: string, options = {}) {
  const reasons = {};
  const onEvent = (event) => {
    for (const [label, task] of Object.entries(event.plan?.tasks ?? {})) reasons[label] ??= task.reasons[0]?.reason;
  };
  return { ...(await runPipeline(butler, pipeline, { jobs: 1, onEvent, ...options })), reasons };
}

/** One count for each label. */
export const countsOf = (summary, name = "executed") =>
  Object.fromEntries(Object.entries(summary.tasks).map(([label, counts]) => [label, counts[name]]));

/** The values of a dataset type, in the order of their data IDs. */
export async function valuesOf(butler, type: string, query = {}) {
  if (!(await butler.findDatasetType(type))) return [];
  return Promise.all((await butler.queryDatasets(type, query)).map((dataset) => butler.read(dataset)));
}

export const numbersOf = async (butler, type: string, query = {}) =>
  (await valuesOf(butler, type, query)).map(({ value }) => value);

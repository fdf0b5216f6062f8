import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Butler, parseTime } from "@skyloom/butler";
import { scratchFolder } from "#test/scratch";

export const newButler = (registry?: string, options = {}) =>
  Butler.create(join(scratchFolder(), "repo"), { registry, ...options });

export const square = (ra: number, dec: number, half: number) => [
  [ra - half, dec - half],
  [ra + half, dec - half],
  [ra + half, dec + half],
  [ra - half, dec + half],
];

export const span = (begin: string | null, end: string | null) => ({
  beginMjdTai: begin === null ? null : parseTime(begin),
  endMjdTai: end === null ? null : parseTime(end),
});

/** One camera of two detectors. Visit n is also exposure n, lasts the first minute of January n, and looks at RA n. */
export async function surveyButler(registry?: string, options = {}) {
  const butler = await newButler(registry, options);
  const observation = (id: number) => ({
    instrument: "Cam",
    id,
    physical_filter: id % 2 ? "Cam-G" : "Cam-R",
    day_obs: 20240100 + id,
    timespan: span(`2024-01-0${id}`, `2024-01-0${id} 00:01`),
  });
  const numbers = [1, 2, 3, 4];
  await butler.insertRecords({
    physical_filter: [
      { instrument: "Cam", name: "Cam-G", band: "g" },
      { instrument: "Cam", name: "Cam-R", band: "r" },
    ],
    detector: [0, 1].map((id) => ({ instrument: "Cam", id, full_name: `S0${id}` })),
    exposure: numbers.map((id) => ({ ...observation(id), obs_id: `C${id}` })),
    visit: numbers.map((id) => ({ ...observation(id), exposure_time: 10 * id, region: square(id, 0, 0.2) })),
    visit_definition: numbers.map((id) => ({ instrument: "Cam", visit: id, exposure: id })),
    visit_detector_region: numbers.flatMap((visit) =>
      [0, 1].map((detector) => ({
        instrument: "Cam",
        visit,
        detector,
        region: square(visit - 0.1 + 0.2 * detector, 0, 0.09),
      })),
    ),
    tract: [{ skymap: "map", id: 0, region: square(1.5, 0, 1) }],
    patch: [1, 2].map((id) => ({ skymap: "map", tract: 0, id, cell_x: id, cell_y: 1, region: square(id, 0, 0.45) })),
  });
  await butler.registerDatasetType({ name: "stats", dimensions: ["visit", "detector"], storageClass: "Json" });
  return butler;
}

/** Commits one product with the provenance that the executor would give it. */
export async function produce(butler: Butler, run: string, datasetType: string, dataId, inputs) {
  const { dimensions } = await butler.registerDatasetType({
    name: datasetType,
    dimensions: Object.keys(dataId),
    storageClass: "Json",
  });
  const key = JSON.stringify([datasetType, dataId, inputs.map(({ sha256 }) => sha256)]);
  const storageClass = await butler.storageClass("Json");
  const file = await butler.datastore.write({ datasetType, dataId, dimensions, storageClass }, key);
  const datasets = inputs.map((input) => ({ dataId: input.dataId, sha256: input.sha256 }));
  const source = { digest: key, datasetType: inputs[0].datasetType, datasets, details: { count: inputs.length } };
  await butler.commit({
    run,
    datasets: [{ datasetType, dataId, quantumKey: key, ...file }],
    quanta: [
      { run, label: datasetType, dataId, key, status: "succeeded", inputs: { source }, details: { log: "made" } },
    ],
  });
  await butler.provenance.setRun(run, { pipeline: run });
  await butler.collections.prepend("main", [run]);
  return butler.findDataset(datasetType, dataId);
}

export const storedFiles = (butler: Butler) =>
  readdirSync(join(butler.root, "datasets"), { recursive: true, withFileTypes: true }).filter(
    (entry) => !entry.isDirectory(),
  );

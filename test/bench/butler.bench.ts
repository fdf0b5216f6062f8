// The Butler beside Rubin's, whose times were measured on another machine and are scaled by Source Extractor's.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "@skyloom/base";
import { Butler } from "skyloom";
import { cpuSecondsOf, measureSkyloom, printTable } from "#test/bench";
import { skyloom } from "#test/cli";
import { scratchFolder } from "#test/scratch";
import { baselineScale } from "./pixels/source-extractor.ts";

const DETECTORS = 10;
const SMALL_VISITS = 2000;
const LARGE_VISITS = 100_000;
const REPEATS = 2000;

const folder = scratchFolder();
const root = join(folder, "repo");
const random = new Random("butler");
const range = (length: number, first = 0) => Array.from({ length }, (_, index) => first + index);
const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1];

async function secondsEach(count: number, work: (index: number) => Promise<unknown>) {
  const seconds = await cpuSecondsOf(async () => {
    for (let index = 0; index < count; index++) await work(index);
  });
  return seconds / count;
}

for (const visit of range(SMALL_VISITS)) {
  mkdirSync(join(folder, `raw/Cam/${visit}`), { recursive: true });
  for (const detector of range(DETECTORS))
    writeFileSync(join(folder, `raw/Cam/${visit}/${detector}.json`), `{"value":${visit}}`);
}
skyloom("init", root);
const pattern = join(folder, "raw/{instrument}/{visit}/{detector}.json");
const ingest = measureSkyloom(["ingest", "files", root, "raw_dict", pattern, "--storage-class", "Json"]).cpuSeconds;
const startUp = median(
  range(7).map(() => measureSkyloom(["query", "data-ids", root, "visit", "--where", "visit = 7"]).cpuSeconds),
);

const butler = await Butler.open(root);
const anyOf = (visits: number) => ({ visit: random.integer(visits), detector: random.integer(DETECTORS) });
const get = await secondsEach(REPEATS, () => butler.get("raw_dict", anyOf(SMALL_VISITS)));
await butler.registerDatasetType({ name: "a_dict", dimensions: ["visit", "detector"], storageClass: "Json" });
const put = await secondsEach(REPEATS, (index) =>
  butler.put("a_dict", { visit: Math.floor(index / DETECTORS), detector: index % DETECTORS }, { value: index }),
);
const query = await secondsEach(5, () => butler.queryDatasets("raw_dict"));

const rows = [
  ["get by data ID", get, 0.0099, 30],
  ["put", put, 0.009, 10],
  ["ingest 20,000 files", ingest, 15.7, 5],
  ["query 20,000 datasets", query, 0.37, 4],
  ["start and answer a small query", startUp, 2.1, 8],
] as const;
const scale = baselineScale();
printTable(
  `Butler, in CPU seconds (Rubin's times scaled by ${scale.toFixed(2)})`,
  ["work", "skyloom", "Rubin", "times faster", "target"],
  rows.map(([work, ours, rubin, target]) => [work, ours, rubin * scale, (rubin * scale) / ours, target]),
);

/** Each is timed in a Butler that was just opened, so that neither size gains from a warm cache. */
async function lookUps(visits: number) {
  const reader = await Butler.open(root);
  const byDataId = await secondsEach(REPEATS, () => reader.findDataset("raw_dict", anyOf(visits)));
  const byVisit = await secondsEach(REPEATS / 10, () =>
    reader.queryDatasets("raw_dict", { where: `visit = ${random.integer(visits)}` }),
  );
  await reader.close();
  return [1000 * byDataId, 1000 * byVisit];
}

await lookUps(SMALL_VISITS);
const small = await lookUps(SMALL_VISITS);
// The added datasets share one file: a look-up never touches it.
const [sample] = await butler.queryDatasets("raw_dict", { limit: 1 });
for (let first = SMALL_VISITS; first < LARGE_VISITS; first += SMALL_VISITS) {
  const visits = range(SMALL_VISITS, first);
  const datasets = visits.flatMap((visit) =>
    range(DETECTORS).map((detector) => ({ ...sample, dataId: { instrument: "Cam", visit, detector } })),
  );
  await butler.commit({
    run: sample.run,
    records: { visit: visits.map((id) => ({ instrument: "Cam", id })) },
    datasets,
  });
}
await butler.close();
const large = await lookUps(LARGE_VISITS);
printTable(
  "Look-ups, in CPU milliseconds",
  ["work", "20,000 datasets", "1,000,000 datasets", "ratio", "target"],
  ["one data ID", "the datasets of one visit"].map((work, index) => [
    work,
    small[index],
    large[index],
    large[index] / small[index],
    2,
  ]),
);

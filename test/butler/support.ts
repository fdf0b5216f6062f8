import { spawn } from "node:child_process";
import { join } from "node:path";
import { Butler } from "skyloom";
import * as assert from "uvu/assert";
import { BIN, ROOT } from "#test/cli";
import { scratchFolder } from "#test/scratch";

export const PIPELINE = join(ROOT, "test/engine/fixtures/benchmark/pipeline.yaml");
const DETECTORS = 3;

const numbersBelow = (count: number) => [...Array(count).keys()];

/** The pattern of a new folder of raw files, each with the value 10 x visit + detector. */
export function rawFiles(visits: number) {
  const entries = numbersBelow(visits).flatMap((visit) =>
    numbersBelow(DETECTORS).map((detector) => [`Cam/${visit}/${detector}.json`, `{"value": ${10 * visit + detector}}`]),
  );
  return join(scratchFolder(Object.fromEntries(entries)), "{instrument}/{visit}/{detector}.json");
}

export const ingestArgs = (root: string, pattern: string) => [
  "ingest",
  "files",
  root,
  "raw_dict",
  pattern,
  "--storage-class",
  "Json",
];

export async function inRepo(root: string, work: (butler: Butler) => unknown) {
  const butler = await Butler.open(root);
  try {
    return await work(butler);
  } finally {
    await butler.close();
  }
}

export async function makeRepo({ registry = undefined, visits = 0, root = join(scratchFolder(), "repo") } = {}) {
  const butler = await Butler.create(root, { registry });
  if (visits > 0)
    await butler.ingestFiles({ datasetType: "raw_dict", pattern: rawFiles(visits), storageClass: "Json" });
  await butler.close();
  return root;
}

export const assertSound = (root: string, when = "") =>
  inRepo(root, async ({ upkeep }) => {
    const findings = await upkeep.verify();
    assert.ok(findings.ok && findings.strays.length === 0, `${when}: ${JSON.stringify(findings)}`);
  });

const valuesOf = (root: string, type: string, collections = "main") =>
  inRepo(root, async (butler) => {
    const datasets = await butler.queryDatasets(type, { collections });
    return Promise.all(datasets.map(async (dataset) => (await butler.read(dataset)).value));
  });

export async function assertIngested(root: string, visits: number) {
  const expected = numbersBelow(visits).flatMap((visit) =>
    numbersBelow(DETECTORS).map((detector) => 10 * visit + detector),
  );
  assert.equal(await valuesOf(root, "raw_dict"), expected);
}

/** Checks the pipeline's last product: each visit's sum, times `b`'s factor. */
export async function assertSums(root: string, visits: number, { factor = 2, collections = "main" } = {}) {
  assert.equal(
    await valuesOf(root, "c_dict", collections),
    numbersBelow(visits).map((visit) => factor * (30 * visit + 3)),
  );
  await assertSound(root);
}

/** Starts the command. The promise gives its status and output. */
export function start(...args: string[]) {
  const child = spawn(process.execPath, [BIN, ...args]);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  return new Promise((resolve) => child.on("close", (status) => resolve({ status, ...output })));
}

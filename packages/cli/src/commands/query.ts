import type { Butler, DataIdQuery, DatasetQuery, DatasetRef, FieldValue, Timespan } from "@skyloom/butler";
import { type Command, InvalidArgumentError } from "commander";
import { addCommand } from "../command.ts";
import { note, print, printJson } from "../output.ts";
import { type Cell, formatRows } from "../repo/format.ts";
import {
  addWhereOptions,
  collectionsOption,
  collectNames,
  readWhere,
  type SelectionFlags,
} from "../repo/query-options.ts";
import { withButler } from "../repo/with-butler.ts";

interface Flags extends SelectionFlags {
  readonly orderBy?: string[];
  readonly limit?: number;
  readonly datasets?: string[];
  readonly all?: boolean;
  readonly json?: boolean;
}

type Row = Record<string, Cell | undefined>;

function parseLimit(text: string): number {
  if (/^\d{1,12}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number.");
}

function addQueryOptions(command: Command): Command {
  return addWhereOptions(command)
    .option(
      "--order-by <fields>",
      "dimensions or record fields, apart by commas; a leading - reverses one",
      collectNames,
    )
    .option("--limit <n>", "give at most this many", parseLimit)
    .option("--json", "print JSON");
}

async function readQuery(flags: Flags, butler: Butler): Promise<DataIdQuery> {
  const { collections, orderBy, limit, datasets } = flags;
  return { ...(await readWhere(flags, butler)), collections, orderBy, limit, datasets };
}

function show<Item>(items: readonly Item[], { json }: Flags, toRow: (item: Item) => Row): void {
  if (json) printJson(items);
  else if (items.length > 0) print(formatRows(items.map(toRow)));
}

async function explainEmpty(butler: Butler, subject: string | readonly string[], query: DataIdQuery): Promise<void> {
  const { describeSteps } = await import("@skyloom/butler");
  if (query.limit !== 0) note(`Nothing matches.\n  ${describeSteps(await butler.explainEmpty(subject, query))}`);
}

async function queryDataIds(butler: Butler, words: string[], flags: Flags): Promise<void> {
  const dimensions = words.flatMap((word) => collectNames(word));
  const query = await readQuery(flags, butler);
  const dataIds = await butler.queryDataIds(dimensions, query);
  show(dataIds, flags, (dataId) => dataId);
  if (dataIds.length === 0) await explainEmpty(butler, dimensions, query);
}

/** For each dataset that does not answer, by id, the run whose dataset or tombstone does. */
async function findShadows(
  butler: Butler,
  datasets: readonly DatasetRef[],
  query: DatasetQuery,
): Promise<Map<number, string | undefined>> {
  if (datasets.length === 0) return new Map();
  const { datasetType, dataId: sample } = datasets[0];
  const group = butler.universe.group(Object.keys(sample));
  const first = await butler.queryDatasets(datasetType, { ...query, limit: undefined });
  const fronts = [...first, ...(await butler.queryTombstones(datasetType, { ...query, limit: undefined }))];
  const frontRuns = new Map(fronts.map(({ dataId, run }) => [group.key(dataId), run]));
  const answering = new Set(first.map(({ id }) => id));
  return new Map(
    datasets.filter(({ id }) => !answering.has(id)).map(({ id, dataId }) => [id, frontRuns.get(group.key(dataId))]),
  );
}

async function queryDatasets(butler: Butler, patterns: string[], flags: Flags): Promise<void> {
  const query = await readQuery(flags, butler);
  const types = await butler.queryDatasetTypes(patterns.length > 0 ? patterns : undefined, query);
  const lists = [];
  for (const { name } of types) {
    const datasets = await butler.queryDatasets(name, { ...query, findFirst: !flags.all });
    const shadows = await findShadows(butler, flags.all ? datasets : [], query);
    lists.push(
      datasets.map(({ id, datasetType, dataId, run, path, sha256 }) => ({
        datasetType,
        dataId,
        run,
        path,
        sha256,
        shadowedBy: shadows.get(id),
      })),
    );
  }
  const found = lists.flat().slice(0, query.limit);
  show(found, flags, ({ datasetType, dataId, run, shadowedBy, path }) => ({
    type: datasetType,
    run,
    "shadowed by": shadowedBy,
    ...dataId,
    path,
  }));
  if (found.length === 0 && types.length === 1) await explainEmpty(butler, types[0].name, query);
  else if (found.length === 0) note("Nothing matches.");
}

async function queryRecords(butler: Butler, name: string, flags: Flags): Promise<void> {
  const { formatTimespan } = await import("@skyloom/butler");
  const query = await readQuery(flags, butler);
  const records = await butler.queryRecords(name, query);
  const toCell = (value: FieldValue | undefined): Cell | undefined => {
    if (Array.isArray(value)) return `${value.length} corners`;
    if (typeof value === "object") return value === null ? undefined : formatTimespan(value as Timespan);
    return typeof value === "boolean" ? String(value) : value;
  };
  show(records, flags, (record) =>
    Object.fromEntries(Object.entries(record).map(([field, value]) => [field, toCell(value)])),
  );
  if (records.length > 0) return;
  if (query.where) await explainEmpty(butler, butler.universe.element(name).keys, query);
  else note(`The repo has no ${name} records.`);
}

async function queryCertifications(butler: Butler, datasetType: string, flags: Flags): Promise<void> {
  const { formatTimespan } = await import("@skyloom/butler");
  const certifications = await butler.queryCertifications(datasetType, await readQuery(flags, butler));
  const items = certifications.map(({ dataset: { dataId, run }, collection, validity }) => ({
    datasetType,
    dataId,
    run,
    collection,
    validity,
  }));
  show(items, flags, ({ dataId, run, collection, validity }) => ({
    collection,
    ...dataId,
    "valid (UTC)": formatTimespan(validity),
    run,
  }));
  if (items.length === 0) note(`No ${datasetType} that matches is certified.`);
}

async function queryCollections(butler: Butler, patterns: string[], flags: Flags): Promise<void> {
  const collections = await butler.collections.list(patterns.length > 0 ? patterns : undefined);
  show(collections, flags, ({ name, kind, children }) => ({ name, kind, children: children.join(", ") }));
}

async function queryTypes(butler: Butler, patterns: string[], flags: Flags): Promise<void> {
  const types = await butler.queryDatasetTypes(patterns.length > 0 ? patterns : undefined);
  show(types, flags, ({ name, storageClass, dimensions, isCalibration }) => ({
    name,
    "storage class": storageClass,
    dimensions: dimensions.join(", "),
    calibration: isCalibration ? "yes" : undefined,
  }));
  if (types.length === 0) note("The repo has no dataset types yet.");
}

export function addQueryCommand(parent: Command): void {
  const group = addCommand(parent, "query", "list what a repo holds", ["query datasets repo calexp"]);
  const inRepo =
    <Subject>(query: (butler: Butler, subject: Subject, flags: Flags) => Promise<void>) =>
    (root: string, subject: Subject, flags: Flags): Promise<void> =>
      withButler(root, (butler) => query(butler, subject, flags));

  const dataIds = addCommand(group, "data-ids <repo> <dimensions...>", "list data IDs", [
    `query data-ids repo visit detector --where "band = 'r' AND tract = 9813"`,
    `query data-ids repo visit --where "visit IN (:visits)" --bind '{"visits": [318, 322]}'`,
  ]);
  addQueryOptions(dataIds)
    .option("--datasets <types>", "keep only data IDs that have these datasets", collectNames)
    .addOption(collectionsOption())
    .action(inRepo(queryDataIds));

  const datasets = addCommand(group, "datasets <repo> [types...]", "list datasets, with the run that answered", [
    "query datasets repo calexp --id visit=1..5^9 ccd=0..8",
    "query datasets repo 'deepCoadd*' --all",
  ]);
  addQueryOptions(datasets)
    .addOption(collectionsOption())
    .option("--all", "also list the datasets that are shadowed, and by which run")
    .action(inRepo(queryDatasets));

  const records = addCommand(group, "records <repo> <dimension>", "list dimension records", [
    "query records repo exposure --order-by=-exposure_time --limit 5",
  ]);
  addQueryOptions(records).action(inRepo(queryRecords));

  const certifications = addCommand(group, "certifications <repo> <type>", "list when calibrations are valid", [
    "query certifications repo bias",
  ]);
  addQueryOptions(certifications).addOption(collectionsOption()).action(inRepo(queryCertifications));

  addCommand(group, "collections <repo> [patterns...]", "list collections", ["query collections repo 'ingest/*'"])
    .option("--json", "print JSON")
    .action(inRepo(queryCollections));

  addCommand(group, "types <repo> [patterns...]", "list dataset types", ["query types repo"])
    .option("--json", "print JSON")
    .action(inRepo(queryTypes));
}

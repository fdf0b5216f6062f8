import { groupBy } from "@skyloom/base";
import { sql } from "kysely";
import type { DatasetRef } from "../datasets/dataset.ts";
import { datasetsMadeBy, selectDatasets } from "../datasets/rows.ts";
import type { DataId } from "../dimensions/data-id.ts";
import type { Session } from "../registry/session.ts";
import type { InputList, QuantumRecord } from "./quantum.ts";
import { queryQuanta } from "./store.ts";

interface Content {
  readonly datasetType: string;
  readonly dataId: DataId;
  readonly sha256: string;
}

/** How provenance names a dataset: the same in every run that has it. */
export function contentKey({ catalog }: Session, { datasetType, dataId, sha256 }: Content): string {
  return `${datasetType} ${catalog.types.get(datasetType)?.group.key(dataId)} ${sha256}`;
}

const contentsOf = ({ datasetType, datasets }: InputList): Content[] =>
  datasets.map((dataset) => ({ ...dataset, datasetType }));

/** The lists that these quanta read. One that many share comes once. */
function distinctInputs(quanta: readonly QuantumRecord[]): InputList[] {
  const lists = quanta.flatMap(({ inputs }) => Object.values(inputs));
  return [...new Map(lists.map((list) => [list.datasets, list])).values()];
}

/** The datasets of any run that have these types, data IDs and contents. */
export async function datasetsWithContent(session: Session, contents: readonly Content[]): Promise<DatasetRef[]> {
  const wanted = new Set(contents.map((content) => contentKey(session, content)));
  const lists: DatasetRef[][] = [];
  for (const [name, list] of groupBy(contents, ({ datasetType }) => datasetType)) {
    const type = session.catalog.types.get(name);
    if (!type) continue;
    const keys = session.db.texts(new Set(list.map(({ dataId }) => type.group.key(dataId))));
    lists.push(await selectDatasets(session, sql`type_id = ${type.id} and data_key in ${keys}`));
  }
  return lists.flat().filter((dataset) => wanted.has(contentKey(session, dataset)));
}

/** All that `datasets` were made from, each from the first of `runs` that has it, and how many of those are gone. */
export async function findAncestors(
  session: Session,
  datasets: readonly DatasetRef[],
  runs: readonly string[],
): Promise<{ ancestors: DatasetRef[]; lostCount: number }> {
  const seen = new Set(datasets.map((dataset) => contentKey(session, dataset)));
  const rankOf = ({ run }: DatasetRef): number => (runs.includes(run) ? runs.indexOf(run) : runs.length);
  const generations: DatasetRef[][] = [];
  let lostCount = 0;
  for (let latest = datasets; latest.length > 0; latest = generations[generations.length - 1]) {
    const quanta = await queryQuanta(session, { keys: latest.flatMap(({ quantumKey }) => quantumKey ?? []) });
    const inputs = new Map(
      distinctInputs(quanta)
        .flatMap(contentsOf)
        .map((content) => [contentKey(session, content), content]),
    );
    for (const key of inputs.keys()) {
      if (seen.has(key)) inputs.delete(key);
      seen.add(key);
    }
    const found = (await datasetsWithContent(session, [...inputs.values()])).sort((a, b) => rankOf(a) - rankOf(b));
    const copies = groupBy(found, (dataset) => contentKey(session, dataset));
    lostCount += inputs.size - copies.size;
    generations.push([...copies.values()].map(([first]) => first));
  }
  return { ancestors: generations.flat(), lostCount };
}

/** All that was made from `datasets`, directly or not. */
export async function findDescendants(session: Session, datasets: readonly DatasetRef[]): Promise<DatasetRef[]> {
  if (datasets.length === 0) return [];
  let unreached = await queryQuanta(session, { status: "succeeded" });
  const generations: DatasetRef[][] = [];
  for (let latest = datasets; latest.length > 0; latest = generations[generations.length - 1]) {
    const contents = new Set(latest.map((dataset) => contentKey(session, dataset)));
    const readsLatest = (list: InputList): boolean =>
      contentsOf(list).some((content) => contents.has(contentKey(session, content)));
    const touched = new Set(
      distinctInputs(unreached)
        .filter(readsLatest)
        .map((list) => list.datasets),
    );
    const readers = unreached.filter(({ inputs }) => Object.values(inputs).some((list) => touched.has(list.datasets)));
    const keys = new Set(readers.flatMap(({ key }) => key ?? []));
    unreached = unreached.filter(({ key }) => key !== undefined && !keys.has(key));
    generations.push(await datasetsMadeBy(session, keys));
  }
  return generations.flat();
}

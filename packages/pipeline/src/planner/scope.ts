import { matchName, suggest, UserError } from "@skyloom/base";
import {
  type Butler,
  type DataId,
  type DatasetRef,
  type DatasetType,
  type DimensionGroup,
  MAIN_CHAIN,
  type Query,
} from "@skyloom/butler";
import { DataIdMap } from "./data-id-map.ts";
import { RecordIndex } from "./record-index.ts";
import { resolveSearchPath, type SearchPath } from "./search-path.ts";

/** A query that narrows the data, with the values of its `:names`. */
export type Condition = Pick<Query, "where" | "bind">;

/** The condition that all of `conditions` hold. */
export function allOf(conditions: readonly (string | undefined)[]): string | undefined {
  const given = conditions.filter((condition) => condition?.trim());
  return given.length > 1 ? given.map((condition) => `(${condition}\n)`).join(" AND ") : given[0];
}

/** The repo as one run sees it: through its collections and its `where`. Each query is made once. */
export class Scope {
  readonly records: RecordIndex;
  readonly #datasets = new Map<string, Promise<DatasetRef[]>>();
  readonly #shown = new Map<string, Promise<DataIdMap<DatasetRef>>>();

  constructor(
    readonly butler: Butler,
    readonly path: SearchPath,
    readonly where: string | undefined,
    readonly bind: Condition["bind"],
    /** The dataset types that the repo had when the run began. */
    readonly types: ReadonlyMap<string, DatasetType>,
  ) {
    this.records = new RecordIndex((element) => butler.queryRecords(element.name));
  }

  /** Whether the run is over all the data of its output chain. */
  get isWhole(): boolean {
    return this.where === undefined && this.path.shown.every((name) => this.path.searched.includes(name));
  }

  group(dimensions: Iterable<string>): DimensionGroup {
    return this.butler.universe.group(dimensions);
  }

  /** A dataset type that the repo has never heard of has no datasets. */
  datasets(type: string, collections: readonly string[], where: string | undefined): Promise<DatasetRef[]> {
    const key = JSON.stringify([type, collections, where]);
    let found = this.#datasets.get(key);
    if (!found) {
      const canExist = this.types.has(type) && collections.length > 0;
      found = canExist ? this.butler.queryDatasets(type, { collections, where, bind: this.bind }) : Promise.resolve([]);
      this.#datasets.set(key, found);
    }
    return found;
  }

  /** All that the output chain answers with, whatever the `where`. */
  shownByDataId({ name, dimensions }: DatasetType): Promise<DataIdMap<DatasetRef>> {
    const { required } = this.group(dimensions);
    const shown =
      this.#shown.get(name) ??
      this.datasets(name, this.path.shown, undefined).then((all) => DataIdMap.of(required, all));
    this.#shown.set(name, shown);
    return shown;
  }

  dataIds(dimensions: readonly string[], where: string | undefined, paddingArcsec?: number): Promise<DataId[]> {
    return this.butler.queryDataIds(dimensions, { where, bind: this.bind, paddingArcsec });
  }
}

/** Which data a run is over, and where its products go. */
export interface DataSelection extends Condition {
  /** The collections to read. By default, the output chain; `main`, for a new one. */
  readonly input?: readonly string[];
  /** The chain that gets the products. By default, `main`. */
  readonly output?: string;
}

async function instrumentCondition(butler: Butler, instrument: string): Promise<string> {
  const records = await butler.queryRecords("instrument");
  const names = records.map(({ name }) => String(name));
  const name =
    records.find((record) => record.name === instrument || record.class_name === instrument)?.name ??
    matchName(instrument.split(".").at(-1) ?? "", names);
  if (name !== undefined) return `instrument = '${String(name).replaceAll("'", "''")}'`;
  throw new UserError(`the pipeline is for the instrument "${instrument}", which the repo does not have.`, {
    hint: suggest(instrument, names),
  });
}

export async function openScope(
  butler: Butler,
  instrument: string | undefined,
  selection: DataSelection,
): Promise<Scope> {
  const { input = [], output = MAIN_CHAIN, bind } = selection;
  const path = await resolveSearchPath(butler, output, input);
  // A fault in the user's query is shown against the text as it was typed.
  if (selection.where?.trim()) await butler.queryDataIds([], { where: selection.where, bind, limit: 0 });
  const where = allOf([
    selection.where,
    instrument === undefined ? undefined : await instrumentCondition(butler, instrument),
  ]);
  const types = await butler.queryDatasetTypes();
  return new Scope(butler, path, where, bind, new Map(types.map((type) => [type.name, type])));
}

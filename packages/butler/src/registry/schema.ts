import { type CreateTableBuilder, type RawBuilder, sql } from "kysely";
import { type DimensionElement, type FieldType, hasStoredRegion, isHtm } from "../dimensions/element.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { SqlType } from "./connection.ts";
import type { Database } from "./database.ts";
import { dimensionColumn, fieldColumn, recordTable, skyIndexTable, type Tables } from "./tables.ts";

export const SQL_TYPE: Readonly<Record<FieldType, SqlType>> = {
  integer: "bigint",
  boolean: "bigint",
  float: "double precision",
  string: "text",
};

interface TableLayout {
  readonly columns: Readonly<Record<string, FieldType>>;
  readonly primaryKey?: readonly string[];
  /** Columns that must name a row of another table by its `id`. */
  readonly references?: Readonly<Record<string, keyof Tables>>;
  readonly unique?: readonly string[];
  /** Each index leaves out rows whose last column is null. */
  readonly indexes?: readonly (readonly string[])[];
}

const FIXED_TABLES: Readonly<Record<keyof Tables, TableLayout>> = {
  skyloom: {
    columns: {
      format: "integer",
      generation: "integer",
      next_id: "integer",
      universe: "string",
      universe_file_sha256: "string",
    },
  },
  dataset_type: {
    columns: {
      id: "integer",
      name: "string",
      dimensions: "string",
      storage_class: "string",
      is_calibration: "boolean",
    },
    primaryKey: ["id"],
    unique: ["name"],
  },
  collection: { columns: { id: "integer", name: "string", kind: "string" }, primaryKey: ["id"], unique: ["name"] },
  chain_link: {
    columns: { chain_id: "integer", position: "integer", child_id: "integer" },
    primaryKey: ["chain_id", "position"],
    references: { chain_id: "collection", child_id: "collection" },
  },
  dataset: {
    columns: {
      id: "integer",
      type_id: "integer",
      data_key: "string",
      run_id: "integer",
      location: "string",
      sha256: "string",
      size: "integer",
      quantum_key: "string",
    },
    primaryKey: ["id"],
    references: { type_id: "dataset_type", run_id: "collection" },
    unique: ["type_id", "data_key", "run_id"],
    indexes: [["quantum_key"]],
  },
  membership: {
    columns: {
      collection_id: "integer",
      type_id: "integer",
      lookup_key: "string",
      begin_mjd: "float",
      end_mjd: "float",
      dataset_id: "integer",
    },
    primaryKey: ["type_id", "lookup_key", "collection_id", "begin_mjd"],
    references: { collection_id: "collection", dataset_id: "dataset" },
    indexes: [["dataset_id"]],
  },
  run_provenance: { columns: { run: "string", content: "string" }, primaryKey: ["run"] },
  quantum: {
    columns: {
      id: "integer",
      run: "string",
      label: "string",
      data_id: "string",
      quantum_key: "string",
      status: "string",
      inputs: "string",
      details: "string",
    },
    primaryKey: ["id"],
    indexes: [["quantum_key"], ["run", "label"]],
  },
  input_list: { columns: { digest: "string", content: "string" }, primaryKey: ["digest"] },
};

/** The columns of an element's table, in the order of a record's fields. */
export function recordColumns(universe: Universe, element: DimensionElement): Record<string, FieldType> {
  const columns: Record<string, FieldType> = {};
  for (const name of [...element.keys, ...element.implies]) {
    columns[dimensionColumn(name)] = universe.element(name).keyType ?? "string";
  }
  for (const [name, type] of Object.entries(element.fields)) columns[fieldColumn(name)] = type;
  if (element.hasTimespan) Object.assign(columns, { begin_mjd: "float", end_mjd: "float" });
  if (element.spatialFamily) Object.assign(columns, { region: "string", region_id: "integer" });
  return columns;
}

/** Every table of a repo with these dimensions, each after those that it refers to. */
export function layoutOf(universe: Universe): Map<string, TableLayout> {
  const tables = new Map(Object.entries(FIXED_TABLES));
  const { dataset } = FIXED_TABLES;
  const { dimensions } = universe;
  const indexed = dimensions.filter((dimension) => dimension.isIndexed || isHtm(dimension));
  tables.set("dataset", {
    ...dataset,
    columns: {
      ...dataset.columns,
      ...Object.fromEntries(dimensions.map(({ name, keyType = "string" }) => [dimensionColumn(name), keyType])),
    },
    indexes: [...(dataset.indexes ?? []), ...indexed.map(({ name }) => ["type_id", dimensionColumn(name)])],
  });
  for (const element of universe.elements.filter((candidate) => !isHtm(candidate))) {
    // With the governor last, the key's index also serves a query that leaves the governor out.
    const keys = element.keys.toSorted((a, b) => +universe.element(a).isGovernor - +universe.element(b).isGovernor);
    const laterKeys = element.alwaysJoin ? keys.slice(1).filter((key) => universe.element(key).isIndexed) : [];
    tables.set(recordTable(element), {
      columns: recordColumns(universe, element),
      primaryKey: keys.map(dimensionColumn),
      indexes: [...laterKeys.map((key) => [dimensionColumn(key)]), ...(element.spatialFamily ? [["region_id"]] : [])],
    });
    if (!hasStoredRegion(element)) continue;
    const columns = { pixel: "integer", region_id: "integer" } as const;
    tables.set(skyIndexTable(element), { columns, primaryKey: Object.keys(columns) });
  }
  return tables;
}

/** Makes the tables, columns and indexes that `universe` has and `previous` lacks. */
export async function createTables(db: Database, universe: Universe, previous?: Universe): Promise<void> {
  const existing = previous ? layoutOf(previous) : new Map<string, TableLayout>();
  const { schema } = db.builder;
  for (const [table, layout] of layoutOf(universe)) {
    const before = existing.get(table);
    if (!before) await createTable(db, table, layout);
    for (const [column, type] of Object.entries(layout.columns)) {
      if (before && !before.columns[column]) await db.run(schema.alterTable(table).addColumn(column, typeOf(db, type)));
    }
    for (const columns of layout.indexes ?? []) {
      const last = columns[columns.length - 1];
      const index = schema.createIndex(`by_${last}_${table}`).ifNotExists().on(table);
      await db.run(index.columns([...columns]).where(sql.ref(last), "is not", null));
    }
  }
  await db.connection.noteNewTables?.();
}

function typeOf(db: Database, type: FieldType): RawBuilder<unknown> {
  return db.dialect.columnTypes[SQL_TYPE[type]];
}

async function createTable(db: Database, table: string, layout: TableLayout): Promise<void> {
  let creation: CreateTableBuilder<string, string> = db.builder.schema.createTable(table);
  for (const [column, type] of Object.entries(layout.columns)) {
    const parent = layout.references?.[column];
    creation = creation.addColumn(column, typeOf(db, type), (made) =>
      parent ? made.references(`${parent}.id`) : made,
    );
  }
  if (layout.primaryKey) creation = creation.addPrimaryKeyConstraint(`key_${table}`, [...layout.primaryKey]);
  if (layout.unique) creation = creation.addUniqueConstraint(`unique_${table}`, [...layout.unique]);
  await db.run(creation);
}

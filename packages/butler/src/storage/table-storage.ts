import { UserError } from "@skyloom/base";
import type { Table } from "@skyloom/table";
import type { ReadParameters, StorageClass } from "./storage-class.ts";

/** Tables are written as Parquet, but one that was ingested keeps the format that it came in. */
async function readTable(path: string, { columns }: ReadParameters): Promise<Table> {
  const { readTableFile } = await import("@skyloom/fits");
  return readTableFile(path, { columns: columns === undefined ? undefined : [columns].flat().map(String) });
}

async function readOutline(path: string): Promise<Pick<Table, "schema" | "meta" | "numRows">> {
  if (!path.endsWith(".parquet")) return readTable(path, {});
  const { readParquetSchema } = await import("@skyloom/table");
  return readParquetSchema(path);
}

export const tableStorage: StorageClass<Table> = {
  name: "Table",
  extension: ".parquet",
  parameters: ["columns"],
  async write(table) {
    const { encodeParquet, Table } = await import("@skyloom/table");
    if (table instanceof Table) return encodeParquet(table);
    throw new UserError("the value is not a Table.", { hint: "Make one with new Table({ ... }) or Table.fromRows." });
  },
  read: readTable,
  toTable: (table) => table,
  components: {
    schema: { read: async (path) => (await readOutline(path)).schema },
    meta: { read: async (path) => (await readOutline(path)).meta },
    numRows: { read: async (path) => (await readOutline(path)).numRows },
  },
};

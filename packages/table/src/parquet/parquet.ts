import { closeSync, openSync } from "node:fs";
import { codeOf, explainFileError, messageOf, UserError } from "@skyloom/base";
import type { Column } from "../column.ts";
import { located } from "../locate-errors.ts";
import type { Schema } from "../schema.ts";
import { Table, type TableMeta } from "../table.ts";
import type { ParquetFile } from "./parquet-file.ts";

export interface ReadTableOptions {
  /** Only these columns, by name or alias. */
  readonly columns?: readonly string[];
}

function explain(error: unknown, path: string): unknown {
  if (error instanceof UserError) return located(error, path);
  if (/^E[A-Z]+$/.test(codeOf(error) ?? "")) return explainFileError(error, path);
  const what = `the Parquet file is truncated or damaged (${messageOf(error)}).`;
  return new UserError(what, { where: path, hint: "Copy or download it again.", cause: error });
}

async function withParquet<T>(path: string, read: (file: ParquetFile) => T | Promise<T>): Promise<T> {
  const { ParquetFile } = await import("./parquet-file.ts");
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    return await read(new ParquetFile(descriptor));
  } catch (error) {
    throw explain(error, path);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The bytes of a Parquet file, in chunks that may share the table's arrays. The same table gives the same bytes. */
export async function encodeParquet(table: Table): Promise<Uint8Array[]> {
  return (await import("./write-parquet.ts")).parquetChunks(table);
}

/** Reads a Parquet file from any writer. A null is NaN, or empty text. */
export async function readParquet(path: string, { columns }: ReadTableOptions = {}): Promise<Table> {
  const { readOwnColumn } = await import("./read-own-column.ts");
  return withParquet(path, async (file) => {
    const read: Column[] = [];
    for (const field of new Set(columns?.map((name) => file.schema.find(name)) ?? file.schema.fields)) {
      if (file.isOwn && field.width !== "variable") read.push(readOwnColumn(file, field));
      else read.push(await (await import("./read-any-column.ts")).readAnyColumn(file, field));
    }
    return new Table(read, { aliases: file.schema.aliases, meta: file.meta });
  });
}

/** What a Parquet file holds, from its footer alone. */
export function readParquetSchema(path: string): Promise<{ schema: Schema; meta: TableMeta; numRows: number }> {
  return withParquet(path, ({ schema, meta, numRows }) => ({ schema, meta, numRows }));
}

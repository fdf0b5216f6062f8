import type { Kysely, RawBuilder } from "kysely";
import type { Tables } from "./tables.ts";

export type SqlValue = string | number | null;
export type SqlType = "bigint" | "double precision" | "text";

export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

/** One piece of a GLOB pattern: a wildcard, or a character that stands for itself. */
export type GlobPart = { readonly wildcard: "*" | "?" } | { readonly literal: string };

/** The few things that SQLite and PostgreSQL spell differently. */
export interface Dialect {
  /** Builds and compiles queries. It has no connection. */
  readonly builder: Kysely<Tables>;
  /** How columns are declared: integers of 64 bits, and text that compares by code point. */
  readonly columnTypes: Readonly<Record<SqlType, RawBuilder<unknown>>>;
  /** A subquery with the column `value`. The list is one bound parameter, whatever its length. */
  list(values: readonly SqlValue[], type: SqlType): RawBuilder<never>;
  /** A subquery with the integer columns `a` and `b`. */
  pairs(pairs: readonly (readonly [number, number])[]): RawBuilder<unknown>;
  /** A subquery as the body of a `with`, in a form that the planner will not take for a few rows and scan again and again. */
  manyRows(subquery: RawBuilder<unknown>): RawBuilder<unknown>;
  glob(text: RawBuilder<unknown>, pattern: readonly GlobPart[]): RawBuilder<unknown>;
}

/** A link to a database. It does one thing at a time. */
export interface Connection {
  readonly dialect: Dialect;
  /** The rows as objects. */
  rows(statement: Statement): Promise<unknown[]>;
  /** The rows as arrays, which is quicker for many. */
  arrays(statement: Statement): Promise<SqlValue[][]>;
  run(statement: Statement): Promise<void>;
  /** Runs `work`, which only reads, on one snapshot. It may be run again after a lost connection. */
  reading<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Runs `work` in a transaction, while no other writer runs. It may be run again, but takes effect once. */
  writing<Result>(work: () => Promise<Result>): Promise<Result>;
  /** The first step of the transaction that makes a registry, for a database that needs one. */
  createSchema?(): Promise<void>;
  /** Tells the planner that tables were made. */
  noteNewTables?(): Promise<void>;
  /** Tells the planner that a table has grown by much. */
  noteGrowth?(table: string): Promise<void>;
  /** Damage that the database can find in its own files. A server sees to that itself. */
  checkIntegrity?(): Promise<string[]>;
  close(): Promise<void>;
}

export const plain = (sql: string): Statement => ({ sql, parameters: [] });

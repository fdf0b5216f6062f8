import { type Compilable, type Kysely, type RawBuilder, sql } from "kysely";
import type { Connection, Dialect, SqlValue, Statement } from "./connection.ts";
import type { Tables } from "./tables.ts";

/** Few enough for the widest table to stay within both databases' limits on parameters. */
const ROWS_PER_INSERT = 128;
const MANY_ROWS = 1000;

type Query<Row = unknown> = Compilable<Row> | RawBuilder<Row>;

/** Runs Kysely's queries on a connection. */
export class Database {
  readonly dialect: Dialect;
  readonly builder: Kysely<Tables>;
  readonly #compiled = new Map<string, string>();

  constructor(readonly connection: Connection) {
    this.dialect = connection.dialect;
    this.builder = connection.dialect.builder;
  }

  rows<Row>(query: Query<Row>): Promise<Row[]> {
    return this.connection.rows(this.#compile(query)) as Promise<Row[]>;
  }

  arrays(query: Query): Promise<SqlValue[][]> {
    return this.connection.arrays(this.#compile(query));
  }

  run(query: Query): Promise<void> {
    return this.connection.run(this.#compile(query));
  }

  /** Like `arrays`, for a query that is compiled once under `name`. `build` must bind exactly `parameters`, in order. */
  prepared(name: string, parameters: readonly SqlValue[], build: () => Query): Promise<SqlValue[][]> {
    let text = this.#compiled.get(name);
    if (text === undefined) {
      text = this.#compile(build()).sql;
      this.#compiled.set(name, text);
    }
    return this.connection.arrays({ sql: text, parameters });
  }

  /** Integers, for the right side of an `in`. */
  ids(values: Iterable<number>): RawBuilder<never> {
    return this.dialect.list([...values], "bigint");
  }

  /** Strings, for the right side of an `in`. */
  texts(values: Iterable<string>): RawBuilder<never> {
    return this.dialect.list([...values], "text");
  }

  async insert(table: string, columns: readonly string[], rows: readonly (readonly SqlValue[])[]): Promise<void> {
    for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
      const chunk = rows.slice(start, start + ROWS_PER_INSERT);
      const parameters: SqlValue[] = [];
      for (const row of chunk) parameters.push(...row);
      const build = (): Query => sql`
        insert into ${sql.id(table)} (${sql.join(columns.map((column) => sql.id(column)))})
        values ${sql.join(chunk.map((row) => sql`(${sql.join(row)})`))}`;
      await this.prepared(`insert ${table} ${columns} ${chunk.length}`, parameters, build);
    }
    if (rows.length >= MANY_ROWS) await this.connection.noteGrowth?.(table);
  }

  /** The first of `count` new ids. Ids are never used again, and one counter serves every table. */
  async takeIds(count: number): Promise<number> {
    const build = (): Query => sql`update skyloom set next_id = next_id + ${count} returning next_id`;
    const [[next]] = await this.prepared("ids", [count], build);
    return (next as number) - count;
  }

  #compile(query: Query): Statement {
    return "isRawBuilder" in query ? query.compile(this.builder) : query.compile();
  }
}

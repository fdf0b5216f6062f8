import { accessSync, constants, existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import type { DatabaseSyncInstance, StatementSyncInstance } from "@photostructure/sqlite";
import { codeOf, messageOf, UserError } from "@skyloom/base";
import { DummyDriver, Kysely, SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler, sql } from "kysely";
import { type Connection, type Dialect, type GlobPart, plain, type SqlValue, type Statement } from "./connection.ts";

const MAX_CACHED_STATEMENTS = 500;
const MAX_WAIT_MS = 10 * 60_000;
const RETRY_MS = 15;

// The driver gives some errors no result code, so they are told apart by SQLite's fixed messages.
const LOCKED = /database is locked|locking protocol/;
const READ_ONLY = /readonly database/;
const NO_ROOM = /disk is full|disk I\/O error/;
const CANNOT_OPEN = /unable to open database/;

const FAULTS: readonly (readonly [message: RegExp, what: string, hint: string])[] = [
  [LOCKED, "another process has kept the registry locked for ten minutes.", "Wait for it to end, or stop it."],
  [READ_ONLY, "the repo is read-only.", "Work on a copy that can be written."],
  [NO_ROOM, "the disk is full, or failing.", "Free some space, then run the same command again."],
  [CANNOT_OPEN, "the registry cannot be opened.", "Check who owns it, and that the disk has room."],
  [/image is malformed/, "the registry is damaged.", "Restore it from a copy."],
  [/not a database|no such table: skyloom/, "this is not a skyloom registry.", "Restore it from a copy."],
];

function isFault(error: unknown, ...messages: RegExp[]): boolean {
  return codeOf(error) === "ERR_SQLITE_ERROR" && messages.some((message) => message.test(messageOf(error)));
}

function globText(part: GlobPart): string {
  return "wildcard" in part ? part.wildcard : part.literal.replace(/[*?[]/, "[$&]");
}

function sqliteDialect(): Dialect {
  return {
    builder: new Kysely({
      dialect: {
        createAdapter: () => new SqliteAdapter(),
        createDriver: () => new DummyDriver(),
        createIntrospector: (db) => new SqliteIntrospector(db),
        createQueryCompiler: () => new SqliteQueryCompiler(),
      },
    }),
    columnTypes: { bigint: sql`integer`, "double precision": sql`real`, text: sql`text` },
    list: (values) => sql`(select value from json_each(${JSON.stringify(values)}))`,
    pairs: (pairs) => sql`(select value ->> 0 as a, value ->> 1 as b from json_each(${JSON.stringify(pairs)}))`,
    // SQLite takes any `json_each` for 25 rows. Each of these has one, and multiplies its guess.
    manyRows: (subquery) =>
      sql`materialized (
        select list.* from json_each('[0]') cross join json_each('[0]') cross join json_each('[0]')
        cross join ${subquery} as list)`,
    glob: (text, pattern) => sql`${text} glob ${pattern.map(globText).join("")}`,
  };
}

function canWrite(path: string): boolean {
  try {
    accessSync(dirname(path), constants.W_OK);
    accessSync(path, constants.W_OK);
    return true;
  } catch (error) {
    return codeOf(error) === "ENOENT";
  }
}

/** Ways to open a registry. Those who read a write-ahead log share an index of it, in a file that they must write. */
const ACCESS = {
  write: { query: "mode=rwc", setUp: "pragma journal_mode = wal; pragma synchronous = full" },
  // Uses the index that a writer made.
  read: { query: "mode=ro", setUp: "" },
  // These two make no file and take no lock, so they work in a read-only folder and on a full disk.
  readWithOwnIndex: { query: "mode=ro&vfs=unix-none", setUp: "pragma locking_mode = exclusive" },
  readWithNoLog: { query: "mode=ro&immutable=1", setUp: "" },
};

function openDatabase(path: string, access: keyof typeof ACCESS): DatabaseSyncInstance {
  const driver: typeof import("@photostructure/sqlite") = createRequire(import.meta.url)("@photostructure/sqlite");
  const { query, setUp } = ACCESS[access];
  const database = new driver.DatabaseSync(`${pathToFileURL(path)}?${query}`);
  try {
    database.exec(`${setUp}; pragma cache_size = -65536; pragma temp_store = memory; select 1 from sqlite_schema`);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

function openForBestAccess(path: string): DatabaseSyncInstance {
  const hasLog = (): boolean => existsSync(`${path}-wal`);
  try {
    if (canWrite(path)) return openDatabase(path, "write");
    if (hasLog()) return openDatabase(path, "read");
  } catch (error) {
    if (!isFault(error, READ_ONLY, CANNOT_OPEN, NO_ROOM) || !existsSync(path)) throw error;
  }
  return openDatabase(path, hasLog() ? "readWithOwnIndex" : "readWithNoLog");
}

/** SQLite's own waiting would block the thread, and with it any other Butler of this process that holds the lock. */
async function whenUnlocked<Result>(path: string, attempt: () => Result | Promise<Result>): Promise<Result> {
  const deadline = Date.now() + MAX_WAIT_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!isFault(error, LOCKED) || Date.now() > deadline) throw explain(error, path);
      await sleep(RETRY_MS * Math.random());
    }
  }
}

function explain(error: unknown, path: string): unknown {
  // A registry that may be written is opened read-only only when the disk has no room for its log.
  const isFull = isFault(error, READ_ONLY) && canWrite(path);
  const fault = FAULTS.find(([message]) => (isFull ? message === NO_ROOM : isFault(error, message)));
  return fault ? new UserError(fault[1], { where: path, hint: fault[2], cause: error }) : error;
}

export class SqliteConnection implements Connection {
  readonly dialect: Dialect = sqliteDialect();
  readonly #statements = new Map<string, StatementSyncInstance>();
  #hasWritten = false;

  private constructor(
    private readonly path: string,
    private readonly database: DatabaseSyncInstance,
  ) {}

  static async open(path: string): Promise<SqliteConnection> {
    return new SqliteConnection(path, await whenUnlocked(path, () => openForBestAccess(path)));
  }

  async rows({ sql: text, parameters }: Statement): Promise<unknown[]> {
    const statement = this.#prepare(text);
    statement.setReturnArrays(false);
    return statement.all(...parameters);
  }

  async arrays({ sql: text, parameters }: Statement): Promise<SqlValue[][]> {
    const statement = this.#prepare(text);
    statement.setReturnArrays(true);
    return statement.all(...parameters);
  }

  async run({ sql: text, parameters }: Statement): Promise<void> {
    this.#prepare(text).run(...parameters);
  }

  reading<Result>(work: () => Promise<Result>): Promise<Result> {
    return whenUnlocked(this.path, () => this.#transaction("begin", work));
  }

  writing<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#hasWritten = true;
    return whenUnlocked(this.path, () => this.#transaction("begin immediate", work));
  }

  /**
   * With no statistics, SQLite takes a dataset type for ten rows. Fixed ones, of a large repo, give plans that are
   * sound at every size. Each is the table's rows, then the rows for each longer prefix of the index.
   */
  async noteNewTables(): Promise<void> {
    this.database.exec(`
      analyze sqlite_schema;
      delete from sqlite_stat1;
      insert into sqlite_stat1
        select tbl_name, name, case when sql is null then '1000000 100000 2 1'
                                    when name glob 'by_d_*' then '1000000 100000 50' else '1000000 2' end
        from sqlite_schema where type = 'index' and tbl_name = 'dataset';
      analyze sqlite_schema`);
  }

  async checkIntegrity(): Promise<string[]> {
    const rows = await this.arrays(plain("pragma integrity_check(10)"));
    return rows.map(([finding]) => String(finding)).filter((finding) => finding !== "ok");
  }

  async close(): Promise<void> {
    this.#statements.clear();
    if (!this.database.isOpen) return;
    // The driver lets go of the file only once its statements are collected, so the log is folded in here.
    try {
      if (this.#hasWritten) this.database.exec("pragma wal_checkpoint(truncate)");
    } catch {
      // The log is part of the registry, and a later connection folds it in.
    }
    this.database.close();
  }

  async #transaction<Result>(begin: string, work: () => Promise<Result>): Promise<Result> {
    await this.run(plain(begin));
    try {
      const result = await work();
      await this.run(plain("commit"));
      return result;
    } catch (error) {
      if (this.database.isTransaction) this.database.exec("rollback");
      throw error;
    }
  }

  #prepare(text: string): StatementSyncInstance {
    let statement = this.#statements.get(text);
    if (!statement) {
      if (this.#statements.size >= MAX_CACHED_STATEMENTS) this.#statements.clear();
      statement = this.database.prepare(text);
      this.#statements.set(text, statement);
    }
    return statement;
  }
}

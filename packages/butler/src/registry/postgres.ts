import { createRequire } from "node:module";
import { userInfo } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf, messageOf, UserError } from "@skyloom/base";
import { DummyDriver, Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler, sql } from "kysely";
import type { Client, CustomTypesConfig } from "pg";
import { type Connection, type Dialect, type GlobPart, plain, type SqlValue, type Statement } from "./connection.ts";
import type { PostgresAddress } from "./postgres-address.ts";

const CONNECT_TIMEOUT_MS = 10_000;
const KEEP_ALIVE_MS = 30_000;
const RETRY_MS = 250;
/** How long to wait for a server that was there and went away, and for one that has not answered yet. */
const PATIENCE_MS = { reconnecting: 60_000, connecting: 3000 };

/** Doubles come back exact, short queries are not compiled, and a long list is hashed in memory. */
const SESSION_SETTINGS = "set extra_float_digits to 3; set jit to off; set work_mem to '256MB'";

const BIGINT_OID = 20;
const LOST_CONNECTION = /^(08|57P0[1235]|53300|ECONN|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|EAI_AGAIN)/;

const HINTS: readonly (readonly [code: RegExp, hint: string])[] = [
  [/^28/, "Check PGUSER, and PGPASSWORD or ~/.pgpass."],
  [/^3D000/, "Make it with createdb, or correct the address."],
  [/^42P01/, "This address holds no skyloom registry. Check `registry` in skyloom.yaml."],
  [/^42P0[67]/, "Another repo uses this schema. Name a new one, or leave `schema` out of the address."],
  [/^(42501|25006)/, "Ask the repo's owner for the rights that docs/postgresql.md lists."],
  [/^53100/, "Free some space on the server, then run the same command again."],
  [/^22003/, "A number in the query is too large."],
];

/** A failure of the server or of the way to it, as opposed to one of the work that was being done. */
class ServerError extends Error {
  constructor(
    cause: unknown,
    readonly isLostConnection: boolean,
  ) {
    super(messageOf(cause) || codeOf(cause), { cause });
  }
}

function likeText(part: GlobPart): string {
  if ("literal" in part) return part.literal.replace(/[%_\\]/, "\\$&");
  return part.wildcard === "*" ? "%" : "_";
}

function postgresDialect(): Dialect {
  return {
    builder: new Kysely({
      dialect: {
        createAdapter: () => new PostgresAdapter(),
        createDriver: () => new DummyDriver(),
        createIntrospector: (db) => new PostgresIntrospector(db),
        createQueryCompiler: () => new PostgresQueryCompiler(),
      },
    }),
    columnTypes: { bigint: sql`bigint`, "double precision": sql`double precision`, text: sql`text collate "C"` },
    list: (values, type) => sql`(select unnest(cast(${values} as ${sql.raw(type)}[])) as value)`,
    pairs: (pairs) => sql`(
      select unnest(cast(${pairs.map(([a]) => a)} as bigint[])) as a,
             unnest(cast(${pairs.map(([, b]) => b)} as bigint[])) as b)`,
    manyRows: (subquery) => subquery,
    glob: (text, pattern) => sql`${text} like ${pattern.map(likeText).join("")}`,
  };
}

function readPasswordFile(connection: object): Promise<string | undefined> {
  const pgpass: (connection: object, done: (password?: string) => void) => void = createRequire(import.meta.url)(
    "pgpass",
  );
  return new Promise((resolve) => pgpass(connection, resolve));
}

/** `ref` and `unref` are part of the driver, but not of its declared types. */
type Link = Client & { ref(): void; unref(): void };

export class PostgresConnection implements Connection {
  readonly dialect: Dialect = postgresDialect();
  #client: Link | undefined;
  #patienceMs = PATIENCE_MS.connecting;

  constructor(private readonly address: PostgresAddress) {}

  async rows(statement: Statement): Promise<unknown[]> {
    return this.#query({ text: statement.sql, values: [...statement.parameters] });
  }

  async arrays(statement: Statement): Promise<SqlValue[][]> {
    const config = { text: statement.sql, values: [...statement.parameters], rowMode: "array" };
    return (await this.#query(config)) as SqlValue[][];
  }

  async run(statement: Statement): Promise<void> {
    await this.rows(statement);
  }

  reading<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#retrying(() => this.#transaction("begin isolation level repeatable read read only", work));
  }

  writing<Result>(work: () => Promise<Result>): Promise<Result> {
    // If the connection is lost during a commit, only the server knows whether it took effect.
    let attempt: { transactionId: SqlValue; result: Result } | undefined;
    const lock = "select txid_current(), pg_advisory_xact_lock(hashtext($1))";
    return this.#retrying(() =>
      this.#transaction("begin isolation level read committed", async () => {
        const [[transactionId]] = await this.arrays({ sql: lock, parameters: [this.address.schema] });
        if (attempt && (await this.#wasCommitted(attempt.transactionId, transactionId))) return attempt.result;
        attempt = { transactionId, result: await work() };
        return attempt.result;
      }),
    );
  }

  /** Part of the transaction that makes a registry. */
  createSchema(): Promise<void> {
    return this.run(this.dialect.builder.schema.createSchema(this.address.schema).ifNotExists().compile());
  }

  /** The server does this by itself, but only a minute later, and a plan often follows an ingest at once. */
  async noteGrowth(table: string): Promise<void> {
    await this.run(sql`analyze (skip_locked) ${sql.id(table)}`.compile(this.dialect.builder));
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    client?.ref();
    await client?.end();
  }

  /** The lock is held, so the earlier transaction has ended. After a server's crash its id may be given out again. */
  async #wasCommitted(earlierId: SqlValue, currentId: SqlValue): Promise<boolean> {
    if (Number(earlierId) >= Number(currentId)) return false;
    const [[status]] = await this.arrays({ sql: "select txid_status($1)", parameters: [earlierId] });
    return status === "committed";
  }

  async #transaction<Result>(begin: string, work: () => Promise<Result>): Promise<Result> {
    this.#client ??= await this.#connect();
    const client = this.#client;
    // An idle connection must not keep a program alive that forgot to close its Butler.
    client.ref();
    try {
      await this.run(plain(begin));
      const result = await work();
      await this.run(plain("commit"));
      return result;
    } catch (error) {
      await this.run(plain("rollback")).catch(() => this.close());
      throw error;
    } finally {
      client.unref();
    }
  }

  async #retrying<Result>(attempt: () => Promise<Result>): Promise<Result> {
    let deadline: number | undefined;
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        deadline ??= Date.now() + this.#patienceMs;
        if (!error.isLostConnection || Date.now() > deadline) throw this.#explain(error);
        await this.close();
        await sleep(RETRY_MS);
      }
    }
  }

  async #connect(): Promise<Link> {
    const { default: pg } = await import("pg");
    const getTypeParser = (oid: number) => (oid === BIGINT_OID ? Number : pg.types.getTypeParser(oid));
    pg.defaults.user ??= userInfo().username;
    const client = new pg.Client({
      connectionString: this.address.privateText,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
      fallback_application_name: "skyloom",
      types: { getTypeParser } as CustomTypesConfig,
    });
    // The driver's own reading of the password file is deprecated.
    if (!client.password) Object.assign(client, { password: readPasswordFile });
    // A connection that breaks while idle fails its next query, which is then retried.
    client.on("error", () => {});
    try {
      await client.connect();
      await client.query(`set search_path to "${this.address.schema}"; ${SESSION_SETTINGS}`);
    } catch (error) {
      await client.end();
      const mayPass = LOST_CONNECTION.test(codeOf(error) ?? "") || /ENOENT|terminated/.test(messageOf(error));
      throw new ServerError(error, mayPass);
    }
    this.#patienceMs = PATIENCE_MS.reconnecting;
    return client as Link;
  }

  async #query(config: { text: string; values: unknown[] }): Promise<unknown[]> {
    try {
      if (!this.#client) throw new Error("the connection is closed");
      return (await this.#client.query(config)).rows;
    } catch (error) {
      // The server gives every error a code; the driver gives none to a broken connection.
      throw new ServerError(error, LOST_CONNECTION.test(codeOf(error) ?? "08"));
    }
  }

  #explain({ message, cause, isLostConnection }: ServerError): UserError {
    const where = this.address.publicText;
    if (isLostConnection) {
      const hint = "Check that the server is up, then run the same command again. Nothing that was saved is lost.";
      return new UserError(`the PostgreSQL server cannot be reached: ${message}.`, { where, hint, cause });
    }
    const lacksPassword = message.includes("password must be a");
    const code = lacksPassword ? "28" : (codeOf(cause) ?? "");
    const what = lacksPassword ? "the PostgreSQL server wants a password." : `PostgreSQL answered: ${message}.`;
    return new UserError(what, { where, hint: HINTS.find(([pattern]) => pattern.test(code))?.[1], cause });
  }
}

import { resolve } from "node:path";
import { Database } from "./database.ts";
import { isPostgresAddress, parsePostgresAddress } from "./postgres-address.ts";
import { SqliteConnection } from "./sqlite.ts";

/** `registry` is a PostgreSQL address, or the path of a SQLite file from the repo's root. */
export async function connect(root: string, registry: string): Promise<Database> {
  if (!isPostgresAddress(registry)) return new Database(await SqliteConnection.open(resolve(root, registry)));
  const { PostgresConnection } = await import("./postgres.ts");
  return new Database(new PostgresConnection(parsePostgresAddress(registry)));
}

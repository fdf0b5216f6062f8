import { join } from "node:path";
import { sql } from "kysely";
import { connect } from "../registry/connect.ts";
import type { SqlValue } from "../registry/connection.ts";
import type { Database } from "../registry/database.ts";
import { parsePostgresAddress } from "../registry/postgres-address.ts";
import { createTables, layoutOf } from "../registry/schema.ts";
import { RETIRED_GENERATION } from "../registry/session.ts";
import type { Repo } from "../repo/repo.ts";
import { SETTINGS_FILE, writeSettings } from "../repo/settings.ts";

const ROWS_PER_PAGE = 10_000;

async function copyTable(
  source: Database,
  target: Database,
  table: string,
  columns: readonly string[],
  key: readonly string[],
): Promise<void> {
  const list = (names: readonly string[]) => sql.join(names.map((name) => sql.id(name)));
  let last: readonly SqlValue[] | undefined;
  do {
    const previous = last;
    const isAfter = previous
      ? sql`(${list(key)}) > (${sql.join(key.map((name) => previous[columns.indexOf(name)]))})`
      : sql`true`;
    const rows = await source.arrays(sql`
      select ${list(columns)} from ${sql.id(table)} where ${isAfter} order by ${list(key)} limit ${ROWS_PER_PAGE}`);
    await target.insert(table, columns, rows);
    last = rows[ROWS_PER_PAGE - 1];
  } while (last);
}

/**
 * Copies the registry to PostgreSQL, and points the repo at the copy. Writers wait meanwhile. Until the settings
 * file is replaced, which is one rename, the repo is as it was. Gives the new address, with no password.
 */
export async function moveRegistry({ registry, universe, datastore }: Repo, addressText: string): Promise<string> {
  const { privateText, publicText } = parsePostgresAddress(addressText);
  const target = await connect(datastore.root, privateText);
  try {
    await registry.write(async ({ db }) => {
      await target.connection.writing(async () => {
        await target.connection.createSchema?.();
        await createTables(target, universe);
        for (const [table, { columns, primaryKey = ["format"] }] of layoutOf(universe)) {
          await copyTable(db, target, table, Object.keys(columns), primaryKey);
          await target.run(sql`analyze ${sql.id(table)}`);
        }
      });
      await db.run(db.builder.updateTable("skyloom").set({ generation: RETIRED_GENERATION }));
      await writeSettings(datastore.root, join(datastore.root, SETTINGS_FILE), publicText);
    });
  } finally {
    await target.connection.close();
  }
  return publicText;
}

import { UserError } from "@skyloom/base";
import type { Database } from "./database.ts";

/** Turns a registry of one format into the next. It runs inside the transaction that records the new format. */
type Migration = (db: Database) => Promise<void>;

/** Entry 0 leads from format 1 to format 2, and so on. An entry never changes once it is released. */
const MIGRATIONS: readonly Migration[] = [];

export const FORMAT: number = MIGRATIONS.length + 1;

async function readFormat(db: Database): Promise<number> {
  const [{ format }] = await db.rows(db.builder.selectFrom("skyloom").select("format"));
  return format;
}

/** Brings an older registry up to date, wholly or not at all, and refuses a newer one. */
export async function migrate(
  db: Database,
  where: string,
  migrations: readonly Migration[] = MIGRATIONS,
): Promise<void> {
  const current = migrations.length + 1;
  const found = await db.connection.reading(() => readFormat(db));
  if (found === current) return;
  if (found > current) {
    throw new UserError(`this repo has format ${found}, and this release of skyloom reads formats up to ${current}.`, {
      where,
      hint: "Install a newer skyloom.",
    });
  }
  await db.connection.writing(async () => {
    // Another process may have migrated it while this one waited for the lock.
    for (const migration of migrations.slice((await readFormat(db)) - 1)) await migration(db);
    await db.run(db.builder.updateTable("skyloom").set({ format: current }));
  });
}

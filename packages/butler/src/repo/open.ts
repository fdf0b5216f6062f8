import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { canonicalText, UserError } from "@skyloom/base";
import type { DimensionElement } from "../dimensions/element.ts";
import { Universe } from "../dimensions/universe.ts";
import { connect } from "../registry/connect.ts";
import type { Database } from "../registry/database.ts";
import { migrate } from "../registry/migrations.ts";
import { isPostgresAddress } from "../registry/postgres-address.ts";
import { Registry } from "../registry/registry.ts";
import { createTables } from "../registry/schema.ts";
import { Session } from "../registry/session.ts";
import { Datastore } from "../storage/datastore.ts";
import { checksumFile } from "../storage/files.ts";
import type { OpenedRepo } from "./repo.ts";
import { DIMENSIONS_FILE, readSettings, SETTINGS_FILE } from "./settings.ts";

export async function openRepo(root: string): Promise<OpenedRepo> {
  const settings = await readSettings(root);
  if (!isPostgresAddress(settings.registry) && !existsSync(resolve(root, settings.registry))) {
    const hint = `Restore it from a copy, or correct \`registry\` in ${SETTINGS_FILE}.`;
    throw new UserError("the repo's registry is missing.", { where: root, hint });
  }
  return attach(root, await connect(root, settings.registry), settings);
}

/** Takes over `db`, and closes it if the repo cannot be opened. */
export async function attach(root: string, db: Database, settings: OpenedRepo["settings"]): Promise<OpenedRepo> {
  try {
    await migrate(db, root);
    if (settings.unknownKeyError) throw settings.unknownKeyError;
    const universe = await loadUniverse(db, join(root, DIMENSIONS_FILE));
    const datastore = new Datastore(root);
    return { settings, universe, datastore, registry: new Registry(new Session(db, universe, datastore)) };
  } catch (error) {
    await db.connection.close();
    throw error;
  }
}

async function storedUniverse(db: Database): Promise<{ universe: Universe; fileSha256: string }> {
  const [row] = await db.rows(db.builder.selectFrom("skyloom").select(["universe", "universe_file_sha256"]));
  return { universe: new Universe(JSON.parse(row.universe)), fileSha256: row.universe_file_sha256 };
}

/** The registry's own copy, unless the file has been edited: then the registry gains what the file added. */
async function loadUniverse(db: Database, path: string): Promise<Universe> {
  const stored = await db.connection.reading(() => storedUniverse(db));
  const fileSha256 = existsSync(path) ? checksumFile(path).sha256 : stored.fileSha256;
  if (fileSha256 === stored.fileSha256) return stored.universe;
  const { readDimensionsFile } = await import("../dimensions/dimensions-file.ts");
  const universe = await readDimensionsFile(path);
  if (canonicalText(universe.elements) === canonicalText(stored.universe.elements)) return universe;
  await db.connection.writing(async () => {
    const previous = (await storedUniverse(db)).universe;
    requireExtension(previous, universe, path);
    await createTables(db, universe, previous);
    const row = { universe: JSON.stringify(universe.elements), universe_file_sha256: fileSha256 };
    await db.run(db.builder.updateTable("skyloom").set(row));
  });
  return universe;
}

function requireExtension(previous: Universe, next: Universe, where: string): void {
  const essence = ({ name, keyType, keys, implies, hasTimespan, spatialFamily, htmLevel }: DimensionElement): string =>
    canonicalText([name, keyType, keys, implies, hasTimespan, spatialFamily, htmLevel]);
  const kept = next.elements.filter(({ name }) => previous.find(name)?.name === name);
  const changed = previous.elements.find(
    (element, index) =>
      !kept[index] ||
      essence(kept[index]) !== essence(element) ||
      Object.entries(element.fields).some(([field, type]) => kept[index].fields[field] !== type),
  );
  if (!changed) return;
  throw new UserError(`${changed.name} was changed, moved or taken out.`, {
    where,
    hint: "A repo can only gain dimensions, relations and fields. Put it back as it was, or delete this file.",
  });
}

import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { explainFileError, packagePath, sha256, UserError, writeFileAtomic } from "@skyloom/base";
import { setChain } from "../collections/chains.ts";
import { INPUTS_CHAIN, MAIN_CHAIN } from "../collections/collection.ts";
import { readDimensionsFile } from "../dimensions/dimensions-file.ts";
import { connect } from "../registry/connect.ts";
import { FORMAT } from "../registry/migrations.ts";
import { parsePostgresAddress } from "../registry/postgres-address.ts";
import { createTables } from "../registry/schema.ts";
import { Session } from "../registry/session.ts";
import { Datastore } from "../storage/datastore.ts";
import { STORE_FOLDER } from "../storage/location.ts";
import { attach } from "./open.ts";
import type { OpenedRepo } from "./repo.ts";
import { DIMENSIONS_FILE, SETTINGS_FILE, SQLITE_FILE, writeSettings } from "./settings.ts";

/** Marks a folder whose `init` has not finished, so that the same command can start again. */
const UNFINISHED_MARK = ".skyloom-init";

export interface RepoDefinition {
  /** A file in the form of a repo's `dimensions.yaml`, to use in place of the default dimensions. */
  readonly dimensionsFile?: string;
  /** A `postgres://` address. By default the registry is a SQLite file in the repo. */
  readonly registry?: string;
}

function ownNames(): string[] {
  const sqliteFiles = ["", "-wal", "-shm", "-journal"].map((suffix) => SQLITE_FILE + suffix);
  return [...readdirSync(packagePath("repo-template")), STORE_FOLDER, ...sqliteFiles];
}

function clearUnfinished(root: string): void {
  if (existsSync(join(root, SETTINGS_FILE)) || !existsSync(join(root, UNFINISHED_MARK))) return;
  for (const name of [...ownNames(), UNFINISHED_MARK]) rmSync(join(root, name), { recursive: true, force: true });
}

function claimFolder(root: string): void {
  if (existsSync(join(root, SETTINGS_FILE))) {
    throw new UserError("this is already a repo.", { where: root, hint: "Use it as it is, or name another folder." });
  }
  clearUnfinished(root);
  const taken = ownNames().find((name) => existsSync(join(root, name)));
  if (taken)
    throw new UserError(`this folder already has "${taken}", which a repo needs.`, {
      where: root,
      hint: "Name a new folder.",
    });
  mkdirSync(root, { recursive: true });
  writeFileSync(join(root, UNFINISHED_MARK), "");
}

export async function createRepo(root: string, { dimensionsFile, registry }: RepoDefinition): Promise<OpenedRepo> {
  const template = packagePath("repo-template");
  const dimensionsPath = dimensionsFile ?? join(template, DIMENSIONS_FILE);
  const universe = await readDimensionsFile(dimensionsPath);
  const address = registry === undefined ? undefined : parsePostgresAddress(registry);
  try {
    claimFolder(root);
    const dimensionsBytes = readFileSync(dimensionsPath);
    // The settings file is written last: it is what makes the folder a repo.
    const isCopied = (path: string): boolean => ![SETTINGS_FILE, DIMENSIONS_FILE].includes(basename(path));
    cpSync(template, root, { recursive: true, filter: isCopied });
    writeFileAtomic(join(root, DIMENSIONS_FILE), dimensionsBytes);
    mkdirSync(join(root, STORE_FOLDER));

    const db = await connect(root, address?.privateText ?? SQLITE_FILE);
    const session = new Session(db, universe, new Datastore(root));
    const settings = { registry: address?.publicText ?? SQLITE_FILE, plugins: [] };
    try {
      await db.connection.writing(() => fillRegistry(session, sha256(dimensionsBytes)));
      await writeSettings(root, join(template, SETTINGS_FILE), settings.registry);
    } catch (error) {
      await db.connection.close();
      throw error;
    }
    rmSync(join(root, UNFINISHED_MARK));
    return await attach(root, db, settings);
  } catch (error) {
    clearUnfinished(root);
    throw explainFileError(error, root);
  }
}

async function fillRegistry(session: Session, dimensionsFileSha256: string): Promise<void> {
  const { db, universe } = session;
  await db.connection.createSchema?.();
  await createTables(db, universe);
  const state = { format: FORMAT, generation: 0, next_id: 1 };
  const dimensions = { universe: JSON.stringify(universe.elements), universe_file_sha256: dimensionsFileSha256 };
  await db.run(db.builder.insertInto("skyloom").values({ ...state, ...dimensions }));
  session.invalidate();
  await session.refresh();
  await setChain(session, INPUTS_CHAIN, []);
  await setChain(session, MAIN_CHAIN, [INPUTS_CHAIN]);
}

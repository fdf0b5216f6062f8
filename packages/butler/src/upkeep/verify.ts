import { existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { codeOf, explainFileError } from "@skyloom/base";
import { sql } from "kysely";
import type { DatasetRef } from "../datasets/dataset.ts";
import { deleteUnreferenced, unreferenced } from "../datasets/delete-files.ts";
import { selectDatasets } from "../datasets/rows.ts";
import type { Repo } from "../repo/repo.ts";
import type { Datastore, StoredFile } from "../storage/datastore.ts";
import { checksumFile } from "../storage/files.ts";
import { isStoreFileName, STORE_FOLDER } from "../storage/location.ts";

export interface VerifyOptions {
  /** Compare sizes only, and read no file. */
  readonly quick?: boolean;
  /** Delete the orphans. */
  readonly sweep?: boolean;
}

export interface Verification {
  /** Whether nothing is missing, altered or damaged. Orphans and strays are no failure. */
  readonly ok: boolean;
  readonly fileCount: number;
  readonly missing: readonly DatasetRef[];
  readonly altered: readonly DatasetRef[];
  readonly registryFaults: readonly string[];
  /** Paths of files that skyloom wrote and no dataset has, as a crash leaves them. */
  readonly orphans: readonly string[];
  /** Paths of files in the store that skyloom did not write. They are never deleted. */
  readonly strays: readonly string[];
  readonly sweptCount: number;
}

type Fault = "missing" | "altered";

function faultOf(datastore: Datastore, file: StoredFile, { quick }: VerifyOptions): Fault | undefined {
  const path = datastore.pathOf(file.location);
  if (!existsSync(path)) return "missing";
  try {
    return datastore.has(file) && (quick || checksumFile(path).sha256 === file.sha256) ? undefined : "altered";
  } catch (error) {
    if (codeOf(error) === "ENOENT") return "missing";
    if (codeOf(error) === "EISDIR" || codeOf(error) === "EIO") return "altered";
    throw explainFileError(error, path);
  }
}

/** Links are listed, never followed. */
function listFiles(datastore: Datastore, folder: string): string[] {
  try {
    return readdirSync(datastore.pathOf(folder), { withFileTypes: true }).flatMap((entry) => {
      const location = `${folder}/${entry.name}`;
      return entry.isDirectory() ? listFiles(datastore, location) : [location];
    });
  } catch (error) {
    if (codeOf(error) === "ENOENT") return [];
    throw explainFileError(error);
  }
}

export async function verify({ registry, datastore }: Repo, options: VerifyOptions): Promise<Verification> {
  const { files, registryFaults } = await registry.read(async ({ db }) => {
    const query = db.builder
      .selectFrom("dataset")
      .select(["location", "sha256", "size"])
      .distinct()
      .where("location", "is not", null);
    return {
      registryFaults: (await db.connection.checkIntegrity?.()) ?? [],
      files: (await db.rows(query)) as StoredFile[],
    };
  });
  const faults = new Map<string, Fault>();
  const identify = ({ location, sha256 }: StoredFile): string => `${sha256} ${location}`;
  const faultyFiles = files.filter((file) => {
    const fault = faultOf(datastore, file, options);
    return fault && faults.set(identify(file), fault);
  });
  const known = new Set(files.map(({ location }) => location));
  const unknown = listFiles(datastore, STORE_FOLDER).filter((location) => !known.has(location));

  // The registry is asked again, since other processes may have added and removed datasets meanwhile.
  const { faulty, unowned } = await registry.read(async (session) => ({
    faulty: await selectDatasets(
      session,
      sql`location in ${session.db.texts(faultyFiles.map(({ location }) => location))}`,
    ),
    unowned: await unreferenced(session, unknown),
  }));
  const withFault = (fault: Fault): DatasetRef[] => faulty.filter((dataset) => faults.get(identify(dataset)) === fault);
  const [missing, altered] = [withFault("missing"), withFault("altered")];
  const isOrphan = (location: string): boolean => isStoreFileName(posix.basename(location));
  const orphans = unowned.filter(isOrphan).sort();
  // A damaged registry may have lost rows, and their files would pass for orphans.
  const swept = options.sweep && registryFaults.length === 0 ? await deleteUnreferenced(registry, orphans) : [];
  return {
    ok: missing.length + altered.length + registryFaults.length === 0,
    fileCount: known.size,
    missing,
    altered,
    registryFaults,
    orphans: orphans.map((location) => datastore.pathOf(location)),
    strays: unowned.filter((location) => !isOrphan(location)).map((location) => datastore.pathOf(location)),
    sweptCount: swept.length,
  };
}

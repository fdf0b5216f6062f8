import { createHash } from "node:crypto";
import { closeSync, fsyncSync, openSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { isAbsolute, posix, resolve } from "node:path";
import { explainFileError } from "@skyloom/base";
import type { DataId } from "../dimensions/data-id.ts";
import { type Checksum, inFolder, temporaryName } from "./files.ts";
import { flushAll } from "./flush.ts";
import { type FileIdentity, folderOf, isOwned, locationOf, STORE_FOLDER } from "./location.ts";
import type { FileContent, StorageClass } from "./storage-class.ts";

export interface StoredFile extends Checksum {
  /** The path from the repo's root; absolute only for a file ingested in place outside it. */
  readonly location: string;
}

interface WriteTarget<T> {
  readonly datasetType: string;
  readonly dataId: DataId;
  /** The dimensions that name the file. By default, all in `dataId`. */
  readonly dimensions?: readonly string[];
  readonly storageClass: StorageClass<T>;
}

/** The files of a repo. It never opens the registry, so a worker on any host can use it. */
export class Datastore {
  readonly root: string;
  readonly #settledFolders = new Set<string>();

  constructor(root: string) {
    this.root = resolve(root);
  }

  pathOf(location: string): string {
    return isAbsolute(location) ? location : `${this.root}/${location}`;
  }

  /** Whether the file is there, at its recorded size. */
  has({ location, size }: Pick<StoredFile, "location" | "size">): boolean {
    return statSync(this.pathOf(location), { throwIfNoEntry: false })?.size === size;
  }

  /** Writes a value's file. It is not a dataset until the registry has committed it. */
  async write<T>(target: WriteTarget<T>, value: T): Promise<StoredFile> {
    const { datasetType, dataId, dimensions = Object.keys(dataId), storageClass } = target;
    const values = dimensions.map((name) => dataId[name]);
    return this.writeContent(
      { datasetType, values, extension: storageClass.extension },
      await storageClass.write(value),
    );
  }

  /** A temporary file, fsync, then rename: a file at a dataset's location is always whole. */
  async writeContent(identity: FileIdentity, content: FileContent): Promise<StoredFile> {
    const folder = this.pathOf(folderOf(identity));
    const temporary = `${folder}/${temporaryName()}`;
    try {
      const file = inFolder(folder, () => openSync(temporary, "wx"));
      const checksum = await writeAndClose(file, content);
      const location = locationOf(identity, checksum.sha256);
      renameSync(temporary, this.pathOf(location));
      return { location, ...checksum };
    } catch (error) {
      rmSync(temporary, { force: true });
      throw explainFileError(error, folder);
    }
  }

  /** Forces files or folders of the store to the disk. */
  flush(locations: readonly string[]): void {
    try {
      flushAll(
        this.pathOf(STORE_FOLDER),
        locations.map((location) => this.pathOf(location)),
      );
    } catch (error) {
      throw explainFileError(error);
    }
  }

  /** Makes the names of new files survive a power cut. Done once for a batch, before the registry commits it. */
  flushFolders(locations: Iterable<string>): void {
    const folders = new Set([...locations].filter(isOwned).map(posix.dirname));
    // A folder's own name has to be flushed only once.
    const unsettled = [...folders].filter((folder) => !this.#settledFolders.has(folder));
    this.flush([...new Set([...folders, ...foldersAbove(unsettled)])]);
    for (const folder of unsettled) this.#settledFolders.add(folder);
  }

  /** Deletes files of the store, and the folders that this leaves empty. */
  delete(locations: readonly string[]): void {
    try {
      for (const location of locations.filter(isOwned)) rmSync(this.pathOf(location), { force: true });
    } catch (error) {
      throw explainFileError(error);
    }
    this.#settledFolders.clear();
    const deepestFirst = [...foldersAbove(locations)].sort((a, b) => b.length - a.length);
    for (const folder of deepestFirst.filter(isOwned)) {
      try {
        rmdirSync(this.pathOf(folder));
      } catch {
        // It still holds something.
      }
    }
  }
}

/** The folders that hold these files, up to the store's own. */
function foldersAbove(locations: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const location of locations) {
    let folder = posix.dirname(location);
    while (isOwned(`${folder}/`) && !folders.has(folder)) {
      folders.add(folder);
      folder = posix.dirname(folder);
    }
  }
  return folders;
}

async function writeAndClose(file: number, content: FileContent): Promise<Checksum> {
  const hash = createHash("sha256");
  let size = 0;
  const append = (chunk: Uint8Array): void => {
    writeFileSync(file, chunk);
    hash.update(chunk);
    size += chunk.byteLength;
  };
  try {
    if (typeof content === "string") append(Buffer.from(content));
    else if (content instanceof Uint8Array) append(content);
    else for await (const chunk of content) append(chunk);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
  return { sha256: hash.digest("hex"), size };
}

import { mkdirSync, writeFileSync } from "node:fs";
import { codeOf, explainFileError, sha256 } from "@skyloom/base";
import { Datastore, type StoredFile } from "./datastore.ts";
import { holdsContent, inFolder } from "./files.ts";
import { type FileIdentity, locationOf } from "./location.ts";
import type { FileContent } from "./storage-class.ts";

/**
 * Writes many files for one commit, at a fraction of the cost: each is made under its final name, and `finish`
 * flushes them together. A crash before then can leave a torn orphan, which the next attempt replaces.
 */
export class WriteBatch extends Datastore {
  readonly #unflushed = new Set<string>();
  #lastFolder = "";

  override async writeContent(identity: FileIdentity, content: FileContent): Promise<StoredFile> {
    if (typeof content !== "string" && !(content instanceof Uint8Array)) return super.writeContent(identity, content);
    const checksum = { sha256: sha256(content), size: Buffer.byteLength(content) };
    const location = locationOf(identity, checksum.sha256);
    const path = this.pathOf(location);
    if (!this.#create(path, content) && !holdsContent(path, checksum)) return super.writeContent(identity, content);
    this.flushLater(location);
    return { location, ...checksum };
  }

  flushLater(location: string): void {
    this.#unflushed.add(location);
  }

  /** Must be called before the files are committed. */
  finish(): void {
    this.flush([...this.#unflushed]);
    this.#unflushed.clear();
  }

  /** False if the name is taken. A file that is there may be a dataset's, so it is never written in place. */
  #create(path: string, content: string | Uint8Array): boolean {
    const folder = path.slice(0, path.lastIndexOf("/"));
    try {
      if (folder !== this.#lastFolder) mkdirSync(folder, { recursive: true });
      this.#lastFolder = folder;
      inFolder(folder, () => writeFileSync(path, content, { flag: "wx" }));
      return true;
    } catch (error) {
      if (codeOf(error) === "EEXIST") return false;
      throw explainFileError(error, path);
    }
  }
}

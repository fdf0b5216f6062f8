import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { codeOf, isProcessAlive } from "@skyloom/base";

/** Ignores the failures that come of two workers racing for one folder. */
function ifUncontested(action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!["ENOENT", "ENOTEMPTY", "EEXIST"].includes(codeOf(error) ?? "")) throw error;
  }
}

/** The folder for a quantum's partial work. Each worker has its own, and inherits one that a dead worker left. */
export class Checkpoint {
  #folder: string | undefined;

  constructor(
    private readonly repoRoot: string,
    private readonly key: string,
  ) {}

  open(): string {
    if (this.#folder) return this.#folder;
    const parent = join(this.repoRoot, "checkpoints", this.key);
    const suffix = `@${hostname()}`;
    const own = join(parent, `${process.pid}${suffix}`);
    mkdirSync(own, { recursive: true });
    const isInUse = (name: string): boolean => name.endsWith(suffix) && isProcessAlive(Number.parseInt(name, 10));
    const left = readdirSync(parent).find((name) => !isInUse(name));
    if (left) ifUncontested(() => renameSync(join(parent, left), own));
    this.#folder = own;
    return own;
  }

  /** Leaves the folder for the next attempt, whichever worker makes it. */
  abandon(): void {
    const folder = this.#folder;
    if (folder) ifUncontested(() => renameSync(folder, join(folder, "..", "left")));
  }

  discard(): void {
    const folder = this.#folder;
    if (!folder) return;
    rmSync(folder, { recursive: true, force: true });
    ifUncontested(() => rmdirSync(join(folder, "..")));
  }
}

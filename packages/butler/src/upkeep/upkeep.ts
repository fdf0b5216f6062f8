import type { ExchangeResult, ExportOptions, ImportOptions } from "../exchange/parcel.ts";
import type { Repo } from "../repo/repo.ts";
import type { RemovalPlan, RemovalRequest } from "./remove.ts";
import type { Verification, VerifyOptions } from "./verify.ts";

/** Work on a repo as a whole. Each part loads when it is first used. */
export class Upkeep {
  readonly #repo: Repo;

  constructor(repo: Repo) {
    this.#repo = repo;
  }

  /** Writes datasets, with their records, collections and provenance, to a new folder. */
  async export(folder: string, options: ExportOptions = {}): Promise<ExchangeResult> {
    return (await import("../exchange/export.ts")).exportDatasets(this.#repo, folder, options);
  }

  /** Reads a folder that `export` wrote, or Rubin's export YAML. The counts are of what was new. */
  async import(path: string, options: ImportOptions = {}): Promise<ExchangeResult> {
    return (await import("../exchange/import.ts")).importExport(this.#repo, path, options);
  }

  /** What would go, and what depends on it. Nothing changes until the plan is given to `remove`. */
  async planRemoval(request: RemovalRequest): Promise<RemovalPlan> {
    const { planRemoval } = await import("./remove.ts");
    return this.#repo.registry.read((session) => planRemoval(session, request));
  }

  /** Carries out a plan, and counts the files that it deleted. */
  async remove(plan: RemovalPlan): Promise<number> {
    return (await import("./remove.ts")).remove(this.#repo, plan);
  }

  /** Checks every file against its checksum, and looks for orphans. */
  async verify(options: VerifyOptions = {}): Promise<Verification> {
    return (await import("./verify.ts")).verify(this.#repo, options);
  }

  /** Moves the registry to a `postgres://` address, and gives it as it is stored. Open the repo again afterwards. */
  async moveRegistry(address: string): Promise<string> {
    return (await import("./move-registry.ts")).moveRegistry(this.#repo, address);
  }
}

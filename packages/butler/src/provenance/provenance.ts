import type { Repo } from "../repo/repo.ts";
import type { QuantumQuery, QuantumRecord } from "./quantum.ts";

/** How a repo's datasets were made. A quantum is kept while its run exists or any dataset carries its key. */
export class Provenance {
  readonly #repo: Repo;

  constructor(repo: Repo) {
    this.#repo = repo;
  }

  /** In the order in which they were committed. */
  async queryQuanta<Details = unknown>(query: QuantumQuery = {}): Promise<QuantumRecord<Details>[]> {
    const quanta = await this.#repo.registry.read((session) => this.#repo.operations.queryQuanta(session, query));
    return quanta as QuantumRecord<Details>[];
  }

  /** The quanta of any run that have these keys. */
  quantaByKey<Details = unknown>(keys: readonly string[]): Promise<QuantumRecord<Details>[]> {
    return this.queryQuanta({ keys });
  }

  /** Stores JSON about a run as a whole, in place of any that it had. */
  setRun(run: string, value: unknown): Promise<void> {
    return this.#repo.registry.write((session) => this.#repo.operations.setRunProvenance(session, run, value));
  }

  getRun(run: string): Promise<unknown> {
    return this.#repo.registry.read((session) => this.#repo.operations.getRunProvenance(session, run));
  }
}

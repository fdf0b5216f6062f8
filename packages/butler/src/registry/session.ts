import { UserError } from "@skyloom/base";
import { sql } from "kysely";
import type { Universe } from "../dimensions/universe.ts";
import type { Datastore } from "../storage/datastore.ts";
import { Catalog } from "./catalog.ts";
import type { Database } from "./database.ts";
import { RecordCache } from "./record-cache.ts";

/** Marks a registry that was copied elsewhere, so that a process which still has it open writes no more to it. */
export const RETIRED_GENERATION = -1;

/** What an operation works with inside its transaction: the database, and caches that agree with it. */
export class Session {
  catalog: Catalog = new Catalog([], []);
  records: RecordCache;
  #generation: number | undefined;

  constructor(
    readonly db: Database,
    readonly universe: Universe,
    readonly datastore: Datastore,
  ) {
    this.records = new RecordCache(db, universe);
  }

  /** Drops the caches if another process has changed what they hold. */
  async refresh(): Promise<void> {
    const [[generation]] = await this.db.prepared("generation", [], () => sql`select generation from skyloom`);
    if (generation === this.#generation) return;
    if (generation === RETIRED_GENERATION) {
      throw new UserError("the repo's registry has moved to another database.", {
        hint: "Run the same command again.",
      });
    }
    this.records = new RecordCache(this.db, this.universe);
    this.catalog = await Catalog.load(this.db, this.universe);
    this.#generation = generation as number;
  }

  /** For after a rollback, when the caches may hold what was never committed. */
  invalidate(): void {
    this.#generation = undefined;
  }

  /** Tells other processes that dimension records changed. This one's cache must already agree. */
  async noteRecordChange(): Promise<void> {
    const [[generation]] = await this.db.arrays(
      sql`update skyloom set generation = generation + 1 returning generation`,
    );
    this.#generation = generation as number;
  }

  async noteCatalogChange(): Promise<void> {
    await this.noteRecordChange();
    this.catalog = await Catalog.load(this.db, this.universe);
  }
}

import type { Session } from "./session.ts";

type Operation<Result> = (session: Session) => Result | Promise<Result>;

/** Runs operations on a repo's database one at a time, each in a transaction of its own. */
export class Registry {
  #queue: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(private readonly session: Session) {}

  read<Result>(operation: Operation<Result>): Promise<Result> {
    const { session } = this;
    return this.#enqueue(() =>
      session.db.connection.reading(async () => {
        await session.refresh();
        return operation(session);
      }),
    );
  }

  /** `operation` may be run again if the connection is lost, so it must change nothing outside the database. */
  write<Result>(operation: Operation<Result>): Promise<Result> {
    const { session } = this;
    return this.#enqueue(async () => {
      let attempts = 0;
      try {
        return await session.db.connection.writing(async () => {
          if (attempts++ > 0) session.invalidate();
          await session.refresh();
          return operation(session);
        });
      } catch (error) {
        session.invalidate();
        throw error;
      }
    });
  }

  async close(): Promise<void> {
    if (this.#isClosed) return;
    const closing = this.#enqueue(() => this.session.db.connection.close());
    this.#isClosed = true;
    await closing;
  }

  #enqueue<Result>(job: () => Promise<Result>): Promise<Result> {
    if (this.#isClosed) return Promise.reject(new Error("This Butler is closed."));
    const result = this.#queue.then(job);
    this.#queue = result.catch(() => {});
    return result;
  }
}

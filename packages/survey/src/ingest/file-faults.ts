import { type Logger, UserError } from "@skyloom/base";

const MAX_SHOWN = 10;

/** The faults of the files that cannot be read, kept so that all are reported at once. */
export class FileFaults {
  readonly #messages: string[] = [];

  /** What `read` gives for each file that it does not refuse. */
  readEach<File, Result>(files: readonly File[], read: (file: File) => Result): Result[] {
    return files.flatMap((file) => {
      try {
        return [read(file)];
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        this.#messages.push(error.message);
        return [];
      }
    });
  }

  warn(log: Logger): void {
    for (const message of this.#messages) log.warn(`left out ${message}`);
  }

  throwIfAny(hint: string): void {
    const hidden = this.#messages.length - MAX_SHOWN;
    const lines = [...this.#messages.slice(0, MAX_SHOWN), ...(hidden > 0 ? [`and ${hidden} more files`] : [])];
    if (lines.length > 0) throw new UserError(lines.join("\n"), { hint });
  }
}

/** A quantum or a check failed. A command sets `process.exitCode` to this; a `UserError` gives the other. */
export const EXIT_FAILED = 1;
export const EXIT_BAD_INPUT = 2;

/** Prints a command's answer. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Prints progress or a remark, on standard error, where it cannot spoil an answer that is piped or is JSON. */
export function note(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function warn(text: string): void {
  note(`warning: ${text}`);
}

/** Prints one JSON value. A 64-bit integer becomes text, so that no reader rounds it. */
export function printJson(value: unknown): void {
  const replacer = (_: string, item: unknown): unknown => (typeof item === "bigint" ? String(item) : item);
  print(JSON.stringify(value ?? null, replacer, process.stdout.isTTY ? 2 : undefined));
}

/** Lines up rows of cells, with two spaces between columns. */
export function formatColumns(rows: readonly (readonly (string | number)[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, String(cell).length);
  }
  const pad = (cell: string | number, i: number): string =>
    typeof cell === "number" ? String(cell).padStart(widths[i]) : cell.padEnd(widths[i]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

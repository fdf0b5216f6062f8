import { formatColumns } from "../output.ts";

export type Cell = string | number;

export const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** Objects as a table with a heading. A column that no row has a value in is left out. */
export function formatRows(rows: readonly Readonly<Record<string, Cell | undefined>>[]): string {
  const names = new Set<string>();
  for (const row of rows) for (const name in row) if (row[name] !== undefined) names.add(name);
  const heading = [...names];
  return formatColumns([heading, ...rows.map((row) => heading.map((name) => row[name] ?? ""))]);
}

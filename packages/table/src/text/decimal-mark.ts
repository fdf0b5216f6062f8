import type { CellGrid } from "./cell-grid.ts";
import { type DecimalMark, isMissing, possibleMarks, tidyNumber } from "./number-spellings.ts";

/** The first row, if any, whose cell is a number only with a point, only with a comma, or differs between the two. */
interface Evidence {
  "."?: number;
  ","?: number;
  either?: number;
}

/** Past these rows, the first proof settles a column. A later cell with the other mark is then not a number. */
const ENOUGH_ROWS = 1000;

/** Undefined if the column holds text. */
function gatherEvidence(grid: CellGrid, column: number): Evidence | undefined {
  const evidence: Evidence = {};
  for (let row = 0; row < grid.numRows; row++) {
    if (row >= ENOUGH_ROWS && (evidence["."] ?? evidence[","]) !== undefined) break;
    if (row >= ENOUGH_ROWS && !grid.hasMark(row, column)) continue;
    const text = tidyNumber(grid.cell(row, column));
    if (isMissing(text)) continue;
    const marks = possibleMarks(text);
    if (marks.length === 0) return undefined;
    if (marks.length === 1) evidence[marks[0]] ??= row;
    else if (/[.,]/.test(text)) evidence.either ??= row;
  }
  return evidence;
}

const provenMarks = (all: readonly (Evidence | undefined)[]): DecimalMark[] =>
  ([".", ","] as const).filter((mark) => all.some((evidence) => evidence?.[mark] !== undefined));

function markOfColumn(
  grid: CellGrid,
  all: readonly (Evidence | undefined)[],
  column: number,
  name: string,
): DecimalMark {
  const evidence = all[column] ?? {};
  const [own, other] = provenMarks([evidence]);
  if (other) {
    const rows = [evidence["."] ?? 0, evidence[","] ?? 0];
    const [pointed, commaed] = rows.map((row) => grid.cell(row, column));
    const what = `column "${name}" mixes decimal points ("${pointed}") and decimal commas ("${commaed}").`;
    throw grid.errorAtRow(Math.max(...rows), what, "Use one decimal mark throughout.");
  }
  const inFile = provenMarks(all);
  if (own || evidence.either === undefined) return own ?? inFile[0] ?? ".";

  // Every cell is like 1,234 or 1.234. The mark is taken as a decimal one unless the rest of the file disputes it.
  const cell = grid.cell(evidence.either, column);
  const mark = cell.includes(",") ? "," : ".";
  const isUsual = mark === "." || grid.layout.delimiter === ";";
  if (inFile.length === 0 ? isUsual : inFile.length === 1 && inFile[0] === mark) return mark;
  const what = `"${cell}" in column "${name}" is ambiguous: the "${mark}" may mark decimals or thousands.`;
  throw grid.errorAtRow(evidence.either, what, "Save the file with decimal points, and no thousands separators.");
}

/** The decimal mark of each column. A number that could be read two ways, with nothing to settle it, is an error. */
export function findDecimalMarks(grid: CellGrid, names: readonly string[]): DecimalMark[] {
  const all = names.map((_, column) => gatherEvidence(grid, column));
  return names.map((name, column) => markOfColumn(grid, all, column, name));
}

import { UserError } from "@skyloom/base";
import { type GridLayout, RULE } from "./cell-grid.ts";
import {
  isUnit,
  joinUnitWords,
  type Label,
  sourceExtractorLabels,
  splitUnit,
  vizierDocs,
  withoutBrackets,
} from "./column-labels.ts";
import { detectDelimiter, type Sample, type SampleRecord, takeSample } from "./detect-delimiter.ts";
import { isMissing } from "./number-spellings.ts";
import { errorAt, MAX_COLUMNS, type TextSource } from "./record-scanner.ts";

const SAMPLE_CHARACTERS = 2 ** 21;

interface TextLayout extends GridLayout {
  /** Absent if the file does not name its columns. */
  readonly labels?: readonly Label[];
}

const filledCount = (cells: readonly string[]): number => cells.filter((cell) => !isMissing(cell)).length;
const isRule = ({ cells }: SampleRecord): boolean =>
  cells.every((cell) => cell === "" || RULE.test(cell)) && cells.some((cell) => cell.length > 2);

/** The records above the first that has about as many numbers as most rows do. */
function recordsAboveData({ records, width }: Sample): readonly SampleRecord[] {
  const counts = records.filter(({ cells }) => cells.length === width).map(({ numberCount }) => numberCount);
  const usual = counts.filter(Boolean).sort((a, b) => b - a)[counts.filter(Boolean).length >> 1];
  const isData = ({ cells, numberCount }: SampleRecord) => cells.length >= width && numberCount > usual / 2;
  const first = records.findIndex(isData);
  return first < 0 ? records : records.slice(0, first);
}

/** A record's cells as one heading for each column, if they can be. */
function headingsOf(text: string, record: SampleRecord, sample: Sample): readonly string[] | undefined {
  const { cells } = record;
  const { delimiter, width } = sample;
  if (record.numberCount > 0 || isRule(record)) return undefined;
  if (delimiter !== " ") {
    const rowsEndInDelimiter = sample.records.every((row) => !row.cells[width - 1]);
    const padded = cells.length === width - 1 && rowsEndInDelimiter ? [...cells, ""] : cells;
    return padded.length >= width && filledCount(padded.slice(width)) === 0 ? padded.slice(0, width) : undefined;
  }
  const byWideGaps = text
    .slice(record.start, record.end)
    .trim()
    .split(/ {2,}|\t+/);
  return [joinUnitWords(cells), byWideGaps, cells].find((headings) => headings.length === width);
}

function isUnitsRow(cells: readonly string[]): boolean {
  const filled = cells.filter((cell) => !isMissing(cell));
  const isBracketed = (cell: string): boolean => /^[[(].*[\])]$/.test(cell);
  // A row of nothing but dashes says that no column has a unit.
  return filled.filter((cell) => isUnit(cell) || isBracketed(cell)).length >= 0.75 * filled.length;
}

/** The header is the fullest row of words above the data; of several, the last that is not a row of units. */
function findHeader(text: string, sample: Sample, above: readonly SampleRecord[]): number {
  const isAllText = above.length === sample.records.length;
  const rule = above.findIndex((record, i) => i > 0 && isRule(record) && record.cells.length >= sample.width);
  const fills = above.map((record) => filledCount(headingsOf(text, record, sample) ?? []));
  const fullest = Math.max(...fills);
  if (fullest < Math.min(2, sample.width) || fullest < sample.width / 2 - 1) return -1;
  const candidates = [...fills.keys()].filter((i) => fills[i] === fullest);
  // VizieR writes names, units, then a rule.
  if (rule >= 2 && candidates.includes(rule - 2) && sample.delimiter !== " ") return rule - 2;
  if (isAllText) return candidates[0];
  return candidates.findLast((i) => !isUnitsRow(above[i].cells)) ?? candidates[0];
}

function layoutBelowHeader(text: string, sample: Sample, above: readonly SampleRecord[], index: number): TextLayout {
  const header = above[index];
  const headings = headingsOf(text, header, sample) ?? [];
  const below = above.slice(index + 1);
  const hasUnits =
    below[0]?.cells.length === sample.width &&
    below[0].numberCount === 0 &&
    !isRule(below[0]) &&
    ((below[1] && isRule(below[1])) || (above.length < sample.records.length && isUnitsRow(below[0].cells)));
  const units = hasUnits
    ? below[0].cells.map((cell) => (isMissing(cell) && cell !== "%" ? "" : withoutBrackets(cell)))
    : [];
  let last = index + (hasUnits ? 1 : 0);
  if (above[last + 1] && isRule(above[last + 1])) last++;

  const docs = vizierDocs(text.slice(0, header.start));
  const labels = headings
    .map(splitUnit)
    .map(({ name, unit }, i) => ({ name, unit: units[i] || unit, doc: docs.get(name) ?? "" }));
  const headerLine = text.slice(header.start, header.end);
  return { delimiter: sample.delimiter, columnCount: sample.width, dataStart: above[last].end, labels, headerLine };
}

/** The last comment that has a word for each column names them, as in `# ra dec mag`. */
function commentedLabels(preamble: string, sample: Sample): Label[] | undefined {
  const comments = preamble.match(/^[ \t]*[#%!].*$/gm) ?? [];
  for (const comment of comments.slice(-3).reverse()) {
    const line = comment.replace(/^[\s#%!]+/, "");
    const [record] = takeSample(line, sample.delimiter).records;
    const headings = record && headingsOf(line, record, sample);
    if (headings && filledCount(headings) >= sample.width - 1) return headings.map(splitUnit);
  }
  return undefined;
}

/** A line of names that does not fit the rows below it must not pass for a title. */
function refuseMisfitHeader(source: TextSource, record: SampleRecord | undefined, { delimiter, width }: Sample): void {
  if (!record || delimiter === " " || record.numberCount > 0 || filledCount(record.cells) < 2) return;
  if (record.cells.some((cell) => cell.split(" ").length > 2)) return;
  const count = record.cells.length;
  const hint =
    delimiter === "," && count < width
      ? "If the numbers have decimal commas, save the file with semicolons between the values."
      : "Give each column one name.";
  throw errorAt(source, record.start, `the header has ${count} names, but the rows have ${width} values.`, hint);
}

function layoutWithoutHeader(source: TextSource, sample: Sample, above: readonly SampleRecord[]): TextLayout {
  const isSparseRow = ({ cells, numberCount }: SampleRecord): boolean =>
    cells.length === sample.width && numberCount > 0 && numberCount === filledCount(cells);
  const titleCount = above.findLastIndex((record) => !isSparseRow(record) && !isCutRow(record)) + 1;
  refuseMisfitHeader(source, above[titleCount - 1], sample);
  const dataStart = sample.records[titleCount]?.start ?? 0;
  const preamble = source.text.slice(0, dataStart);
  const labels = sourceExtractorLabels(preamble, sample.width) ?? commentedLabels(preamble, sample);
  return { delimiter: sample.delimiter, columnCount: sample.width, dataStart, labels };
}

/** Several numbers and nothing else are a row, and will be refused for their count. A lone one may count the rows. */
const isCutRow = ({ cells, numberCount }: SampleRecord): boolean => cells.length > 1 && numberCount === cells.length;

/** Finds the delimiter, the header and the first row of a table, under any titles and comments. */
export function detectLayout(source: TextSource): TextLayout {
  const { text, where } = source;
  const sample = detectDelimiter(text.slice(0, text.indexOf("\n", SAMPLE_CHARACTERS) + 1 || undefined));
  if (sample.records.length === 0) throw new UserError("there is no table here: only comments or nothing.", { where });
  if (sample.width > MAX_COLUMNS) {
    throw new UserError(`the table has more than ${MAX_COLUMNS} columns, the limit.`, { where });
  }
  const above = recordsAboveData(sample);
  const header = findHeader(text, sample, above);
  return header < 0 ? layoutWithoutHeader(source, sample, above) : layoutBelowHeader(text, sample, above, header);
}

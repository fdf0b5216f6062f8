import { isSexagesimal } from "../angles.ts";
import { isNumber } from "./number-spellings.ts";
import { type Delimiter, RecordScanner } from "./record-scanner.ts";

/** Unmarked lines of notes above a table must end well within this many records. */
const SAMPLE_RECORDS = 200;

/** In order of preference: a decimal comma can hide in a file of semicolons, and blanks in a file of anything. */
const DELIMITERS: readonly Delimiter[] = ["\t", ";", "|", ",", " "];

export interface SampleRecord {
  readonly cells: readonly string[];
  /** Cells that are numbers or angles. */
  readonly numberCount: number;
  readonly start: number;
  readonly end: number;
}

/** The first records of a file, as one delimiter cuts them. */
export interface Sample {
  readonly delimiter: Delimiter;
  readonly records: readonly SampleRecord[];
  /** The usual number of cells in a row of data. */
  readonly width: number;
  /** How much of the sample looks like rows of that width. */
  readonly score: number;
}

export function takeSample(text: string, delimiter: Delimiter, position = 0): Sample {
  const scanner = new RecordScanner(text, delimiter, position);
  const records: SampleRecord[] = [];
  const scores = new Map<number, number>();
  while (records.length < SAMPLE_RECORDS && scanner.next()) {
    const cells = scanner.cells();
    const numberCount = cells.filter((cell) => isNumber(cell) || isSexagesimal(cell)).length;
    records.push({ cells, numberCount, start: scanner.start, end: scanner.position });
    const wordsWeight = delimiter === " " || cells.length === 1 ? 0.01 : 0.5;
    scores.set(cells.length, (scores.get(cells.length) ?? 0) + (numberCount > 0 ? 1 : wordsWeight));
  }
  const [width = 0, score = 0] = [...scores].reverse().sort((a, b) => b[1] - a[1])[0] ?? [];
  return { delimiter, records, width, score };
}

/** `300,5 0,12` is two numbers, although commas also cut it evenly. */
function hasDecimalCommas({ records, width }: Sample): boolean {
  const rows = records.filter(({ cells, numberCount }) => cells.length === width && numberCount > 0);
  const isClean = (cell: string): boolean => !cell.includes(",") || (/\d,\d/.test(cell) && isNumber(cell));
  return width > 1 && rows.length > 0 && rows.every(({ cells }) => cells.every(isClean));
}

/** The sample of the delimiter that cuts the text into the most regular rows. */
export function detectDelimiter(text: string): Sample {
  const declared = /^"?sep=([,;\t|])"?[,;\t]*\n/i.exec(text);
  if (declared) return takeSample(text, declared[1] as Delimiter, declared[0].length);
  const samples = DELIMITERS.map((delimiter) => takeSample(text, delimiter));
  const byBlanks = samples[samples.length - 1];
  const candidates = samples.filter(({ width }) => width > 1);
  const bestScore = Math.max(...candidates.map(({ score }) => score));
  const chosen = candidates.find(({ score }) => score >= 0.6 * bestScore) ?? byBlanks;
  const isRivalled = byBlanks.score >= 0.8 * chosen.score && hasDecimalCommas(byBlanks);
  if (chosen.delimiter === "," && isRivalled && !hasHeaderOfWidth(chosen)) return byBlanks;
  return chosen.delimiter === "\t" && isRivalled && isAlignedByBlanks(chosen) ? byBlanks : chosen;
}

const hasHeaderOfWidth = ({ records, width }: Sample): boolean =>
  records.some(
    ({ cells, numberCount }) => cells.length === width && numberCount === 0 && cells.every((cell) => /^\D/.test(cell)),
  );

/** Tabs that only line columns up come in runs of varying length, or mixed with blanks. */
function isAlignedByBlanks({ records, width }: Sample): boolean {
  const rows = records.filter(({ numberCount }) => numberCount > 0).slice(-SAMPLE_RECORDS / 2);
  const holdsSeveral = (cell: string): boolean => /\.\d+ +[+-]?\d/.test(cell) && !isSexagesimal(cell);
  return rows.some(
    ({ cells }) => (cells.length !== width && cells.slice(0, -1).includes("")) || cells.some(holdsSeveral),
  );
}

import { UserError } from "@skyloom/base";
import { type ColumnSpec, Table } from "@skyloom/table";
import { type Header, parseFortranNumber } from "../header/header.ts";
import { maxExpandedBytes } from "../limits.ts";
import type { DataUnit } from "../source/byte-source.ts";
import { decodeText } from "./read-binary-table.ts";
import { aliasesOf, columnNames, columnScaling, metaOf, unitAndDoc } from "./table-cards.ts";

/** Fortran may leave out the decimal point, which the format then places, and the letter of an exponent. */
function parseField(text: string, impliedDecimals: number): number | undefined {
  const value = parseFortranNumber(text.replace(/([\d.])([+-]\d+)$/, "$1E$2"));
  if (value === undefined) return /^nan$/i.test(text) ? Number.NaN : undefined;
  return text.includes(".") ? value : value / 10 ** impliedDecimals;
}

function readColumn(header: Header, rows: Buffer, name: string, number: number): ColumnSpec {
  const form = header.string(`TFORM${number}`) ?? "";
  const [, code, digits, decimals = "0"] = /^([AIFED])(\d+)(?:\.(\d+))?/.exec(form.trim().toUpperCase()) ?? [];
  const start = header.count(`TBCOL${number}`) - 1;
  const width = Number(digits);
  const rowBytes = header.count("NAXIS1");
  if (!(start >= 0 && width > 0 && start + width <= rowBytes)) {
    throw new UserError(`column "${name}" has the format "${form}" at character ${start + 1}, which fits no row.`);
  }
  const nullText = header.string(`TNULL${number}`)?.trim();
  const texts = Array.from({ length: header.count("NAXIS2") }, (_, row) => {
    const text = decodeText(rows, row * rowBytes + start, width);
    return text.trim() === nullText ? "" : text;
  });
  if (code === "A") return { data: texts, type: "string" };

  const { scale, zero } = columnScaling(header, number);
  if (code === "I" && scale === 1 && zero === 0 && texts.every((text) => /^\s*[+-]?\d+$/.test(text))) {
    return { data: texts.map(BigInt), type: "int64" };
  }
  const data = Float64Array.from(texts, (text, row) => {
    const value = text === "" ? Number.NaN : parseField(text.trim(), code === "I" ? 0 : Number(decimals));
    if (value === undefined)
      throw new UserError(`column "${name}" has "${text.trim()}" in row ${row + 1}: not a number.`);
    return zero + scale * value;
  });
  return { data };
}

/** A TABLE extension. An empty or null number is NaN. */
export function readAsciiTable(header: Header, data: DataUnit, names?: readonly string[]): Table {
  const all = columnNames(header);
  // Columns may overlap, so each could be as large as the whole table.
  if (all.length * header.count("NAXIS2") > maxExpandedBytes(0) / 8 + data.byteLength) {
    throw new UserError("the table claims far more values than the file holds.");
  }
  const rows = Buffer.from(data.read(0, header.count("NAXIS1") * header.count("NAXIS2")).buffer);
  const entries = all.map((name, i) => [
    name,
    { ...unitAndDoc(header, i + 1), ...readColumn(header, rows, name, i + 1) },
  ]);
  const table = new Table(Object.fromEntries(entries), { aliases: aliasesOf(header), meta: metaOf(header) });
  return table.select(names ?? all);
}

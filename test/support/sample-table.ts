import { Random } from "@skyloom/base";
import { ARRAY_OF_TYPE, bytesOf, Table } from "@skyloom/table";
import * as assert from "uvu/assert";

export const AWKWARD_TEXTS = [
  "",
  "plain",
  " padded ",
  'O\'Hara "q"',
  "a,b;c\td",
  "línea\n二 🌌",
  "=1+1",
  "\\u0041&",
  "#x",
];

/** A column of every type and shape, filled with random bits. */
export function sampleTable(numRows: number, seed = 1) {
  const random = new Random(seed);
  const values = (type: string, length: number) => {
    const array = new ARRAY_OF_TYPE[type](length);
    bytesOf(array).set(bytesOf(array).map(() => random.integer(type === "flag" ? 2 : 256)));
    return type.startsWith("float") ? array.map((value) => (Number.isNaN(value) ? Number.NaN : value)) : array;
  };
  const texts = (length: number) => Array.from({ length }, () => random.pick(AWKWARD_TEXTS));
  const columns = {
    text: { data: texts(numRows), type: "string", doc: "Ångström's 'doc' ".repeat(9) },
    pair: { data: texts(2 * numRows), type: "string", width: 2 },
  };
  for (const type of Object.keys(ARRAY_OF_TYPE)) {
    const ragged = Array.from({ length: numRows }, () => values(type, random.integer(4)));
    columns[type] = { data: values(type, numRows), type, unit: "nJy", doc: `A ${type}.` };
    columns[`${type}_vector`] = { data: values(type, 3 * numRows), type, width: 3 };
    columns[`${type}_ragged`] = { data: ragged, type, width: "variable" };
  }
  const meta = { VERSION: 2, band: "é", nested: { list: [1, null] } };
  return new Table(columns, { aliases: { slot_Flux: "float64" }, meta });
}

export function assertSameTable(actual: Table, expected: Table) {
  assert.equal(actual.schema.fields, expected.schema.fields);
  assert.equal(actual.aliases, expected.aliases);
  assert.equal(actual.meta, expected.meta);
  for (const name of expected.columnNames) assert.equal(actual.strings(name), expected.strings(name), name);
}

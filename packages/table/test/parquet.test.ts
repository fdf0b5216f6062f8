import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random, UserError } from "@skyloom/base";
import { encodeParquet, readParquet, readParquetSchema, Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertSameTable, sampleTable } from "#test/sample-table";
import { scratchFolder } from "#test/scratch";

const bytesOfTable = async (table: Table) => Buffer.concat(await encodeParquet(table));
const saved = async (table: Table) => join(scratchFolder({ "t.parquet": await bytesOfTable(table) }), "t.parquet");

test("every type and shape comes back, with units, docs, aliases and meta", async () => {
  for (const numRows of [0, 1, 9, 300]) {
    const table = sampleTable(numRows);
    assertSameTable(await readParquet(await saved(table)), table);
  }
  assert.equal((await readParquet(await saved(new Table({})))).columnNames, []);
});

test("the same table gives the same bytes", async () => {
  assert.ok((await bytesOfTable(sampleTable(50))).equals(await bytesOfTable(sampleTable(50))));
});

test("a table of several row groups comes back", async () => {
  const index = new Int32Array(2 ** 20 + 5).map((_, i) => i);
  const odd = { data: new Uint8Array(index.map((i) => i % 2)), type: "flag" };
  const table = await readParquet(await saved(new Table({ index, odd })));
  assert.equal(table.row(2 ** 20 + 3), { index: 2 ** 20 + 3, odd: true });
  assert.ok(table.numbers("index").every((value, i) => value === i));
});

test("chosen columns and the schema are read alone", async () => {
  const path = await saved(sampleTable(5));
  assert.equal((await readParquet(path, { columns: ["slot_Flux", "text"] })).columnNames, ["float64", "text"]);
  const { schema, numRows } = await readParquetSchema(path);
  assert.equal([numRows, schema.find("slot_Flux").unit], [5, "nJy"]);
  await assertRefused(() => readParquet(path, { columns: ["txet"] }), "t.parquet", 'Did you mean "text"');
});

test("a missing, foreign or truncated file is refused by name", async () => {
  const folder = scratchFolder({
    "a.parquet": "ra,dec\n",
    "b.parquet": (await bytesOfTable(sampleTable(5))).subarray(0, 900),
  });
  await assertRefused(() => readParquet(join(folder, "a.parquet")), "a.parquet: this is not a Parquet file");
  await assertRefused(() => readParquet(join(folder, "b.parquet")), "b.parquet", "truncated");
  await assertRefused(() => readParquet(join(folder, "c.parquet")), "no such file");
});

test("a mutated file is read or cleanly refused", async () => {
  const path = await saved(sampleTable(6).select(["text", "int16", "flag_vector", "float64"]));
  const original = readFileSync(path);
  const random = new Random("parquet mutations");
  let refused = 0;
  for (let trial = 0; trial < 500; trial++) {
    const bytes = Buffer.from(original);
    bytes[random.integer(bytes.length)] = random.integer(256);
    writeFileSync(path, bytes);
    await readParquet(path).catch((error) => {
      assert.instance(error, UserError);
      refused++;
    });
  }
  assert.ok(refused > 20);
});

test.run();

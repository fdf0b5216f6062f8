import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { encodeParquet, readParquet } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { sampleTable } from "#test/sample-table";
import { scratchFolder } from "#test/scratch";

const connection = await (await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" })).connect();

test("DuckDB reads every type and shape as it lies", async () => {
  for (const numRows of [0, 70]) {
    const table = sampleTable(numRows);
    const path = join(scratchFolder({ "t.parquet": Buffer.concat(await encodeParquet(table)) }), "t.parquet");
    const result = await connection.runAndReadAll("FROM read_parquet($path)", { path });
    assert.equal(result.columnNames(), table.columnNames);
    assert.equal(result.getRowObjectsJS(), table.rows());
  }
});

test("what DuckDB writes is read, with nulls, in every codec and both versions", async () => {
  const query = `SELECT 4295806720123456789 + i AS id, nullif(i % 3, 1)::SMALLINT AS gappy, nullif(i, 2) / 4 AS mag,
    (i % 2 = 0) AS even, nullif(['g', 'r', 'é'][i % 3 + 1], 'r') AS band, [i::FLOAT, 0.5] AS pair, range(i % 3) AS ragged,
    (i / 8)::DECIMAL(9, 3) AS fixed, TIMESTAMP '2024-03-25 21:30:00' AS time, nullif(id, 4295806720123456790) AS gappyId,
    (4000000000 + i)::UBIGINT AS unsigned FROM range(5000) AS t(i)`;
  const expected = Array.from({ length: 5000 }, (_, i) => ({
    id: 4295806720123456789n + BigInt(i),
    gappy: i % 3 === 1 ? Number.NaN : i % 3,
    mag: i === 2 ? Number.NaN : i / 4,
    even: i % 2 === 0,
    band: ["g", "", "é"][i % 3],
    pair: [i, 0.5],
    ragged: [0n, 1n].slice(0, i % 3),
    fixed: i / 8,
    time: "2024-03-25T21:30:00.000Z",
    gappyId: i === 1 ? "" : String(4295806720123456789n + BigInt(i)),
    unsigned: BigInt(4000000000 + i),
  }));
  for (const [i, codec] of ["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"].entries()) {
    const path = join(scratchFolder(), "t.parquet");
    await connection.run(
      `COPY (${query}) TO '${path}' (COMPRESSION ${codec}, ROW_GROUP_SIZE 2048, PARQUET_VERSION V${1 + (i % 2)})`,
    );
    const rows = (await readParquet(path)).rows();
    assert.is(rows.length, expected.length);
    for (const [row, values] of rows.entries()) assert.equal(values, expected[row], `${codec}, row ${row}`);
  }
});

test("large unsigned integers are read from version 1, and never misread from version 2", async () => {
  const paths = ["V1", "V2"].map((version) => join(scratchFolder(), `${version}.parquet`));
  for (const [i, path] of paths.entries()) {
    const query = "SELECT (4000000000 + i)::UINTEGER AS x FROM range(5000) AS t(i)";
    await connection.run(`COPY (${query}) TO '${path}' (PARQUET_VERSION V${i + 1})`);
  }
  assert.equal((await readParquet(paths[0])).row(1), { x: 4000000001 });
  await assertRefused(() => readParquet(paths[1]), 'column "x"', "not supported");
});

test.run();

import { readFileSync } from "node:fs";
import { sha256 } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { dataPath, hasData, needing } from "#test/needs";
import { onBothRegistries } from "#test/postgres";
import { newButler } from "./support.ts";

const withData = Object.assign(needing(test, hasData("butler-queries"), "butler-queries").bind(null), {
  skip: test.skip,
});

function byColumns(a, b) {
  const column = a.findIndex((value, index) => value !== b[index]);
  return a[column] < b[column] ? -1 : 1;
}

onBothRegistries(withData)("every query gives Rubin's answer", async (registry) => {
  const { fixtures, cases } = JSON.parse(readFileSync(dataPath("butler-queries", "where.json"), "utf8"));
  const butlers = {};
  for (const [name, files] of Object.entries(fixtures)) {
    butlers[name] = await newButler(registry);
    for (const file of Object.keys(files)) {
      assert.equal((await butlers[name].upkeep.import(dataPath("butler-queries", file))).warnings, []);
    }
  }
  assert.ok(cases.length > 80);
  for (const { id, fixture, dimensions, where, bind, columns, count, error, ...expected } of cases) {
    const query = () => butlers[fixture].queryDataIds(dimensions, { where, bind });
    if (error) {
      await assertRefused(query, "^");
      continue;
    }
    const dataIds = await query();
    assert.is(dataIds.length, count, `${id}: ${where}`);
    if (count > 0) assert.equal(Object.keys(dataIds[0]).sort(), columns, id);
    const rows = dataIds.map((dataId) => columns.map((column) => dataId[column])).sort(byColumns);
    assert.is(sha256(JSON.stringify(rows)), expected.sha256, id);
  }
});

test.run();

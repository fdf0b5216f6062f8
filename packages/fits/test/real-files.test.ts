import { readFileSync } from "node:fs";
import { type Hdu, withFits } from "@skyloom/fits";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dataPath, hasData, needing } from "#test/needs";

const withData = needing(test, hasData("fits-formats"), "the fits-formats data");
const sample = (name: string) => dataPath("fits-formats", name);
const expectedFiles = () => Object.entries(JSON.parse(readFileSync(sample("expected.json"), "utf8")).files);

function assertSame(actual, expected, what: string) {
  if (typeof actual === "string" || typeof actual === "bigint" || typeof expected === "string") {
    assert.is(String(actual), String(expected), `${what}: ${actual} is not ${expected}`);
    return;
  }
  const tolerance = Number.isInteger(actual) && Number.isInteger(expected) ? 0 : 1e-6 * Math.abs(expected);
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what}: ${actual} is not ${expected}`);
}

function assertSum(values, expected: number, what: string) {
  const finite = Array.from(values, Number).filter(Number.isFinite);
  const sum = finite.reduce((total, value) => total + value, 0);
  assert.ok(Math.abs(sum - expected) <= 1e-6 * Math.abs(expected), `${what}: the sum ${sum} is not ${expected}`);
}

function checkImage(hdu: Hdu, expected, what: string) {
  assert.is(hdu.header.get("BITPIX"), expected.bitpix, what);
  assert.equal(hdu.shape, expected.shape, what);
  assert.is(hdu.kind, expected.pixels ? "image" : "empty", what);
  if (!expected.pixels) return;
  const { data } = hdu.readImage();
  assertSum(data, expected.sumFinite, what);
  assert.is(Array.from(data, Number).filter((value) => !Number.isFinite(value)).length, expected.nonFinite, what);
  for (const [index, value] of Object.entries(expected.pixels)) assertSame(data[index], value, `${what} [${index}]`);
}

function checkTable(hdu: Hdu, expected, what: string) {
  const table = hdu.readTable();
  assert.is(table.numRows, expected.rows, what);
  const flagNames = hdu.header.keys().flatMap((key) => (/^TFLAG\d/.test(key) ? [hdu.header.string(key)] : []));
  for (const [name, { cells = {}, sumFinite, format }] of Object.entries(expected.columns)) {
    const isPacked = format.endsWith("X") && flagNames.length > 0;
    const values = table.rows().map((row) => (isPacked ? flagNames.map((flag) => row[flag]) : row[name]));
    if (sumFinite !== undefined) assertSum(values.flat(), sumFinite, `${what} ${name}`);
    for (const [row, cell] of Object.entries(cells)) {
      const actual = [values[row] ?? []].flat();
      assert.is(actual.length, cell.first ? cell.length : 1, `${what} ${name}`);
      for (const [i, value] of (cell.first ?? [cell]).entries())
        assertSame(actual[i], value, `${what} ${name}[${row}]`);
    }
  }
}

withData("every HDU of every sample agrees with astropy", () => {
  for (const [name, hdus] of expectedFiles()) {
    withFits(sample(name), (file) => {
      assert.is(file.hdus.length, hdus.length, name);
      for (const expected of hdus) {
        const hdu = file.hdu(expected.index);
        const what = `${name} HDU ${expected.index}`;
        for (const [key, value] of Object.entries(expected.cards))
          assert.is(hdu.header.get(key), value, `${what} ${key}`);
        if (expected.type.endsWith("Table")) checkTable(hdu, expected, what);
        else checkImage(hdu, expected, what);
      }
    });
  }
});

withData("a cut-out equals the same part of the whole image, in every storage form", () => {
  let checked = 0;
  for (const [name] of expectedFiles()) {
    withFits(sample(name), (file) => {
      for (const hdu of file.hdus.filter(({ kind, shape }) => kind === "image" && shape.at(-1) > 6)) {
        const whole = hdu.readImage({ as: "float64" });
        const box = { x: 3, y: whole.height >> 2, width: whole.width - 5, height: whole.height >> 1 };
        const isInside = (x, y) => x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
        const part = whole.data.filter((_, i) => isInside(i % whole.width, Math.floor(i / whole.width) % whole.height));
        assert.ok(
          Buffer.from(hdu.readImage({ box, as: "float64" }).data.buffer).equals(Buffer.from(part.buffer)),
          name,
        );
        checked++;
      }
    });
  }
  assert.ok(checked > 25);
});

withData("Rubin's packed flags and aliases are columns by name", () => {
  const path = dataPath("lsst-photocal-cfht", "v695833-e0-c000.xy.fits");
  const [all, some] = withFits(path, (file) => [
    file.hdu(1).readTable(),
    file.hdu(1).readTable({ columns: ["slot_Centroid_x", "base_PixelFlags_flag_edge"] }),
  ]);
  assert.is(all.numRows, 337);
  assert.equal(some.columnNames, ["Centroid_x", "base_PixelFlags_flag_edge"]);
  assert.equal(some.numbers("slot_Centroid_x"), all.numbers("Centroid_x"));
  assert.is(some.schema.find("base_PixelFlags_flag_edge").type, "flag");
});

test.run();

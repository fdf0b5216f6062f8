import { anglesInDegrees, parseAngle, parseDate, parseDates, Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";

test("angles are read in every usual spelling", () => {
  for (const text of [
    "187.5",
    "187,5",
    "12:30:00",
    "12 30 00.0",
    "12h30m00s",
    "12h 30m",
    "12:30",
    "12.5h",
    "187d30m00s",
    "187°30′00″",
    "187.5 deg",
  ]) {
    assert.is(parseAngle(text, "ra"), 187.5, text);
  }
  for (const text of ["-0.5", "-00:30:00", "−00 30 00,0", "- 0 30 0", "-0d30m", "-00°30'00\""])
    assert.is(parseAngle(text, "dec"), -0.5, text);
});

test("a column's unit is applied, and a missing angle is NaN", () => {
  const table = new Table({
    rad: { data: [Math.PI], unit: "rad" },
    hours: { data: [12], unit: "hourangle" },
    text: [""],
  });
  assert.equal(
    ["rad", "hours", "text"].map((name) => anglesInDegrees(table, name, "ra")[0]),
    [180, 180, Number.NaN],
  );
});

test("impossible and ambiguous angles are refused", async () => {
  await assertRefused(() => parseAngle("187:30:00", "ra"), "ambiguous");
  await assertRefused(() => parseAngle("12:61:00", "dec"), "60 minutes");
  await assertRefused(() => parseAngle("north", "dec"), "not an angle");
  const table = new Table({ a: { data: ["12:30:00"], unit: "deg" }, b: [91], c: { data: [1], unit: "mag" } });
  await assertRefused(() => anglesInDegrees(table, "a", "ra"), 'column "a", row 1', "ambiguous");
  await assertRefused(() => anglesInDegrees(table, "b", "dec"), "no declination");
  await assertRefused(() => anglesInDegrees(table, "c", "dec"), "not an angle");
});

test("dates are read in every usual spelling", () => {
  const days = [
    "2024-03-25",
    "2024/3/25",
    "20240325",
    "25.03.2024",
    "25/03/2024",
    "3/25/2024",
    "25-Mar-2024",
    "March 25th, 2024",
    "Mon, 25 March 2024",
  ];
  for (const text of days) assert.is(parseDate(text), "2024-03-25", text);
  const times = [
    "2024-03-25T21:30:00Z",
    "2024-03-25 21:30",
    "3/25/2024 9:30 PM",
    "2024-03-26T03:00:00+05:30",
    "20240325T213000",
    "Mon Mar 25 21:30:00 2024",
  ];
  for (const text of times) assert.is(parseDate(text), "2024-03-25T21:30:00", text);
  assert.is(parseDate("2016-12-31 23:59:60,123456789"), "2016-12-31T23:59:60.123456789");
  assert.is(parseDate("July 4 2024"), "2024-07-04");
});

test("one clear date settles the order of a column", () => {
  assert.equal(parseDates(["01/02/2024", "", "13/02/2024"]), ["2024-02-01", "", "2024-02-13"]);
  assert.equal(parseDates(["01/02/2024", "02/13/2024"]), ["2024-01-02", "2024-02-13"]);
});

test("impossible and ambiguous dates are refused", async () => {
  await assertRefused(() => parseDate("01/02/2024"), "2024-02-01 or 2024-01-02");
  await assertRefused(() => parseDate("25/03/24"), "two digits");
  await assertRefused(() => parseDate("2023-02-29"), "not a date");
  await assertRefused(() => parseDate("2024-03-25T25:00"), "time of day");
  await assertRefused(() => parseDates(["13/02/2024", "02/13/2024"]), "day first");
});

test.run();

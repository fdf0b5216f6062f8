import { Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertSameTable, sampleTable } from "#test/sample-table";

const flux = Float64Array.of(10, 20, 30);
const sources = new Table(
  { id: [1n, 2n, 2n ** 60n], base_Psf_instFlux: { data: flux, unit: "count" }, base_Psf_flag: [false, true, false] },
  { aliases: { slot_Psf: "base_Psf", base_Psf_flux: "base_Psf_instFlux", loop: "loop" } },
);

test("aliases resolve as names, as prefixes and through each other", async () => {
  assert.is(sources.column("slot_Psf_flux"), flux);
  assert.not.ok(sources.has("loop") || sources.has("constructor"));
  assert.equal(Object.keys(sources.schema.extract("slot_*")), ["slot_Psf_instFlux", "slot_Psf_flag"]);
  await assertRefused(() => sources.column("base_Psf_falg"), 'Did you mean "base_Psf_flag"');
});

test("rows are taken, filtered and joined for every type and shape", () => {
  const table = sampleTable(6);
  assert.equal(table.take([4, 1]).rows(), [table.row(4), table.row(1)]);
  assertSameTable(
    Table.concat([table.filter([1, 1, 0, 0, 0, 0]), table.take([]), table.filter((row) => row > 1)]),
    table,
  );
});

test("joining widens numbers, but never loses digits or mixes units", async () => {
  const join = (a, b) => Table.concat([new Table({ x: a }), new Table({ x: b })]).column("x");
  assert.equal(join(Int32Array.of(1), [0.5]), Float64Array.of(1, 0.5));
  assert.equal(join(Int32Array.of(1), [2n ** 60n + 1n]), BigInt64Array.of(1n, 2n ** 60n + 1n));
  await assertRefused(() => join([0.5], [2n ** 60n + 1n]), "lose digits");
  await assertRefused(() => join({ data: [1], unit: "Jy" }, { data: [1], unit: "nJy" }), "in Jy", "in nJy");
});

test("columns of unequal length and rows out of range are refused", async () => {
  await assertRefused(() => sources.withColumns({ extra: [1] }), '"extra" has 1 rows');
  await assertRefused(() => sources.take([3]), "no row 3");
});

test("arquero works on the same arrays", async () => {
  const frame = await sources.toArquero();
  assert.is(frame.column("base_Psf_instFlux"), flux);
  assert.equal(frame.filter((row) => !row.base_Psf_flag).array("id"), [1n, 2n ** 60n]);
});

test.run();

import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Random } from "@skyloom/base";
import { encodeFits, FitsFile, Header, readTableFile, withFits, writeTableFile } from "@skyloom/fits";
import { ARRAY_OF_TYPE, Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { dataPath, hasCommand, hasData, hasPython, needing, PYTHON } from "#test/needs";
import { AWKWARD_TEXTS, assertSameTable, sampleTable } from "#test/sample-table";
import { scratchFolder } from "#test/scratch";

const bytesOfFits = (hdus) => Buffer.concat([...encodeFits(hdus)]);
const saved = (hdus) => join(scratchFolder({ "t.fits": bytesOfFits(hdus) }), "t.fits");
const PIXEL_TYPES = Object.keys(ARRAY_OF_TYPE).filter((type) => type !== "flag");

function awkwardHeader() {
  const random = new Random("headers");
  const header = new Header({
    BIG: 2n ** 62n + 1n,
    TINY: 1e-300,
    HUGE: 1e20,
    THIRD: -1 / 3,
    ON: true,
    "a long key é": 1.5,
  });
  for (let i = 0; i < 200; i++) {
    const text = Array.from({ length: random.integer(30) }, () => random.pick([...AWKWARD_TEXTS, "'", "&", "/"])).join(
      "",
    );
    header.set(i % 2 ? `TEXT${i}` : `SOME LONG KEY ${i}`, text, random.pick(AWKWARD_TEXTS));
  }
  return header;
}

const imageOfEachType = () =>
  PIXEL_TYPES.map((type) => ({ name: type, image: { width: 4, height: 3, data: sampleTable(12).column(type) } }));

test("images of every type come back, plain or gzipped", () => {
  const hdus = imageOfEachType();
  for (const bytes of [bytesOfFits(hdus), gzipSync(bytesOfFits(hdus))]) {
    const file = FitsFile.fromBytes(bytes);
    for (const { name, image } of hdus) assert.equal([...file.hdu(name).readImage().data], [...image.data], name);
  }
});

test("a cube larger than one chunk comes back, whole and cut out", () => {
  const data = new Float32Array(2 * 300 * 500).map((_, i) => i);
  const hdu = FitsFile.fromBytes(bytesOfFits([{ image: { width: 500, height: 300, shape: [2, 300, 500], data } }])).hdu(
    0,
  );
  assert.ok(hdu.readImage().data.every((value, i) => value === i));
  assert.equal([...hdu.readImage({ box: { x: 7, y: 2, width: 2, height: 1 } }).data], [1007, 1008, 151007, 151008]);
});

test("tables of every type and shape come back", () => {
  for (const numRows of [0, 1, 3000]) {
    const table = sampleTable(numRows);
    assertSameTable(
      FitsFile.fromBytes(bytesOfFits([{ table }]))
        .hdu(1)
        .readTable(),
      table,
    );
  }
});

test("any text and number in a header comes back", () => {
  const header = awkwardHeader();
  const read = FitsFile.fromBytes(bytesOfFits([{ header }])).hdu(0).header;
  for (const { key, value } of header.cards) assert.is(read.get(key), value, key);
});

test("a caller's cards cannot change how the data are read", () => {
  const header = { NAXIS1: 9, BZERO: 5, END: 1, NOTE: `${" ".repeat(69)}END` };
  const hdu = FitsFile.fromBytes(bytesOfFits([{ header, image: { width: 1, height: 1, data: Int16Array.of(7) } }])).hdu(
    0,
  );
  assert.equal([...hdu.readImage().data], [7]);
});

test("a table file is written by its extension and read by its content", async () => {
  const folder = scratchFolder();
  const table = new Table({ id: [2n ** 60n + 1n], mag: [17.5], good: [true], name: ["é"] });
  for (const extension of ["fits", "parquet", "csv", "ecsv", "json"]) {
    await writeTableFile(join(folder, `t.${extension}`), table);
    assert.equal((await readTableFile(join(folder, `t.${extension}`))).rows(), table.rows(), extension);
    assert.equal((await readTableFile(join(folder, `t.${extension}`), { columns: ["mag"] })).rows(), [{ mag: 17.5 }]);
  }
  await assertRefused(() => writeTableFile(join(folder, "t.xlsx"), table), ".csv");
  const wide = new Table(Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [`c${i}`, [i]])));
  await assertRefused(() => writeTableFile(join(folder, "wide.fits"), wide), "999 columns");
  assert.is(readdirSync(folder).length, 5);
});

function assertVerified(path: string, pattern: RegExp, what = "") {
  const { stdout, stderr } = spawnSync("fitsverify", [path], { encoding: "utf8" });
  assert.match(stdout, pattern, `${what}\n${stderr}${stdout.match(/\*\*\* .*\n.*/g)?.join("\n")}`);
}

const withFitsverify = needing(test, hasCommand("fitsverify"), "fitsverify");

withFitsverify("fitsverify finds no error or warning, whatever the text", () => {
  const header = awkwardHeader().set("DATE-OBS", "last Tuesday").set("OBJECT", 31).set("EQUINOX", "J2000");
  header.set("HISTORY", "é\n".repeat(60)).set("SEEING", Number.NaN);
  assertVerified(saved([{ header }, ...imageOfEachType(), { table: sampleTable(20) }]), /0 warning\(s\) and 0 error/);
});

needing(
  test,
  hasCommand("fitsverify") && hasData("fits-formats"),
  "fitsverify and the fits-formats data",
)("every sample, written again with its own header, has no error", () => {
  for (const name of readdirSync(dataPath("fits-formats")).filter((file) => file.includes(".fit"))) {
    const hdus = withFits(dataPath("fits-formats", name), (file) =>
      file.hdus.map((hdu) =>
        hdu.kind === "table"
          ? { table: hdu.readTable() }
          : { header: hdu.header, image: hdu.kind === "image" ? hdu.readImage() : undefined },
      ),
    );
    assertVerified(saved(hdus), / 0 error/, name);
  }
});

const withAstropy = needing(test, hasPython("astropy"), "astropy");
const python = (script: string, ...args: string[]) =>
  execFileSync(PYTHON, ["-c", script, ...args], { encoding: "utf8" });

withAstropy("astropy reads the same values", async () => {
  const table = sampleTable(4).select(["uint16", "int64", "uint64", "flag", "int16_vector", "int32_ragged"]);
  const note = "It's long. ".repeat(20).trim();
  const path = saved([{ header: { NOTE: note } }, ...imageOfEachType().slice(2), { table }]);
  const ecsvPath = join(scratchFolder(), "t.ecsv");
  await writeTableFile(ecsvPath, table);
  const script = `
import json, sys, numpy as np
from astropy.io import fits
from astropy.table import Table
text = lambda values: ",".join(str(v).lower() for v in np.ravel(values))
cells = lambda table, names: [[text(cell) for cell in table[name]] for name in names]
hdus, ecsv = fits.open(sys.argv[1]), Table.read(sys.argv[2])
print(json.dumps([hdus[0].header["NOTE"], [text(h.data) for h in hdus[1:-1]], cells(hdus[-1].data, ecsv.colnames),
                  cells(ecsv, ecsv.colnames), hdus[-1].columns["int64"].unit, str(ecsv["int64"].unit)]))`;
  const cells = table.columnNames.map((name) => table.strings(name));
  const images = imageOfEachType()
    .slice(2)
    .map(({ image }) => image.data.join());
  assert.equal(JSON.parse(python(script, path, ecsvPath)), [note, images, cells, cells, "nJy", "nJy"]);
});

withAstropy("what astropy compresses is read as astropy reads it, at any tile shape", () => {
  const folder = scratchFolder();
  const script = `
import sys, numpy as np
from astropy.io import fits
rng, hdus = np.random.default_rng(1), [fits.PrimaryHDU()]
def add(data, method, tile, **options):
    try: hdus.append(fits.CompImageHDU(data, compression_type=method, tile_shape=tile, **options))
    except TypeError: hdus.append(fits.CompImageHDU(data, compression_type=method, tile_size=tile[::-1], **options))
for method in ["RICE_1", "GZIP_1", "GZIP_2", "HCOMPRESS_1", "PLIO_1"]:
    for dtype, top in [("u1", 255), ("i2", 40), ("i2", 32767), ("i4", 2**23), ("i4", 2**31 - 1), ("u2", 65535), ("f4", 999)]:
        if method == "PLIO_1" and (top > 2**24 or dtype in ("f4", "u2")): continue
        shape = tuple(int(n) for n in rng.integers(20, 50, 2))
        low = 0 if dtype[0] == "u" or method == "PLIO_1" else -top
        data = (rng.uniform(low, top, shape) * (rng.random(shape) < 0.3)).astype(dtype)
        data = np.repeat(data, 8 if method == "PLIO_1" else 3, axis=1)  # CFITSIO overruns its buffer on pure noise
        add(data, method, data.shape if method == "HCOMPRESS_1" else (7, 16), quantize_method=1)
add(rng.normal(0, 99, (37, 41)).astype("i2"), "HCOMPRESS_1", (37, 41), hcomp_scale=2)
add(rng.normal(0, 99, (120, 130)).astype("f8"), "RICE_1", (120, 130), quantize_method=1, dither_seed=9999)
add(rng.integers(0, 99, (5, 9, 11)).astype("i2"), "RICE_1", (2, 4, 5))
fits.HDUList(hdus).writeto(sys.argv[1] + "/packed.fits")
plain = [fits.ImageHDU(hdu.data.astype("f8")) for hdu in fits.open(sys.argv[1] + "/packed.fits")[1:]]
fits.HDUList([fits.PrimaryHDU(), *plain]).writeto(sys.argv[1] + "/plain.fits")`;
  python(script, folder);
  const [packed, plain] = ["packed", "plain"].map((name) =>
    withFits(join(folder, `${name}.fits`), (file) => file.hdus.slice(1).map((hdu) => [...hdu.readImage().data])),
  );
  assert.is(packed.length, 35);
  for (const [i, pixels] of packed.entries()) {
    assert.ok(
      pixels.every((value, k) => Math.abs(value - plain[i][k]) < 1e-9),
      `HDU ${i + 1}`,
    );
  }
});

test.run();

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Random, UserError } from "@skyloom/base";
import { encodeFits, FitsFile } from "@skyloom/fits";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ROOT } from "#test/cli";
import { assertRefused } from "#test/errors";
import { dataPath, hasData, needing } from "#test/needs";
import { sampleTable } from "#test/sample-table";
import { scratchFolder } from "#test/scratch";

const toBlock = (bytes: Buffer, fill: number) =>
  Buffer.concat([bytes, Buffer.alloc((2880 - (bytes.length % 2880)) % 2880, fill)]);
const cardsOf = (cards) => Object.entries(cards).map(([key, value]) => `${key.padEnd(8)}= ${value}`);
const headerOf = (...lines: string[]) =>
  toBlock(Buffer.from([...lines, "END"].map((line) => line.padEnd(80)).join(""), "latin1"), 32);
const imageHeader = (size: number) =>
  headerOf(...cardsOf({ SIMPLE: "T", BITPIX: -32, NAXIS: 2, NAXIS1: size, NAXIS2: size }));
const EMPTY_PRIMARY = cardsOf({ SIMPLE: "T", BITPIX: 8, NAXIS: 0 });

function tableFile(kind: string, cards, data: Buffer) {
  const header = headerOf(...cardsOf({ XTENSION: `'${kind}'`, BITPIX: 8, NAXIS: 2, ...cards }));
  return Buffer.concat([headerOf(...EMPTY_PRIMARY), header, toBlock(data, 0)]);
}

function readEverything(bytes: Uint8Array) {
  for (const hdu of FitsFile.fromBytes(bytes, "t.fits").hdus) {
    if (hdu.kind === "image") hdu.readImage();
    if (hdu.kind === "table") hdu.readTable();
  }
}

test("cards that bend the standard are read as they were meant", () => {
  const lines = [
    "OBSERVER= 'O'Hara' / who",
    "exptime =3.0D+01",
    "FILTER  = V / bare",
    "SITE    = 'Tololo é'",
    "GAIN    = '1.5 '",
    "free text",
  ];
  const { header } = FitsFile.fromBytes(headerOf(...EMPTY_PRIMARY, ...lines)).hdu(0);
  assert.equal(
    ["OBSERVER", "EXPTIME", "FILTER", "SITE"].map((key) => header.get(key)),
    ["O'Hara", 30, "V", "Tololo é"],
  );
  assert.is(header.number("gain"), 1.5);
});

test("null integers and Fortran's implied decimal points are not misread", () => {
  const binary = { NAXIS1: 2, NAXIS2: 2, TFIELDS: 1, TFORM1: "'I'", TNULL1: -1 };
  const ascii = { NAXIS1: 6, NAXIS2: 3, TFIELDS: 1, TFORM1: "'F6.2'", TBCOL1: 1 };
  const valuesOf = (bytes) => [...FitsFile.fromBytes(bytes).hdu(1).readTable().numbers("col1")];
  assert.equal(valuesOf(tableFile("BINTABLE", binary, Buffer.of(255, 255, 0, 7))), [Number.NaN, 7]);
  assert.equal(valuesOf(tableFile("TABLE", ascii, Buffer.from("  1250 1.5+2      "))), [12.5, 150, Number.NaN]);
});

test("files that are not whole FITS files are refused by name and cause", async () => {
  const whole = Buffer.concat([imageHeader(100), toBlock(Buffer.alloc(40_000, 1), 0)]);
  const wrongCrc = gzipSync(whole);
  wrongCrc[wrongCrc.length - 6] ^= 1;
  const cases = [
    [Buffer.alloc(0), "empty"],
    [Buffer.from("ra,dec\n"), "not a FITS file"],
    [Buffer.from("BZh91AY"), "bzip2"],
    [whole.subarray(0, 200), "no END card"],
    [whole.subarray(0, 30_000), "truncated"],
    [gzipSync(whole.subarray(0, 30_000)), "truncated"],
    [gzipSync(whole).subarray(0, -20), "gzip data are truncated"],
    [wrongCrc, "damaged"],
  ];
  for (const [bytes, cause] of cases) await assertRefused(() => readEverything(bytes), "t.fits", cause);
  readEverything(whole.subarray(0, 2880 + 40_000));
  const box = { x: 99, y: 0, width: 2, height: 1 };
  await assertRefused(() => FitsFile.fromBytes(whole).hdu(0).readImage({ box }), "not inside the 100 x 100 image");
});

test("huge claims and endless gzip are refused in little memory", () => {
  const endless = (start: Buffer, fill: number) =>
    Buffer.concat([gzipSync(start), ...Array(2000).fill(gzipSync(Buffer.alloc(2 ** 22, fill)))]);
  const tiled = { NAXIS1: 8, NAXIS2: 1, TFIELDS: 1, TFORM1: "'1PB'", ZIMAGE: "T", ZBITPIX: 32, ZNAXIS: 2 };
  const oneHugeTile = { ZNAXIS1: 20_000, ZNAXIS2: 20_000, ZTILE2: 20_000 };
  const files = {
    "more than the file holds": imageHeader(1_000_000),
    "too large to come from": tableFile("BINTABLE", { ...tiled, ...oneHugeTile }, Buffer.alloc(8)),
    "not a FITS file": endless(Buffer.alloc(1), 0),
    "no END card": endless(imageHeader(10).subarray(0, 400), 32),
    "go on expanding": endless(imageHeader(10), 0),
    "may expand only": endless(imageHeader(40_000), 0),
  };
  const folder = scratchFolder(Object.fromEntries(Object.values(files).map((bytes, i) => [`${i}.fits`, bytes])));
  const script = `import { FitsFile } from "@skyloom/fits";
    const messages = process.argv.slice(1).map((path) => { try { FitsFile.open(path); } catch (e) { return e.message; } });
    console.log(JSON.stringify({ messages, peakKib: process.resourceUsage().maxRSS }));`;
  const paths = Object.keys(files).map((_, i) => join(folder, `${i}.fits`));
  const flags = ["--max-old-space-size=128", "--import", "tsx", "--input-type=module", "-e", script];
  const child = spawnSync(process.execPath, [...flags, ...paths], { cwd: ROOT, encoding: "utf8" });
  assert.is(child.status, 0, child.stderr);
  const { messages, peakKib } = JSON.parse(child.stdout);
  for (const [i, cause] of Object.keys(files).entries()) assert.match(messages[i], cause);
  assert.ok(peakKib < 400 * 1024, `${peakKib} KiB`);
});

test("a gzipped file too large to keep inflated is read in any order", () => {
  const row = gzipSync(new Uint8Array(2 ** 20).map((_, i) => i % 251));
  const file = Buffer.concat([
    gzipSync(headerOf(...cardsOf({ SIMPLE: "T", BITPIX: 8, NAXIS: 2, NAXIS1: 2 ** 20, NAXIS2: 200 }))),
    ...Array(200).fill(row),
  ]);
  const hdu = FitsFile.fromBytes(file).hdu(0);
  for (const y of [199, 0, 150])
    assert.equal([...hdu.readImage({ box: { x: 250, y, width: 3, height: 1 } }).data], [250, 0, 1]);
});

const VALUES = [
  "0",
  "-1",
  "1",
  "3",
  "2.5",
  "65536",
  "2147483648",
  "99999999999999999999",
  "1E400",
  "T",
  "'x'",
  "'9QD'",
  "'0A'",
  "",
];

function mutate(original: Buffer, random: Random) {
  const bytes = Buffer.from(original);
  const kind = random.integer(5);
  if (kind === 0) return bytes.subarray(0, random.integer(bytes.length));
  if (kind === 1) {
    for (let edit = 0; edit < 20; edit++) bytes[random.integer(bytes.length)] = random.integer(256);
    return bytes;
  }
  const structural = [...original.toString("latin1").matchAll(/(?:[BGNPTXZ][A-Z\d ]{7})= /g)].filter(
    ({ index }) => index % 80 === 0,
  );
  if (structural.length === 0) return bytes;
  const { index } = random.pick(structural);
  if (kind === 2) bytes.fill(32, index, index + 80);
  else bytes.write(random.pick(VALUES).padEnd(70), index + 10);
  return bytes;
}

function assertCleanErrors(name: string, original: Buffer, trials: number) {
  const random = new Random(name);
  let refused = 0;
  for (let trial = 0; trial < trials; trial++) {
    try {
      readEverything(mutate(original, random));
    } catch (error) {
      assert.ok(
        error instanceof UserError && error.message.startsWith("t.fits"),
        `${name}, trial ${trial}: ${error.stack}`,
      );
      refused++;
    }
  }
  assert.ok(refused > 0, name);
}

test("a mutated file of our own is read or cleanly refused", () => {
  const hdus = [{ image: { width: 3, height: 2, data: new Uint16Array(6) } }, { table: sampleTable(5) }];
  assertCleanErrors("own", Buffer.concat([...encodeFits(hdus)]), 1000);
});

needing(
  test,
  hasData("fits-formats"),
  "the fits-formats data",
)("mutated samples are read or cleanly refused", () => {
  for (const name of readdirSync(dataPath("fits-formats")).filter((file) => file.includes(".fit"))) {
    assertCleanErrors(name, readFileSync(dataPath("fits-formats", name)), 100);
  }
});

test.run();

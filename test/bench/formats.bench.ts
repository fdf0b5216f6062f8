import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random, writeFileAtomic } from "@skyloom/base";
import { encodeFits, readTableFile, withFits, writeTableFile } from "@skyloom/fits";
import { Table } from "@skyloom/table";
import { cpuSecondsOf, printTable } from "#test/bench";
import { hasPython, PYTHON } from "#test/needs";
import { scratchFolder } from "#test/scratch";

const SIZE = 4096;
const ROWS = 1_000_000;
const folder = scratchFolder();
const at = (name: string) => join(folder, name);
const random = new Random("formats benchmark");

const image = { width: SIZE, height: SIZE, data: new Float32Array(SIZE * SIZE).map(() => random.normal(1000, 30)) };
const magnitudes = () => new Float64Array(ROWS).map(() => Math.round(random.uniform(10, 25) * 1e6) / 1e6);
const table = new Table({
  id: new BigInt64Array(ROWS).map((_, i) => 4295806720123456789n + BigInt(i)),
  ...Object.fromEntries(Array.from({ length: 11 }, (_, i) => [`mag${i}`, magnitudes()])),
});

async function bestOfThree(work: () => unknown) {
  return Math.min(await cpuSecondsOf(work), await cpuSecondsOf(work), await cpuSecondsOf(work));
}

/** The best of three, after the imports and `setup`. */
function pythonSeconds(statement: string, setup = "") {
  const script = `import time, timeit, pandas\nfrom astropy.io import fits\nfrom astropy.table import Table\n${setup}
native = lambda array: array.astype(array.dtype.newbyteorder("="))
print(min(timeit.repeat(lambda: ${statement}, timer=time.process_time, number=1, repeat=3)))`;
  return Number(execFileSync(PYTHON, ["-c", script], { cwd: folder, encoding: "utf8" }));
}

const rows = [];
const hasPeers = hasPython("astropy") && hasPython("pandas");

async function compare(name: string, file: string, work: () => unknown, peer?: string, setup?: string) {
  const ours = await bestOfThree(work);
  const bytes = readFileSync(at(file));
  const plain = await bestOfThree(() =>
    name.startsWith("write") ? writeFileSync(at("copy"), bytes) : readFileSync(at(file)),
  );
  const theirs = peer && hasPeers ? pythonSeconds(peer, setup) : undefined;
  rows.push([name, ours, plain, theirs ?? "", theirs ? theirs / ours : ""]);
}

const readPixels = (name: string, hdu: number) => withFits(at(name), (file) => file.hdu(hdu).readImage());
await compare(
  "write a FITS image",
  "i.fits",
  () => writeFileAtomic(at("i.fits"), encodeFits([{ image }])),
  "fits.writeto('o.fits', data, overwrite=True)",
  "data = fits.getdata('i.fits').astype('f4')",
);
await compare("read a FITS image", "i.fits", () => readPixels("i.fits", 0), "native(fits.getdata('i.fits'))");
if (hasPeers) {
  pythonSeconds("0", "fits.CompImageHDU(fits.getdata('i.fits').astype('f4'), quantize_method=1).writeto('i.fz')");
  await compare("read a Rice image", "i.fz", () => readPixels("i.fz", 1), "fits.getdata('i.fz')");
}
await compare(
  "write a FITS table",
  "t.fits",
  () => writeTableFile(at("t.fits"), table),
  "t.write('o.fits', overwrite=True)",
  "t = Table.read('t.fits')",
);
await compare(
  "read a FITS table",
  "t.fits",
  () => readTableFile(at("t.fits")),
  "[native(c) for c in Table.read('t.fits').itercols()]",
);
await compare("write Parquet", "t.parquet", () => writeTableFile(at("t.parquet"), table));
await compare("read Parquet", "t.parquet", () => readTableFile(at("t.parquet")));
await compare("write CSV", "t.csv", () => writeTableFile(at("t.csv"), table));
await compare("read CSV", "t.csv", () => readTableFile(at("t.csv")), "pandas.read_csv('t.csv')");

const header = ["work", "skyloom", "the bytes alone", "astropy or pandas", "times faster"];
printTable(`File formats, in CPU seconds: ${SIZE} x ${SIZE} float32 pixels; ${ROWS} rows of 12 columns`, header, rows);

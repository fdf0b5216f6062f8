import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Random, UserError } from "@skyloom/base";
import {
  anglesInDegrees,
  ecsvChunks,
  findColumn,
  formatCsv,
  jsonChunks,
  parseTextTable,
  readTextTable,
  Table,
} from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { AWKWARD_TEXTS, assertSameTable, sampleTable } from "#test/sample-table";
import { scratchFolder } from "#test/scratch";

const CSV =
  "id,ra,dec,mag,name\n4295806720123456789,187.5,-0.5,17.234,Café\n4295806720123456791,0.125,45.25,,b\n3,359.75,-89.5,9.5,c\n";
const ROWS = [
  { id: 4295806720123456789n, ra: 187.5, dec: -0.5, mag: 17.234, name: "Café" },
  { id: 4295806720123456791n, ra: 0.125, dec: 45.25, mag: Number.NaN, name: "b" },
  { id: 3n, ra: 359.75, dec: -89.5, mag: 9.5, name: "c" },
];
const withCommas = (delimiter: string) => CSV.replaceAll(",", delimiter).replaceAll(".", ",");
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

const SAVED_FORMS = {
  plain: CSV,
  "a byte-order mark": `\ufeff${CSV}`,
  "UTF-16": utf16(CSV),
  "UTF-16 big-endian": utf16(CSV).swap16(),
  "a legacy code page": Buffer.from(CSV, "latin1"),
  gzip: gzipSync(CSV),
  CRLF: CSV.replaceAll("\n", "\r\n"),
  "no last newline": CSV.trimEnd(),
  tabs: CSV.replaceAll(",", "\t"),
  bars: CSV.replaceAll(",", " | "),
  blanks: CSV.replace(",,", ",nan,").replaceAll(",", "   "),
  "semicolons and decimal commas": withCommas(";"),
  "tabs and decimal commas": withCommas("\t"),
  "blanks and decimal commas": withCommas(" ").replace("  ", " NA "),
  "quoted decimal commas": CSV.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"'),
  "every cell quoted": CSV.replace(/^.+$/gm, (line) => `"${line.replaceAll(",", '","')}"`),
  "a declared separator": `sep=;\n${withCommas(";")}`,
  "a title": `Stars of field 12, second pass\n\n${CSV}`,
  "a title from a spreadsheet": `My stars,,,,\nExported,2024,,,\n,,,,\n${CSV},,,,\n`,
  comments: `# one, two\n${CSV.replace("\n3", "\n# dropped\n3")}# end\n`,
  "a commented header": `# Made by hand\n#${CSV}`,
  "empty rows": CSV.replaceAll("\n", "\n\n"),
  "a trailing delimiter": CSV.replaceAll("\n", ",\n"),
  "an empty first column": CSV.replace(/^(?=.)/gm, ","),
  "units in the header": CSV.replace("ra,dec", "ra (deg),dec [deg]"),
  "a row of units": CSV.replace("name\n", "name\n,deg,deg,mag,\n"),
  "dashes for units": CSV.replace("name\n", "name\n,-,-,-,\n"),
  "a Markdown fence": ["```csv\n", CSV, "```\n"].join(""),
  "typeset and Fortran numbers": CSV.replaceAll("-", "−").replace("187.5", "1.875D+02"),
  "ids guarded from a spreadsheet": CSV.replace(/^\d{19}/gm, '="$&"'),
  "two files end to end": CSV.replace("\n3", "\nid,ra,dec,mag,name\n3"),
};

for (const [form, content] of Object.entries(SAVED_FORMS)) {
  test(`a table saved with ${form} gives the same rows`, async () => {
    const path = join(scratchFolder({ "my tablé.csv": content }), "my tablé.csv");
    assert.equal((await readTextTable(path)).rows(), ROWS);
  });
}

test("a VizieR download keeps its units and descriptions", async () => {
  const table = await parseTextTable(
    "#\n#   VizieR\n#Column\tVmag\t(F6.3)\t? Johnson V\t[ucd=phot.mag]\n\nRAJ2000\tDEJ2000\trecno\tVmag\n" +
      '"h:m:s"\t"d:m:s"\t \tmag\n-----------\t---------\t---\t------\n12 30 00.00\t-00 30 00\t  1\t      \n00 00 30.00\t+45 15 00\t  2\t 9.500\n\n#END#\n',
  );
  assert.equal([...anglesInDegrees(table, "RAJ2000", "ra")], [187.5, 0.125]);
  assert.equal([...anglesInDegrees(table, "DEJ2000", "dec")], [-0.5, 45.25]);
  assert.equal([...table.numbers("Vmag")], [Number.NaN, 9.5]);
  assert.equal(table.schema.find("Vmag"), { name: "Vmag", type: "float64", unit: "mag", doc: "? Johnson V", width: 1 });
});

test("curves of two columns are read with any heading, or none", async () => {
  const headings = {
    "": "x",
    "Throughput of the g filter, 2024\n": "x",
    "# Wavelength (nm)  Throughput\n": "Wavelength",
    "lambda T\n": "lambda",
  };
  for (const [heading, name] of Object.entries(headings)) {
    for (const rows of ["300 0.1\n  400.5\t0.25 # peak\n", "300 0,1\n400,5 0,25\n", "300\t\t0.1\n400.5\t0.25\n"]) {
      const table = await parseTextTable(heading + rows, { columnNames: ["x", "y"] });
      assert.is(table.columnNames[0], name, heading + rows);
      assert.equal(
        table.rows().map(Object.values),
        [
          [300, 0.1],
          [400.5, 0.25],
        ],
        heading + rows,
      );
    }
  }
});

test("a Source Extractor catalogue is named from its comments", async () => {
  const table = await parseTextTable(
    "#   1 NUMBER  Running number\n#   2 MAG_APER  Aperture magnitude  [mag]\n#   4 FLAGS\n 1 -9.5 -9.7 0\n",
  );
  assert.equal(table.row(0), { NUMBER: 1, MAG_APER: -9.5, MAG_APER_1: -9.7, FLAGS: 0 });
  assert.is(table.schema.find("MAG_APER").unit, "mag");
});

test("sparse first rows, tables of text and empty tables lose nothing", async () => {
  assert.is((await parseTextTable("a,b,c\n1,,\n,,x\n1,2,3\n4,5,6\n7,8,9\n")).numRows, 5);
  assert.is((await parseTextTable("1,,\n1,2,3\n4,5,6\n")).numRows, 3);
  assert.equal((await parseTextTable("file,band\nx.fits,g\ny.fits,r\n")).strings("band"), ["g", "r"]);
  assert.equal((await parseTextTable("a,b\n")).columnNames, ["a", "b"]);
  assert.equal((await parseTextTable("E(B-V),mag(K),a,a\n1,2,3,4\n")).columnNames, ["E(B-V)", "mag(K)", "a", "a_2"]);
});

test("no row of data is taken for a comment", async () => {
  assert.is((await parseTextTable("a,b\n1,2\n#DIV/0!,3\n#N/A,4\n")).numRows, 3);
  const table = new Table({ note: ["# one", "%", "!"], value: [1, 2, 3] });
  assertSameTable(await parseTextTable([...ecsvChunks(table)].join("")), table);
});

test("a column that is empty for thousands of rows still gets its decimal mark", async () => {
  const table = await parseTextTable(`id;mag\n${"1;\n".repeat(3000)}2;17,234\n`);
  assert.is(table.numbers("mag")[3000], 17.234);
});

test("thousands separators are read where the column proves them", async () => {
  assert.equal([...(await parseTextTable('a,b\n"1,234.5",1\n"2,000",2\n')).numbers("a")], [1234.5, 2000]);
  assert.equal(
    [...(await parseTextTable("a;b\n1.234,5;1\n2.000;2\n3 000,5;3\n")).numbers("a")],
    [1234.5, 2000, 3000.5],
  );
});

test("what is ambiguous or broken is refused, with its line and cause", async () => {
  const cases = [
    ["ra,dec\n187,5,-0,5\n12,25,3,5\n", "t.csv:1", "decimal commas"],
    ["ra,dec\n187,5,-1\n12,25,3\n", "t.csv:1", "decimal commas"],
    ["a;b\n1,5;2\n1.5;3\n", "t.csv:3", "mixes decimal points"],
    ["a;b\n1,5;1.234\n", "t.csv:2", '"1.234" in column "b" is ambiguous'],
    ['a,b\n"1,234",2\n', "t.csv:2", "decimals or thousands"],
    ["a,b,c\n1,2,3\n4,5,6\n7,8", "t.csv:4", "2 values", "whole"],
    ["a b c\n1 2 3\n4 5 6\n7 9\n", "t.csv:4", '"nan"'],
    ['a,b\n1,"x\n2,y\n3,z\n', "t.csv:2", "quote is not closed"],
    ["# nothing\n", "no table"],
    ["1,".repeat(1_000_000), "more than 20000 columns"],
    ["<?xml version='1.0'?><VOTABLE>", "VOTable", "CSV"],
  ];
  for (const [text, ...patterns] of cases)
    await assertRefused(() => parseTextTable(text, { where: "t.csv" }), ...patterns);
  await assertRefused(async () => (await parseTextTable("a,b\n1,2\n3,4x\n")).numbers("b"), 'row 2 has "4x"');
  await assertRefused(async () => (await parseTextTable("id,b\n4.29581E+18,2\n")).ids("id"), "not an exact integer");
});

test("an endless gzip is refused", async () => {
  const path = join(
    scratchFolder({ "t.gz": Buffer.concat(Array(500).fill(gzipSync(Buffer.alloc(2 ** 22, "1,2\n")))) }),
    "t.gz",
  );
  await assertRefused(() => readTextTable(path), "gzip data expand");
});

test("columns are found in any letter case, unless two could be meant", async () => {
  const table = await parseTextTable("RA_ICRS,Gmag,gmag\n1,2,3\n");
  assert.is(findColumn(table, ["ra", "ra icrs"]), "RA_ICRS");
  assert.is(findColumn(table, ["gmag"]), "gmag");
  assert.is(findColumn(table, ["dec"]), undefined);
  await assertRefused(() => findColumn(table, ["GMAG"]), '"Gmag" and "gmag"');
});

test("every number is read as the nearest double", async () => {
  const random = new Random("decimals");
  const texts = Array.from({ length: 20_000 }, () =>
    (random.normal() * 10 ** (random.integer(14) - 6)).toFixed(random.integer(18)),
  );
  assert.equal(
    [...(await parseTextTable(`x,y\n0.5,1\n${texts.join(",1\n")},1`)).numbers("x").subarray(1)],
    texts.map(Number),
  );
});

test("CSV output starts no cell with a formula, and reads back", async () => {
  const note = [...AWKWARD_TEXTS, "@SUM(A1)", "-2+3", " +cmd", "\t=1", "'=1", "x;=1", "# note"];
  const table = new Table({ note, value: note.map((_, i) => -i - 0.5) });
  const csv = formatCsv(table);
  assert.not.match(csv, /^"?\s*[=+\-@]/m);
  assert.match(csv, '"x;=1"');
  assert.equal((await parseTextTable(csv)).rows(), table.rows());
});

test("ECSV keeps every type, shape, unit and alias", async () => {
  const table = sampleTable(40);
  assertSameTable(await parseTextTable([...ecsvChunks(table)].join("")), table);
});

test("JSON keeps every digit of an id", async () => {
  const json = [...jsonChunks(await parseTextTable(CSV))].join("");
  assert.equal((await parseTextTable(json)).rows(), ROWS);
  assert.equal((await parseTextTable(json.replace(/"(\d{19})"/g, "$1"))).rows(), ROWS);
});

test("mutated text is read or cleanly refused", async () => {
  const random = new Random("text mutations");
  const originals = [
    CSV,
    withCommas(";"),
    [...ecsvChunks(sampleTable(2).select(["text", "int64", "flag_vector"]))].join(""),
  ];
  let refused = 0;
  for (let trial = 0; trial < 1500; trial++) {
    const characters = [...random.pick(originals)];
    for (let edit = 0; edit < 3; edit++)
      characters.splice(random.integer(characters.length), random.integer(3), random.pick(',;"\n\t #.-e9[{'));
    try {
      await parseTextTable(characters.join(""));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      refused++;
    }
  }
  assert.ok(refused > 100);
});

test.run();

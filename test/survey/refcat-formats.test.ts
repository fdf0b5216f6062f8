import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createLogger } from "@skyloom/base";
import { Butler } from "@skyloom/butler";
import { readTableFile, writeTableFile } from "@skyloom/fits";
import { htmIndex, julianYearToMjd } from "@skyloom/sky";
import { ingestRefcat, nanojanskyToMagnitude, ReferenceLoader } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { runDocExamples } from "#test/doc-examples";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";

const withData = needing(
  test,
  hasData("lsst-refcat-formats") && hasData("sdss-stripe82"),
  "lsst-refcat-formats and sdss-stripe82",
);
let butler: Butler;
let names = 0;

test.before(async () => {
  butler = await Butler.create(join(scratchFolder(), "repo"));
});
test.after(() => butler.close());

async function ingest(path: string) {
  const [name, warnings] = [`catalog${names++}`, []];
  await ingestRefcat(butler, path, { name, log: createLogger((_, message) => warnings.push(message)) });
  const datasets = await butler.queryDatasets(name, { orderBy: ["htm7"] });
  const shards = await Promise.all(datasets.map((dataset) => butler.read(dataset)));
  const loader = new ReferenceLoader(shards);
  return { datasets, shards, loader, stars: loader.loadAll().refCat, warnings: warnings.join("\n") };
}

const rowOf = (stars, id) => stars.row(stars.ids("id").indexOf(BigInt(id)));

withData("every version of Rubin's shards gives astropy's positions and magnitudes", async () => {
  const { files } = JSON.parse(readFileSync(dataPath("lsst-refcat-formats", "expected.json"), "utf8"));
  for (const [file, { rows, samples, formatVersionCard }] of Object.entries(files)) {
    const { stars, warnings } = await ingest(dataPath("lsst-refcat-formats", dirname(file)));
    assert.is(stars.numRows, rows, file);
    assert.is(/version 0.*Jy/.test(warnings), formatVersionCard === null, file);
    assert.is(stars.has("pm_ra"), file.startsWith("gaia"), file);
    for (const { id, raDeg, decDeg, abMag } of samples) {
      const star = rowOf(stars, id);
      assertBelow(Math.hypot(star.coord_ra - raDeg, star.coord_dec - decDeg), 1e-9, file);
      for (const [field, mag] of Object.entries(abMag))
        assertNear(nanojanskyToMagnitude(star[field]), mag, 0.001, file);
    }
  }
});

withData("version 0 keeps its errors and flags", async () => {
  const [old, current] = [
    await ingest(dataPath("lsst-refcat-formats", "sdss-version0")),
    await ingest(dataPath("lsst-refcat-formats", "sdss-version1")),
  ];
  assertNear(old.stars.row(9).r_fluxErr / current.stars.row(9).r_fluxErr, 1, 1e-3);
  assert.equal(old.stars.flags("resolved"), current.stars.flags("resolved"));
  assert.equal(new Set(old.stars.flags("resolved")), new Set([0, 1]));
});

withData("Gaia's proper motions, in radians a year, are applied from its epoch", async () => {
  const path = dataPath("lsst-refcat-formats", "gaia_dr2", "189584.fits");
  const [{ loader }, original] = [await ingest(path), await readTableFile(path)];
  const moved = loader.loadAll({ epochMjdTai: julianYearToMjd(2025.5) }).refCat;
  for (const { id, coord_dec, pm_dec, pm_flag } of original.rows().slice(0, 200)) {
    assertNear(rowOf(moved, id).coord_dec, ((coord_dec + (pm_flag ? 0 : 10 * pm_dec)) * 180) / Math.PI, 1e-9);
  }
});

withData("a table gives the same shards in every format, and agrees with Rubin's shards of it", async () => {
  const csv = dataPath("sdss-stripe82", "refcat.csv");
  const { datasets, shards, stars } = await ingest(csv);
  for (const [i, shard] of shards.entries()) {
    for (const { coord_ra: ra, coord_dec: dec } of shard.rows())
      assert.is(htmIndex({ ra, dec }, 7), datasets[i].dataId.htm7);
  }
  for (const extension of ["ecsv", "fits", "parquet"]) {
    const path = join(scratchFolder(), `stars.${extension}`);
    await writeTableFile(path, await readTableFile(csv));
    assert.equal(
      (await ingest(path)).datasets.map(({ sha256 }) => sha256),
      datasets.map(({ sha256 }) => sha256),
      extension,
    );
  }
  const rubin = (await ingest(dataPath("sdss-stripe82", "refcat-htm7"))).stars;
  for (const { id, r_flux } of stars.rows().slice(0, 100)) assertNear(rowOf(rubin, id).r_flux / r_flux, 1, 1e-3);
});

test("ingesting again changes nothing, and two catalogues are not mixed by default", async () => {
  const folder = scratchFolder({
    "a.csv": "ra,dec,V\n1,2,12",
    "b.csv": "ra,dec,V\n50,2,12",
    "c.csv": "ra,dec,r\n90,2,12",
    "d.csv": "ra,dec,V\n",
  });
  const added = [];
  for (const file of ["a.csv", "a.csv", "b.csv"]) added.push((await ingestRefcat(butler, join(folder, file))).added);
  assert.equal(added, [1, 0, 1]);
  await assertRefused(() => ingestRefcat(butler, join(folder, "c.csv")), /has the bands V, but this has r/, /--name/);
  await assertRefused(() => ingestRefcat(butler, join(folder, "d.csv")), /has no stars/);
  assert.is((await butler.queryDatasets("refcat")).length, 2);
});

test("the examples of the reference catalogue page run", () => {
  assert.match(runDocExamples("docs/reference-catalogues.md"), /132\.825[\s\S]*^1 V_flux$/m);
});

test.run();

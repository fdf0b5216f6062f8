import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { createLogger, Random } from "@skyloom/base";
import { Butler } from "@skyloom/butler";
import { ingestFrames, rawFileStorage } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { scratchFolder } from "#test/scratch";
import { QUANTITIES } from "../src/instrument/quantities.ts";
import { fitsBytes, hdu, TAN } from "./raw-files.ts";

const LIGHT = { ...TAN, INSTRUME: "My Cam", FILTER: "Sloan r", EXPTIME: 30, "DATE-OBS": "2024-03-06T01:02:03.5" };
const frame = (cards = {}, value = 0) => fitsBytes(hdu({ ...LIGHT, ...cards }, 20, 10, () => value));

function withRepo(name: string, check) {
  test(name, async () => {
    const butler = await Butler.create(join(scratchFolder(), "repo"), { storageClasses: [rawFileStorage] });
    const said = [];
    const log = createLogger((_, message) => said.push(message));
    const ingest = (files, options = {}) =>
      ingestFrames(butler, [typeof files === "string" ? files : scratchFolder(files)], { log, ...options });
    await check({ butler, ingest, said: () => said.join("\n") }).finally(() => butler.close());
  });
}

const idsOf = ({ frames }) => frames.map(({ exposure }) => exposure);

withRepo(
  "a science frame becomes an exposure and a visit, and ingesting it again changes nothing",
  async ({ butler, ingest }) => {
    const folder = scratchFolder({
      "é [1]/a b.fits": frame({ EXPNUM: 12 }),
      "notes.txt": "",
      "bias.fit": frame({ "DATE-OBS": "2024-03-05T20:00:00", EXPTIME: 0 }),
    });
    assert.is((await ingest(folder)).added, 2);
    const [visit, ...others] = await butler.queryRecords("visit");
    assert.equal(
      [visit.instrument, visit.id, visit.name, visit.day_obs, visit.seq_num, others],
      ["my-cam", 20240306010203, "a b", 20240305, 12, []],
    );
    assert.is(
      (
        await butler.queryDataIds(["visit", "detector"], {
          where: "band = 'r' AND visit.region OVERLAPS POINT(150, 2)",
        })
      ).length,
      1,
    );
    const { added, unchanged, replaced } = await ingest(folder);
    assert.equal([added, unchanged, replaced], [0, 2, 0]);
  },
);

withRepo("a mistyped keyword and a missing filter are warned of", async ({ ingest, said }) => {
  const instrument = join(scratchFolder({ "cam.yaml": "keywords: { filter: WHEEL }" }), "cam.yaml");
  await ingest({ "a.fits": frame({ FILTER: "", WHEEL1: "V" }) }, { instrument });
  assert.match(said(), "reads filter from WHEEL, which none of these frames has");
  assert.match(said(), "a.fits has no filter, which is taken as white light");
});

withRepo("short darks serve for missing biases, and a filter with no flat is warned of", async ({ ingest, said }) => {
  const { frames } = await ingest({
    "a.fits": frame({ IMAGETYP: "DARK", EXPTIME: 1.5 }),
    "b.fits": frame({ IMAGETYP: "DARK", EXPTIME: 60 }),
    "c.fits": frame({ IMAGETYP: "FLAT", EXPTIME: 1.5, FILTER: "V" }),
    "d.fits": frame({ IMAGETYP: "LIGHT", EXPTIME: 1.5 }),
  });
  assert.equal(
    frames.map(({ type }) => type),
    ["bias", "dark", "flat", "science"],
  );
  assert.match(said(), "these flats are for V, and none is for Sloan r");
});

withRepo("a night is dated by its evening at the site", async ({ butler, ingest }) => {
  const site = { SITELONG: 149, SITELAT: -31 };
  await ingest({
    "a.fits": frame({ ...site, "DATE-OBS": "2024-03-05T10:00:00" }),
    "b.fits": frame({ ...site, "DATE-OBS": "2024-03-05T18:00:00" }),
  });
  assert.equal(
    (await butler.queryRecords("day_obs")).map(({ id }) => id),
    [20240305],
  );
});

withRepo("ids do not collide, and stay as they are", async ({ ingest, said }) => {
  assert.equal(idsOf(await ingest({ "b.fits": frame({}, 1) })), [20240306010203]);
  const later = {
    "a.fits": frame({}, 2),
    "b.fits": frame({}, 1),
    "copy.fits": frame({}, 2),
    "night2/b.fits": frame({ "DATE-OBS": "2024-03-07T01:02:03" }),
  };
  for (let pass = 0; pass < 2; pass++)
    assert.equal(idsOf(await ingest(later)), [2024030601020301, 20240306010203, 20240307010203]);
  assert.match(said(), /copy.fits is a copy of .*a.fits/);
  assert.is((await ingest({ "b.fits": frame({ OBJECT: "mended" }, 1) })).replaced, 1);
  const undated = idsOf(
    await ingest({ "x.fits": frame({ "DATE-OBS": undefined }), "y.fits": frame({ "DATE-OBS": undefined }, 1) }),
  );
  const nextNight = idsOf(await ingest({ "x.fits": frame({ "DATE-OBS": undefined }, 2) }));
  assert.is(new Set([...undated, ...nextNight]).size, 3);
  const packed = frame({ "DATE-OBS": "2025-01-01T00:00:00" });
  assert.is((await ingest({ "p.fits": packed, "p.fits.gz": gzipSync(packed) })).added, 1);
  assert.match(said(), "have no date");
});

withRepo("detectors in separate files and ingests share a visit", async ({ butler, ingest }) => {
  await ingest({ "a1.fits": frame({ CCDNUM: 1 }) });
  await ingest({ "a2.fits": frame({ CCDNUM: 2, CRPIX1: 100 }) });
  const [visit, ...others] = await butler.queryRecords("visit");
  const ras = visit.region.map(([ra]) => ra);
  assert.equal([others, Math.round((Math.max(...ras) - Math.min(...ras)) / 1e-4)], [[], 110]);
});

withRepo("named detectors in separate files are numbered in the instrument file", async ({ ingest }) => {
  const { frames } = await ingest({ "n.fits": frame({ DETPOS: "N1" }), "s.fits": frame({ DETPOS: "S1" }) });
  assert.equal(
    frames.map(({ exposure, detectors }) => [exposure, ...detectors]),
    [
      [20240306010203, 0],
      [20240306010203, 1],
    ],
  );
});

withRepo("an instrument file can name the id, which must then be unique", async ({ ingest }) => {
  const instrument = join(scratchFolder({ "mine.yaml": "keywords: { exposureId: EXPNUM }" }), "mine.yaml");
  assert.equal(idsOf(await ingest({ "a.fits": frame({ EXPNUM: 7 }) }, { instrument })), [7]);
  await assertRefused(
    () => ingest({ "b.fits": frame({ EXPNUM: 7 }, 1) }, { instrument: "mine" }),
    /id 7 is already that of a/,
  );
  await assertRefused(() => ingest({ "b.fits": frame() }, { instrument: "sdds" }), /Did you mean "sdss"/);
});

withRepo("masks and weights are paired with their frames, and moved with them", async ({ butler, ingest, said }) => {
  const other = frame({ "DATE-OBS": "2024-03-06T02:00:00" });
  const folder = scratchFolder({
    "x_ooi_r.fits": frame(),
    "x_oow_r.fits": frame({}, 1),
    "x_ood_r.fits": frame({}, 2),
    "RR_var.fits": other,
    "bpm.fits": frame(),
  });
  assert.is((await ingest(folder, { transfer: "move" })).added, 2);
  for (const type of ["rawMask", "rawUncertainty"]) assert.is((await butler.queryDatasets(type)).length, 1);
  assert.equal(readdirSync(folder), ["bpm.fits"]);
  assert.match(said(), /bpm.fits seems to be a mask/);
});

withRepo(
  "an observing log replaces header values, and a corrected one updates the records",
  async ({ butler, ingest }) => {
    const folder = scratchFolder({ "a.fits": frame(), "log.csv": "File,Filter,zero point\na,V,28.5\n" });
    const observingLog = join(folder, "log.csv");
    await ingest(folder, { observingLog });
    assert.equal(await butler.get("rawNotes", { band: "V" }), { values: { filter: "V", zeroPoint: 28.5 } });
    writeFileSync(observingLog, "file,filter\na.fits,B\n");
    assert.equal(idsOf(await ingest(folder, { observingLog })), [20240306010203]);
    assert.is((await butler.queryRecords("visit"))[0].physical_filter, "B");
    writeFileSync(observingLog, "file,zeroPoint\na.fits,high\n");
    await assertRefused(() => ingest(folder, { observingLog }), /log.csv, row 1: zeroPoint must be a number/);
  },
);

withRepo("bad files are all named, and nothing is ingested unless they are skipped", async ({ butler, ingest }) => {
  const cube = fitsBytes({ image: { width: 4, height: 4, shape: [3, 4, 4], data: new Uint16Array(48) } });
  const files = {
    "good.fits": frame(),
    "short.fits": frame().subarray(0, 3000),
    "text.fits": "hello",
    "rgb.fits": cube,
  };
  await assertRefused(() => ingest(files), /short.fits/, /text.fits/, /rgb.fits.*cube/, /--skip-bad/);
  assert.equal(await butler.queryDatasetTypes(), []);
  assert.not.ok(existsSync(join(butler.root, "instruments/my-cam.yaml")));
  assert.is((await ingest(files, { skipBad: true })).added, 1);
  await assertRefused(() => ingest({ "a.txt": "" }), /no FITS files/);
});

withRepo(
  "gain and read noise are measured from flats and biases, and header text stays text",
  async ({ butler, ingest }) => {
    const random = new Random(5);
    const response = Array.from({ length: 120 * 120 }, () => random.normal(1, 0.02));
    const take = (second, IMAGETYP, counts) => {
      const cards = { ...LIGHT, IMAGETYP, GAIN: 100, FILTER: "x: [y] # z", "DATE-OBS": `2024-03-06T00:00:0${second}` };
      const valueAt = (x, y) =>
        random.normal(500.5 + counts * response[120 * y + x], Math.sqrt(counts / 0.8 + (4 / 0.8) ** 2));
      return [`f${second}.fits`, fitsBytes(hdu(cards, 120, 120, valueAt))];
    };
    await ingest(
      Object.fromEntries([take(1, "Bias", 0), take(2, "Bias", 0), take(3, "Flat", 20_000), take(4, "Flat", 15_000)]),
    );
    const text = readFileSync(join(butler.root, "instruments/my-cam.yaml"), "utf8");
    const [, gain, noise] = /when: \{ GAIN: 100 \}\s+values: \{ gain: (.+), readNoise: (.+) \}/.exec(text);
    assert.ok(Math.abs(gain / 0.8 - 1) < 0.03 && Math.abs(noise / 4 - 1) < 0.04, text);
    assert.match(text, '"x: [y] # z": x_y_z');
  },
);

withRepo("headers with nonsense in any card are ingested or refused cleanly", async ({ ingest }) => {
  const random = new Random(6);
  const keywords = [
    ...Object.keys(LIGHT),
    ...Object.values(QUANTITIES).flatMap((quantity) => quantity.keywords.slice(0, 1)),
  ];
  const values = [
    "",
    "junk",
    "12:61:00",
    "[1:5,1:5]",
    "[9:1,300:2]",
    "2024-02-30",
    "31/12/99",
    true,
    null,
    0,
    -1,
    0.5,
    5,
    91,
    1e30,
    -1e30,
    2n ** 60n,
  ];
  const files = Array.from({ length: 400 }, (_, n) => {
    const cards = Array.from({ length: 4 }, () => [random.pick(keywords), random.pick(values)]);
    const start = new Date(Date.UTC(2024, 2, 5, 0, n)).toISOString();
    return [`f${n}.fits`, frame({ "DATE-OBS": start, ...Object.fromEntries(cards), INSTRUME: "x" }, n)];
  });
  const { added } = await ingest(Object.fromEntries(files), { skipBad: true });
  assert.ok(added > 250 && added < 400, `${added} were added`);
});

test.run();

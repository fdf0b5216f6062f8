import { parseYaml } from "@skyloom/base";
import { Header } from "@skyloom/fits";
import { instrumentOf } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertNear } from "#test/near";
import { guessBand, readFilter } from "../src/instrument/filter.ts";
import { FrameHeader } from "../src/instrument/frame-header.ts";
import { readFrameType } from "../src/instrument/frame-type.ts";
import { parseInstrument } from "../src/instrument/parse-instrument.ts";
import { readVisitInfo } from "../src/instrument/read-visit-info.ts";

const headerOf = (cards, instrument = {}) => new FrameHeader([new Header(cards)], instrumentOf(instrument));
const infoOf = (cards, instrument = {}) => readVisitInfo(headerOf(cards, instrument), undefined);

test("every spelling of one start time gives the same middle of the exposure", () => {
  const spellings = [
    { "DATE-OBS": "2020-01-01T06:00:00" },
    { "DATE-OBS": "2020-01-01 06:00:00.000Z" },
    { "DATE-OBS": "2020-01-01", "TIME-OBS": "06:00:00" },
    { "DATE-OBS": "2020/01/01", UT: "6:00:00.0" },
    { "DATE-OBS": "01/01/20", UTSTART: "06:00" },
    { "DATE-OBS": "2020-01-01", "MJD-OBS": 58849.25 },
    { "DATE-OBS": "02/01/2020", JD: 2458849.75 },
    { "DATE-OBS": "2020-13-45T99:00:00", JD: 2458849.75 },
    { "DATE-BEG": "2020-01-01T06:00:37", "DATE-OBS": "2020-01-01T06:00:47", TIMESYS: "TAI" },
  ];
  for (const cards of spellings) assertNear(infoOf({ ...cards, EXPOSURE: "20." }).mjdTai, 58849.25 + 47 / 86400, 1e-9);
});

test("a time that the user gives replaces the header's", () => {
  const cards = { "DATE-OBS": "1999-01-01T06:00:00", "MJD-OBS": 51179.25, UT: "06:00:00" };
  for (const values of [{ mjd: 58849.25 }, { date: "1 Jan 2020" }, { date: "2020-01-01T12:00", time: "6:00" }]) {
    assertNear(infoOf(cards, { values }).mjdTai, 58849.25 + 37 / 86400, 1e-9);
  }
});

test("pointings are read in degrees, hours and other equinoxes", () => {
  const hours = [
    { key: "RA", value: 12.5, comment: "[hours]" },
    { key: "DEC", value: -0.5 },
  ];
  for (const cards of [
    { RA: 187.5, DEC: -0.5 },
    { OBJCTRA: "12 30 00", OBJCTDEC: "-00 30 00" },
    { RA: "", TELRA: "12:30:00", TELDEC: "-0:30" },
    hours,
    { RA: 12.5, OBJCTRA: "12 30 01", DEC: -0.5 },
  ]) {
    const { boresightRaDeg, boresightDecDeg } = infoOf(cards);
    assert.equal([boresightRaDeg, boresightDecDeg], [187.5, -0.5]);
  }
  // 3C 273.
  const precessed = infoOf({ RA: "12:26:33.25", DEC: "+02:19:43.3", EQUINOX: 1950 });
  assertNear(precessed.boresightRaDeg, 187.27792, 1e-3);
  assertNear(precessed.boresightDecDeg, 2.05239, 1e-3);
});

test("the hour angle and airmass come from the site, or from a header that contradicts it", () => {
  const nickel = { "DATE-BEG": "2019-09-24T05:43:39.05", EXPTIME: 120, RA: "19:41:18.00", DEC: "40:11:11.8" };
  const computed = infoOf({ ...nickel, SITELONG: "121 38 34 W", SITELAT: "+37:20:29", PRESSURE: 87_000 });
  // The telescope logged an hour angle of 02:08:22 and an airmass of 1.100.
  assertNear(computed.hourAngleDeg, 32.09, 0.35);
  assertNear(computed.airmass, 1.1, 0.003);
  assert.is(computed.pressureHpa, 870);
  const contradicted = infoOf({ ...nickel, SITELONG: 121.6, SITELAT: 37.3, AIRMASS: 1.1, HA: "-02:00:00" });
  assertNear(contradicted.hourAngleDeg, -29.749, 1e-3);
  assert.is(contradicted.airmass, 1.1);
});

test("filters' names give broad bands, and narrow bands keep theirs", () => {
  const bands = {
    r: [
      "r",
      "r'",
      "rp",
      "SR",
      "SDSS-r",
      "Sloan R",
      "sdssr",
      "HSC-R2",
      "ZTF_r",
      "r.MP9601",
      "r DECam SDSS c0002 6415.0 1480.0",
    ],
    R: ["R", "Rc", "Bessell R", "R_Harris", "R_SPECIAL", "BB#Rc/162_ESO844", "Cousins-R"],
    V: ["Johnson V", "BessellV", "V#641", "v_HIGH", "johnson v"],
    Ha: ["Ha"],
    H_alpha: ["H-alpha"],
    O_III: ["O III"],
    Red: ["Red"],
    Ks: ["Ks"],
  };
  for (const [band, filters] of Object.entries(bands))
    for (const filter of filters) assert.is(guessBand(filter), band, filter);
  assert.equal(readFilter(headerOf({ FILTER1: "Open", FILTER2: "V" })), { physicalFilter: "V", band: "V" });
  assert.is(readFilter(headerOf({ FILTER: 3 }, { bands: { 3: "V" } })).band, "V");
});

test("frame types come from keywords, then from names that can only be a calibration's", () => {
  const cases = [
    ["science", { IMAGETYP: "Light Frame", OBJECT: "Dark Shark" }, "dark-sky-site/dark_shark_001.fits"],
    ["science", { OBJECT: "zero point field", FRAME: 300, EXPTIME: 5 }, "n1/a.fits"],
    ["science", { OBJECT: "offset 2", EXPTIME: 60 }],
    ["bias", { IMAGETYP: "zero" }],
    ["bias", { OBSTYPE: "DARK", EXPTIME: 0 }],
    ["bias", { IMAGETYP: "DARKFLAT", EXPTIME: 2 }],
    ["dark", { FRAME: "Dark", EXPTIME: 60 }],
    ["dark", { EXPTIME: 60 }, "n1/Dark-60s-0001.fit"],
    ["flat", { OBSTYPE: "OBJECT", OBJECT: "domeflat Halpha", FILTER: "Halpha" }],
    ["flat", { IMAGETYP: "Light Frame" }, "Flats/img12.fits"],
    ["flat", { "ESO DPR TYPE": "FLAT,SKY" }],
    ["other", { OBSTYPE: "focus" }],
  ];
  for (const [type, cards, path = "n1/x.fits"] of cases)
    assert.is(readFrameType(headerOf(cards), path).type, type, JSON.stringify(cards));
  assert.is(readFrameType(headerOf({ OBJECT: "Panel 3" }, { frameTypes: { flat: "panel*" } }), "x.fits").type, "flat");
});

test("overrides beat values, values beat keywords, and named keywords beat the usual ones", () => {
  const cards = { GAIN: 1, G2: 2, CCDNUM: 4 };
  const gainWith = (instrument) => headerOf(cards, instrument).number("gain");
  const overrides = [
    { when: { ccdnum: "4" }, values: { gain: 4 } },
    { when: { CCDNUM: 5 }, values: { gain: 5 } },
  ];
  const instruments = [
    {},
    { keywords: { gain: "g2" } },
    { values: { gain: 3 } },
    { values: { gain: 3 }, overrides },
    { values: { gain: null } },
  ];
  assert.equal(instruments.map(gainWith), [1, 2, 3, 4, undefined]);
});

test("faults in an instrument file are named with their line", async () => {
  const faults = [
    ["values:\n  gian: 2", /cam.yaml:2/, /Did you mean "gain"/],
    ["description: x\nkeyword:\n  gain: G", /cam.yaml:2/, /Did you mean "keywords"/],
    ["gain: 2", /under "values:"/],
    ["keywords:\n  gain: 2", /goes under "values:"/],
    ["values:\n  gain: 1,8", /positive number/, /decimal mark/],
    ["values:\n  biasSection: [1:32,1:100]", /in quotes/],
    ["defects:\n  - { width: 2 }", /needs x, y or both/],
    ["overrides:\n  - values: { gain: 2 }", /needs "when"/],
    ["- a list", /key: value/],
  ];
  for (const [text, ...patterns] of faults)
    await assertRefused(async () => parseInstrument(await parseYaml(text, "cam.yaml")), ...patterns);
});

test.run();

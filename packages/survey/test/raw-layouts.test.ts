import { instrumentOf, MaskPlane, readRawFrame } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertNear } from "#test/near";
import { formatSection } from "../src/instrument/section.ts";
import { hdu, rawFile, readFrame, TAN } from "./raw-files.ts";

const layoutOf = ({ amplifiers }) =>
  amplifiers.map(({ data, overscan, place }) =>
    [data, overscan, place].map((box) => (box ? formatSection(box) : "-")).join(" "),
  );
const near = (actual, expected, tolerance = 1e-6) => assertNear(actual, expected, tolerance);

test("the data and overscan of one amplifier are found from whichever cards there are", () => {
  const cases = [
    [{}, "[1:30,1:10] - [1:30,1:10]"],
    [{ BIASSEC: "[25:30,1:10]", TRIMSEC: "[3:22,2:9]", DATASEC: "[1:30,1:10]" }, "[3:22,2:9] [25:30,1:10] [1:20,1:8]"],
    [{ BIASSEC: "[1:6,1:10]" }, "[7:30,1:10] [1:6,1:10] [1:24,1:10]"],
    [{ DATASEC: "[1:20,1:10]" }, "[1:20,1:10] [23:30,1:10] [1:20,1:10]"],
    [{ COVER: 8 }, "[1:22,1:10] [25:30,1:10] [1:22,1:10]"],
    [{ TRIMSEC: "[1:20,1:10]", BIASSEC: "[0:0,0:0]" }, "[1:20,1:10] - [1:20,1:10]"],
    [{ BIASSEC: "[33:40,1:10]", TRIMSEC: "[2:31,1:10]" }, "[1:30,1:10] - [1:30,1:10]"],
  ];
  for (const [cards, layout] of cases) assert.equal(layoutOf(readFrame([hdu(cards, 30)])), [layout]);
});

test("a section that the user gave must fit", () =>
  assertRefused(() => readFrame([hdu({})], { values: { biasSection: "[33:40,1:10]" } }), /outside the image/));

test("amplifiers that share an HDU are joined without their overscans", () => {
  const cards = {
    DATASECA: "[1:10,1:10]",
    BIASSECA: "[11:15,1:10]",
    DATASECB: "[21:30,1:10]",
    BIASSECB: "[16:20,1:10]",
  };
  const layout = ["[1:10,1:10] [11:15,1:10] [1:10,1:10]", "[21:30,1:10] [16:20,1:10] [11:20,1:10]"];
  const frame = readFrame([hdu({ ...cards, GAINA: 4, GAINB: 4.2, RDNOISE: 6 }, 30)]);
  assert.equal(layoutOf(frame), layout);
  assert.equal(
    frame.amplifiers.map(({ gain, readNoiseElectrons }) => [gain, readNoiseElectrons]),
    [
      [4, 6],
      [4.2, 6],
    ],
  );
  const values = { dataSection: [cards.DATASECA, cards.DATASECB], biasSection: [cards.BIASSECA, cards.BIASSECB] };
  assert.equal(layoutOf(readFrame([hdu({}, 30)], { values })), layout);
});

test("amplifiers in extensions are placed, flipped and unbinned by DETSEC, and the WCS follows", () => {
  const sections = { DATASEC: "[3:12,1:10]", BIASSEC: "[14:20,1:10]" };
  const flipped = hdu({ ...sections, ...TAN, DETSEC: "[40:21,1:20]", EXTNAME: "A1" });
  const frame = readFrame([{}, flipped, hdu({ ...sections, DETSEC: "[1:20,1:20]", EXTNAME: "A2" })]);
  assert.equal([frame.width, frame.height], [20, 10]);
  assert.equal(
    frame.amplifiers.map(({ place }) => [place.x0, place.flipX]),
    [
      [10, true],
      [0, false],
    ],
  );
  // The reference pixel is the eighth of its amplifier's ten columns, and so the detector's thirteenth.
  near(frame.info.wcs.pixelToSky(12, 4).ra, 150);
  assert.ok(frame.info.wcs.pixelToSky(13, 4).ra > 150);
});

test("extensions are separate detectors if they are numbered, unplaced, or have a gap on the sky", async () => {
  const filled = (cards, value) => hdu(cards, 20, 10, () => value);
  const cameras = [
    [7, filled({ CCDNUM: 3 }, 1), filled({ CCDNUM: 7 }, 2)],
    [
      2,
      filled({ EXTNAME: "ccd01", DETSEC: "[1:20,1:10]" }, 1),
      filled({ EXTNAME: "ccd02", DETSEC: "[21:40,1:10]" }, 2),
    ],
    [1, filled({ EXTNAME: "east" }, 1), filled({ EXTNAME: "west" }, 2)],
    [1, filled({ ...TAN, DETSEC: "[1:20,1:10]" }, 1), filled({ ...TAN, CRPIX1: -30, DETSEC: "[21:40,1:10]" }, 2)],
  ];
  for (const [id, ...hdus] of cameras) {
    const { width, amplifiers } = readFrame([{}, ...hdus], {}, id);
    assert.equal([width, amplifiers[0].pixels.image[0]], [20, 2]);
  }
  await assertRefused(() => readFrame([{}, ...cameras[0].slice(1)], {}, 0), /no detector 0; it has 3, 7/);
});

test("a mosaic of detectors with two amplifiers each is grouped by CCDNAME", () => {
  const amplifier = (ccd, side) =>
    hdu({ CCDNAME: `ccd${ccd}`, CCDSEC: side ? "[21:40,1:10]" : "[1:20,1:10]", GAIN: ccd + side / 10 });
  const frame = readFrame([{}, amplifier(1, 0), amplifier(1, 1), amplifier(2, 0), amplifier(2, 1)], {}, 2);
  assert.equal([frame.width, ...frame.amplifiers.map(({ gain }) => gain)], [40, 2, 2.1]);
});

test("masks and uncertainties are read from extensions and from other files", () => {
  const plane = (name, valueAt, cards = {}) => hdu({ EXTNAME: name, ...cards }, 20, 10, valueAt, Float32Array);
  const pixelsOf = (frame) => frame.amplifiers[0].pixels;
  for (const [name, value] of [
    ["ERR", 2],
    ["VARIANCE", 4],
    ["WHT", 0.25],
  ]) {
    const { variance, mask } = pixelsOf(
      readFrame([{}, hdu({ EXTNAME: "SCI" }), plane(name, () => value), plane("DQ", (x) => (x === 1 ? 16 : 0))]),
    );
    assert.equal([variance[0], mask[0], mask[1]], [4, 0, MaskPlane.BAD]);
  }
  const rawMask = rawFile(plane("MASK", (x) => x, { MP_INTRP: 0, MP_SAT: 1, MP_DETECTED: 2 }));
  const maskWith = (instrument) => [
    ...pixelsOf(readRawFrame({ raw: rawFile(hdu({})), rawMask }, instrumentOf(instrument))).mask.slice(1, 5),
  ];
  assert.equal(maskWith({}), [MaskPlane.INTRP, MaskPlane.SAT, MaskPlane.INTRP | MaskPlane.SAT, 0]);
  assert.equal(maskWith({ maskBits: { CR: 4 } }), [0, 0, 0, MaskPlane.CR]);
});

test("the WCS follows the trim, and without one the pointing and optics make one", () => {
  near(readFrame([hdu({ ...TAN, TRIMSEC: "[4:20,3:10]" })]).info.wcs.pixelToSky(6, 2).dec, 2);
  const { wcs, metadata } = readFrame([
    hdu({ OBJCTRA: "10 00 00", OBJCTDEC: "+02 00 00", XPIXSZ: 9, FOCALLEN: 2062.65 }),
  ]).info;
  near(wcs.pixelScaleArcsec(), 0.9);
  near(wcs.pixelToSky(9.5, 4.5).ra, 150);
  assert.is(metadata.wcsOrigin, "pointing");
});

test("an unsupported projection is refused by name, unless the user says where to start", async () => {
  const zpn = hdu({ ...TAN, CTYPE1: "RA---ZPN", CTYPE2: "DEC--ZPN", RA: 150, DEC: 2 });
  await assertRefused(() => readFrame([zpn]), /ZPN/, /projection: TAN/, /pixelScale/);
  near(readFrame([zpn], { values: { projection: "tan" } }).info.wcs.pixelScaleArcsec(), 0.36);
  near(readFrame([hdu({ ...TAN, CTYPE1: undefined, CTYPE2: undefined })]).info.wcs.pixelToSky(9, 4).ra, 150);
  near(readFrame([zpn], { values: { pixelScale: 0.3 } }).info.wcs.pixelScaleArcsec(), 0.3);
});

test("zero points, earlier reductions and camera settings are recognised", () => {
  near(readFrame([hdu({ MAGZPT: 25, EXPTIME: 100 })]).info.photoCalib.zeroPoint, 30);
  near(readFrame([hdu({ MAGZERO: 28, MAGZPT: 25, EXPTIME: 100 })]).info.photoCalib.zeroPoint, 28);
  assert.is(readFrame([hdu({ MAGZERO: 0 })]).info.photoCalib, undefined);
  assert.equal(readFrame([hdu({ CALSTAT: "BD", FLATCOR: false })]).applied, ["bias", "dark"]);
  assert.equal(
    [{ GAIN: 139 }, { GAIN: 10, EGAIN: 0.8 }, { GAIN: 2, BUNIT: "electron" }].map(
      (cards) => readFrame([hdu(cards)]).amplifiers[0].gain,
    ),
    [undefined, 0.8, 1],
  );
});

test("the gain is for the pixels' own unit, and a camera's dial is none", () => {
  const cases = [
    [2, { BUNIT: "ADU" }],
    [60, { BUNIT: "counts/s" }],
    [30, { BUNIT: "electron s-1" }],
    [1, { BUNIT: "e-" }],
    [undefined, { BUNIT: "nanomaggy" }],
    [undefined, { BUNIT: "MJy/sr" }],
    [undefined, { OFFSET: 50 }],
    [0.25, { OFFSET: 50, EGAIN: 0.25 }],
  ];
  for (const [gain, cards] of cases) {
    assert.is(readFrame([hdu({ GAIN: 2, EXPTIME: 30, ...cards })]).amplifiers[0].gain, gain, JSON.stringify(cards));
  }
});

test("Pan-STARRS's asinh pixels are made linear", () => {
  const frame = readFrame([hdu({ BSOFTEN: 20, BOFFSET: 3 }, 20, 10, () => 2.5, Float32Array)]);
  assert.is(Math.round(frame.amplifiers[0].pixels.image[0]), 3 + 20 * (10 - 0.1));
});

test("a placeholder WCS gives way to the pointing", () => {
  for (const placeholder of [
    { CRVAL1: 0, CRVAL2: 0 },
    { CD1_1: 1, CD2_2: 1 },
  ]) {
    const { info } = readFrame([hdu({ ...TAN, ...placeholder, RA: 150, DEC: 2, SECPIX: 0.5 })]);
    assert.equal([info.metadata.wcsOrigin, info.wcs.definition.crval], ["pointing", [150, 2]]);
  }
});

test("a focal length may be in metres", () => {
  for (const FOCALLEN of [1031.325, 1.031325]) {
    const { wcs } = readFrame([hdu({ RA: 150, DEC: 2, XPIXSZ: 5, FOCALLEN })]).info;
    assert.is(wcs.pixelScaleArcsec().toFixed(4), "1.0000");
  }
});

test.run();

import { readFileSync } from "node:fs";
import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertNear } from "#test/near";
import { dataPath, hasData, hasPython, needing } from "#test/needs";
import { askPython } from "#test/python";
import { hasCelestialWcs, precess, separationArcsec, Wcs } from "../src/index.ts";
import { AWKWARD_PLACES } from "./support.ts";

const TAN = { CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRVAL1: 150, CRVAL2: 2, CRPIX1: 1000.5, CRPIX2: 900 };
const CD = { CD1_1: -1e-4, CD1_2: 2e-5, CD2_1: 2.1e-5, CD2_2: 1.1e-4 };
const ctypes = (code) => ({ CTYPE1: `RA---${code}`, CTYPE2: `DEC--${code}` });

function sampleHeaders() {
  const random = new Random(1);
  const pv = {};
  for (let k = 0; k < 40; k++) for (const axis of [1, 2]) pv[`PV${axis}_${k}`] = random.normal(k === 1 ? 1 : 0, 0.01);
  const sip = { A_ORDER: 3, B_ORDER: 3, A_2_0: 2e-6, A_1_2: -1e-9, B_1_1: 3e-6, B_0_3: 2e-9 };
  const forms = [
    CD,
    { ...CD, LONPOLE: 140 },
    { CDELT1: -1e-4, CDELT2: 1.2e-4, CROTA2: 33 },
    { CDELT1: -0.4, CDELT2: 0.5, PC1_1: 0.9, PC1_2: 0.3, PC2_1: -0.3, PC2_2: 0.8 },
    { ...CD, CTYPE1: "DEC--TAN", CTYPE2: "RA---TAN" },
    { CDELT1: -1e-4, CDELT2: 1.2e-4, CROTA1: 20, CTYPE1: "DEC--TAN", CTYPE2: "RA---TAN" },
    { ...CD, ...ctypes("TAN-SIP"), ...sip },
    { ...CD, ...ctypes("TPV"), ...pv },
    { ...CD, ...ctypes("SIN") },
    { ...CD, ...ctypes("SIN"), PV2_1: 0.2, PV2_2: -0.5 },
  ];
  return AWKWARD_PLACES.flatMap(({ ra, dec }) =>
    forms.map((form) => {
      const perDegree = "PC1_1" in form ? 3600 : 1;
      const units = perDegree === 1 ? {} : { CUNIT1: "arcsec", CUNIT2: "arcsec" };
      const [CRVAL1, CRVAL2] = (form.CTYPE1 === "DEC--TAN" ? [dec, ra] : [ra, dec]).map((angle) => angle * perDegree);
      return { ...TAN, ...form, ...units, CRVAL1, CRVAL2 };
    }),
  );
}

const PIXELS = [
  [0, 0],
  [1999, 17.5],
  [640.25, 1800],
];

needing(
  test,
  hasPython("astropy"),
  "astropy",
)("astropy agrees on the headers we read and those we write", () => {
  const headers = sampleHeaders();
  const wcses = headers.map((header) => Wcs.fromHeader(header));
  const expected = askPython(
    `from astropy.wcs import WCS; from astropy.io import fits
wcses = [WCS(fits.Header(header)) for header in given["headers"]]
answer = [w.all_pix2world(given["pixels"], 0)[:, [w.wcs.lng, w.wcs.lat]].tolist() for w in wcses]`,
    { headers: [...headers, ...wcses.map((wcs) => wcs.toHeader())], pixels: PIXELS },
  );
  for (const [i, positions] of expected.entries()) {
    for (const [p, [ra, dec]] of positions.entries()) {
      const miss = separationArcsec(wcses[i % wcses.length].pixelToSky(...PIXELS[p]), { ra, dec });
      assert.ok(miss < 1e-5, `${miss} arcsec for case ${i}: ${JSON.stringify(headers[i % wcses.length])}`);
    }
  }
});

test("skyToPixel inverts pixelToSky, and JSON and header cards lose nothing", () => {
  for (const header of sampleHeaders()) {
    const wcs = Wcs.fromHeader(header);
    const copies = [new Wcs(JSON.parse(JSON.stringify(wcs))), Wcs.fromHeader(new Map(Object.entries(wcs.toHeader())))];
    for (const [x, y] of PIXELS) {
      const { ra, dec } = wcs.pixelToSky(x, y);
      const back = wcs.skyToPixel(ra, dec);
      assert.ok(Math.hypot(back.x - x, back.y - y) < 1e-6);
      for (const copy of copies) assert.equal(copy.pixelToSky(x, y), { ra, dec });
      assert.ok(wcs.footprint({ width: 2000, height: 1801 }).contains({ ra, dec }));
    }
    const { ra, dec } = wcs.pixelToSky(0, 0);
    assert.ok(Number.isNaN(wcs.skyToPixel(ra + 180, -dec).x));
  }
});

needing(
  test,
  hasData("fits-formats") && hasPython("astropy"),
  "fits-formats and astropy",
)("real headers give the expected positions to 1 mas", () => {
  const { files } = JSON.parse(readFileSync(dataPath("fits-formats/expected.json"), "utf8"));
  const hdus = Object.entries(files).flatMap(([name, list]) =>
    list.filter((hdu) => hdu.wcs).map((hdu) => ({ ...hdu, path: dataPath("fits-formats", name) })),
  );
  const headers = askPython(
    `from astropy.io import fits
answer = [{k: v for k, v in fits.getheader(h["path"], h["index"]).items() if isinstance(v, (str, int, float))} for h in given]`,
    hdus,
  );
  assert.ok(hdus.length > 10);
  for (const [i, { wcs, path }] of hdus.entries()) {
    for (const [x, y, ra, dec] of wcs.pixelToSky) {
      assert.ok(separationArcsec(Wcs.fromHeader(headers[i]).pixelToSky(x, y), { ra, dec }) < 1e-3, path);
    }
  }
});

test("SCAMP's TAN with PV terms is TPV", () => {
  const header = { ...TAN, ...CD, PV1_1: 1.01, PV1_7: 0.1, PV2_1: 0.99, PV2_4: 0.02 };
  assert.equal(Wcs.fromHeader(header).toJSON(), Wcs.fromHeader({ ...header, ...ctypes("TPV") }).toJSON());
});

test("a pointing gives its scale, rotation and parity", () => {
  const pointing = { center: { ra: 10, dec: 80 }, pixel: { x: 5, y: 6 }, pixelScaleArcsec: 0.4 };
  const cases = [
    [{}, [-0.4, 0, 0, 0.4]],
    [{ rotationDeg: 90 }, [0, 0.4, 0.4, 0]],
    [{ mirrored: true }, [0.4, 0, 0, 0.4]],
  ];
  for (const [options, jacobian] of cases) {
    const wcs = Wcs.fromPointing({ ...pointing, ...options });
    for (const [i, element] of wcs.jacobianArcsec(5, 6).entries()) assertNear(element, jacobian[i], 1e-8);
    assertNear(wcs.pixelScaleArcsec(), 0.4, 1e-8);
    assert.equal(wcs.shifted(-5, 2).pixelToSky(0, 8), wcs.pixelToSky(5, 6));
    assert.throws(() => wcs.definition.crpix.fill(0));
  }
});

test("another equinox is precessed over the whole frame", () => {
  const wcs = Wcs.fromHeader({ ...TAN, ...CD, CRVAL1: 90, CRVAL2: 80, EQUINOX: "B1950" });
  for (const [x, y] of PIXELS) {
    assert.ok(separationArcsec(wcs.toJ2000().pixelToSky(x, y), precess(wcs.pixelToSky(x, y), 1950, 2000)) < 1e-6);
  }
});

test("what cannot be read is refused by name", async () => {
  const refusals = [
    [ctypes("ZPN"), "ZPN projection"],
    [{ CTYPE1: "GLON-TAN", CTYPE2: "GLAT-TAN" }, "GLON-TAN"],
    [{ CPDIS1: "Lookup" }, "CPDIS1"],
    [{ CUNIT1: "pixel" }, "CUNIT1"],
    [{ CRVAL1: "12:30:00" }, "CRVAL1"],
    [{ CRPIX2: undefined }, "no CRPIX2"],
    [{ CRVAL2: 95 }, "Dec is 95"],
    [{ CD1_1: 0, CD1_2: 0 }, "singular"],
    [{ ...ctypes("TAN-SIP"), A_ORDER: 1e9 }, "limit"],
  ];
  for (const [cards, message] of refusals) {
    assert.ok(hasCelestialWcs({ ...TAN, ...cards }));
    await assertRefused(() => Wcs.fromHeader({ ...TAN, ...CD, ...cards }), message);
  }
  assert.not(hasCelestialWcs({ CTYPE1: "LINEAR", CTYPE2: "LINEAR" }));
});

test.run();

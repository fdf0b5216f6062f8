import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { Random, writeFileAtomic } from "@skyloom/base";
import { Wcs } from "@skyloom/sky";
import {
  Background,
  ChebyshevField,
  Exposure,
  exposureStorage,
  MaskPlane,
  PhotoCalib,
  TabulatedPsf,
} from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { hasCommand, hasPython, needing, PYTHON } from "#test/needs";
import { scratchFolder } from "#test/scratch";

const random = new Random(3);
const bbox = { x0: 100, y0: -20, width: 37, height: 23 };
const plane = () => Float32Array.from({ length: 37 * 23 }, () => random.normal(0, 100));
const exposure = new Exposure({
  ...bbox,
  image: plane(),
  variance: plane().map(Math.abs),
  mask: Uint16Array.from({ length: 37 * 23 }, () => random.integer(2 ** 16)),
  wcs: Wcs.fromPointing({
    center: { ra: 359.999, dec: -40 },
    pixel: { x: 90, y: 3 },
    pixelScaleArcsec: 0.5,
    rotationDeg: 30,
  }),
  psf: TabulatedPsf.gaussian(2),
  background: new Background({ xs: [110], ys: [0], values: [250] }),
  apCorr: { base_PsfFlux: new ChebyshevField(bbox, [[1.02]]) },
  photoCalib: PhotoCalib.fromZeroPoint(27.5, 0.01),
  visitInfo: { id: 7, mjdTai: 58849.5, exposureTimeSec: 30, object: "Pléiades 'core' \n END", airmass: 1.2 },
  band: "r",
  physicalFilter: "r′ wide",
  metadata: { inputs: [{ visit: 1 }] },
});

function stored(value: Exposure) {
  const path = join(scratchFolder(), "calexp.fits");
  writeFileAtomic(path, exposureStorage.write(value));
  return path;
}
const path = stored(exposure);
const component = (name, file = path) => exposureStorage.components[name].read(file, {});

test("an exposure comes back whole, and writes the same bytes again", () => {
  const read = exposureStorage.read(path, {});
  for (const part of [
    "bbox",
    "image",
    "variance",
    "mask",
    "visitInfo",
    "metadata",
    "band",
    "physicalFilter",
    "apCorr",
  ]) {
    assert.equal(read[part], exposure[part], part);
  }
  const bytes = (value) => Buffer.concat([...exposureStorage.write(value)]);
  assert.ok(bytes(read).equals(bytes(exposure)));
});

test("components are read on their own", async () => {
  assert.equal(component("wcs").pixelToSky(110, 0), exposure.wcs.pixelToSky(110, 0));
  assert.equal(component("photoCalib"), exposure.photoCalib);
  assert.equal(component("bbox"), bbox);
  assert.is(component("visitInfo").airmass, 1.2);
  const { psfSigmaPx, psfFwhmArcsec, skyLevel } = component("summary");
  assert.ok(Math.abs(psfSigmaPx - 2) < 0.03 && Math.abs(psfFwhmArcsec - component("psf").fwhmPx / 2) < 1e-6);
  assert.is(skyLevel, 250);
  await assertRefused(() => component("psf", stored(new Exposure(bbox))), /has no psf/);
});

test("a cut-out keeps its coordinates, and must lie inside", async () => {
  const box = { x0: 105, y0: -10, width: 6, height: 4 };
  for (const given of [box, "105,-10,6,4"]) {
    const cutout = exposureStorage.read(path, { bbox: given });
    assert.equal(cutout.bbox, box);
    assert.is(cutout.image[6 + 2], exposure.image[11 * 37 + 7]);
    assert.equal(cutout.mask, exposure.cutout(box).mask);
  }
  await assertRefused(() => exposureStorage.read(path, { bbox: { ...box, x0: 99 } }), /not inside/);
  await assertRefused(() => exposureStorage.read(path, { bbox: "1,2" }), /whole numbers/);
});

needing(
  test,
  hasPython("astropy") && hasCommand("fitsverify"),
  "astropy and fitsverify",
)("other programs read it", () => {
  const script = `import sys, json
from astropy.io import fits
from astropy.wcs import WCS
f = fits.open(sys.argv[1])
sky = WCS(f["IMAGE"].header).all_pix2world([[3, 4]], 0)[0]
print(json.dumps([*sky, float(f["VARIANCE"].data[4, 3]), f["MASK"].header["MP_CR"], f[0].header["DATE-OBS"], json.loads(f["INFO"].data["json"].tobytes())["visitInfo"]["id"]]))`;
  const [ra, dec, variance, bit, date, id] = JSON.parse(spawnSync(PYTHON, ["-c", script, path]).stdout);
  const ours = exposure.wcs.pixelToSky(103, -16);
  assert.ok(Math.hypot(ra - ours.ra, dec - ours.dec) * 3.6e6 < 0.01);
  assert.equal([variance, 2 ** bit, date, id], [exposure.variance[4 * 37 + 3], MaskPlane.CR, "2020-01-01T11:59:08", 7]);
  assert.match(String(spawnSync("fitsverify", ["-q", path]).stdout), "verification OK");
});

test.run();

import { readdirSync } from "node:fs";
import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { dataPath, hasData, hasPython, needing } from "#test/needs";
import { askPython } from "#test/python";
import {
  Circle,
  healpixCenter,
  healpixIndex,
  htmCover,
  htmDepth,
  htmIndex,
  htmTrixel,
  separationArcsec,
} from "../src/index.ts";
import { AWKWARD_PLACES, anywhere } from "./support.ts";

test("a point lies in its trixel at every depth", () => {
  const random = new Random(1);
  for (const point of [...AWKWARD_PLACES, ...Array.from({ length: 300 }, () => anywhere(random))]) {
    for (const depth of [0, 7, 20, 24]) {
      const id = htmIndex(point, depth);
      assert.is(htmDepth(id), depth);
      assert.ok(htmTrixel(id).contains(point));
    }
  }
});

test("a cover is exactly the trixels that overlap", () => {
  const all = Array.from({ length: 8 * 4 ** 4 }, (_, i) => 8 * 4 ** 4 + i);
  for (const center of AWKWARD_PLACES) {
    const circle = new Circle(center, 7);
    assert.equal(
      htmCover(circle, 4),
      all.filter((id) => htmTrixel(id).overlaps(circle)),
    );
  }
});

test("bad ids, depths and positions are refused", async () => {
  await assertRefused(() => htmTrixel(16), "not an HTM id");
  await assertRefused(() => htmIndex({ ra: 0, dec: 0 }, 25), "depth");
  await assertRefused(() => htmIndex({ ra: Number.NaN, dec: 0 }, 7), "not on the sky");
  await assertRefused(() => healpixIndex({ ra: 0, dec: 0 }, 100), "power of two");
});

needing(
  test,
  hasData("lsst-photocal-cfht") && hasData("sdss-stripe82") && hasPython("astropy"),
  "Rubin's shards and astropy",
)("every star of a Rubin shard has the shard's id", () => {
  const folders = [dataPath("lsst-photocal-cfht/refcat-htm8"), dataPath("sdss-stripe82/refcat-htm7")];
  const paths = folders.flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`));
  const shards = paths.filter((path) => /\d\.fits$/.test(path));
  const stars = askPython(
    `from astropy.io import fits; import numpy as np
answer = [np.degrees([t["coord_ra"], t["coord_dec"]]).T.tolist() for t in map(fits.getdata, given)]`,
    shards,
  );
  assert.is(shards.length, 19);
  for (const [i, path] of shards.entries()) {
    const id = Number(/(\d+)\.fits$/.exec(path)[1]);
    assert.equal([...new Set(stars[i].map(([ra, dec]) => htmIndex({ ra, dec }, htmDepth(id))))], [id]);
  }
});

needing(
  test,
  hasPython("healpy"),
  "healpy",
)("HEALPix agrees with healpy", () => {
  const random = new Random(2);
  const points = [...AWKWARD_PLACES.slice(2), ...Array.from({ length: 2000 }, () => anywhere(random))];
  const nsides = [1, 8, 4096, 2 ** 24];
  const expected = askPython(
    `import healpy as hp
ra, dec = zip(*[(p["ra"], p["dec"]) for p in given["points"]])
answer = []
for nside in given["nsides"]:
    pixels = hp.ang2pix(nside, ra, dec, nest=True, lonlat=True)
    answer.append([a.tolist() for a in (pixels, *hp.pix2ang(nside, pixels, nest=True, lonlat=True))])`,
    { points, nsides },
  );
  for (const [n, nside] of nsides.entries()) {
    const [pixels, ra, dec] = expected[n];
    assert.equal(
      points.map((point) => healpixIndex(point, nside)),
      pixels,
    );
    for (const [i, pixel] of pixels.entries()) {
      assert.ok(separationArcsec(healpixCenter(pixel, nside), { ra: ra[i], dec: dec[i] }) < 1e-6);
    }
  }
});

test.run();

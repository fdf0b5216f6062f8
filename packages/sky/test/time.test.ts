import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertNear } from "#test/near";
import { hasPython, needing } from "#test/needs";
import { askPython } from "#test/python";
import {
  airmassAt,
  applyProperMotion,
  hourAngleDeg,
  isoToTaiNs,
  mjdToTaiNs,
  precess,
  separationArcsec,
  taiNsToIso,
  taiNsToMjd,
} from "../src/index.ts";
import { anywhere } from "./support.ts";

const withAstropy = needing(test, hasPython("astropy"), "astropy");

test("a leap second is a second like any other", async () => {
  const times = ["2016-12-31T23:59:59.5", "2016-12-31T23:59:60.5", "2017-01-01T00:00:00.5"];
  const instants = times.map((time) => isoToTaiNs(time));
  assert.equal([instants[1] - instants[0], instants[2] - instants[1]], [10n ** 9n, 10n ** 9n]);
  assert.equal(
    instants.map((instant) => taiNsToIso(instant)),
    times,
  );
  assert.is(taiNsToIso(instants[2], "tai"), "2017-01-01T00:00:37.5");
  await assertRefused(() => isoToTaiNs("2018-12-31T23:59:60"), "no leap second");
});

test("the spellings of one instant agree, and impossible ones are refused", async () => {
  const instant = isoToTaiNs("2020-03-01T01:30:00");
  for (const text of ["2020-03-01 01:30", "2020/3/1 1:30:00.000Z", "2020-02-29T20:30:00-05:00"]) {
    assert.is(isoToTaiNs(text), instant);
  }
  for (const text of ["2015-13-45", "2021-02-29", "2020-01-01T24:00", "01/02/2020", ""]) {
    await assertRefused(() => isoToTaiNs(text), "is not a time");
  }
  await assertRefused(() => mjdToTaiNs(""), "Julian date");
});

test("ISO text and decimal MJDs are exact to the nanosecond", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 2000; trial++) {
    const instant = BigInt(Math.floor(random.uniform(-1e9, 3e9))) * 10n ** 9n + BigInt(random.integer(1e9));
    for (const scale of ["utc", "tai", "tt"] as const)
      assert.is(isoToTaiNs(taiNsToIso(instant, scale), scale), instant);
  }
  assert.is(mjdToTaiNs("57100.1"), isoToTaiNs("2015-03-19T02:24:00", "tai"));
  assert.is(mjdToTaiNs(40587), 0n);
});

withAstropy("UTC, TAI and MJD agree with astropy on every month since 1960", () => {
  const times = ["2016-12-31T12:00:00", "2015-06-30T23:59:60.25"];
  for (let year = 1960; year < 2024; year++) {
    for (let month = 1; month <= 12; month++) times.push(`${year}-${String(month).padStart(2, "0")}-01T06:00:00.125`);
  }
  const { tai, mjd } = askPython(
    `from astropy.time import Time; from astropy.utils import iers; iers.conf.auto_download = False
t = Time(given, scale="utc", precision=9)
answer = {"tai": t.tai.isot.tolist(), "mjd": t.mjd.tolist()}`,
    times,
  );
  for (const [i, time] of times.entries()) {
    assertNear(Number(isoToTaiNs(time) - isoToTaiNs(tai[i], "tai")), 0, 1, time);
    assertNear(taiNsToMjd(isoToTaiNs(time), "utc"), mjd[i], 1e-10, time);
  }
});

withAstropy("hour angle, airmass, precession and proper motion agree with ERFA", () => {
  const random = new Random(2);
  const site = { latitudeDeg: -30.17, longitudeDeg: -70.8 };
  const cases = Array.from({ length: 200 }, () => ({ ...anywhere(random), mjd: random.uniform(50000, 60000) }));
  const expected = askPython(
    `import erfa, numpy as np
answer = []
for c in given:
    ra, dec, mas = np.radians(c["ra"]), np.radians(c["dec"]), np.radians(1 / 3.6e6)
    _, zenith, hour, *_ = erfa.atco13(ra, dec, 0, 0, 0, 0, 2400000.5, c["mjd"], 0, *np.radians([-70.8, -30.17]), 0, 0, 0, 0, 0, 0, 1)
    moved = erfa.pmpx(ra, dec, 900 * mas / np.cos(dec), -400 * mas, 0, 0, 25, [0, 0, 0])
    answer.append({"hour": np.degrees(hour), "cos": np.cos(zenith), "moved": np.degrees(erfa.c2s(moved)).tolist(),
                   "fromB1950": np.degrees(erfa.fk45z(ra, dec, 1950)).tolist()})`,
    cases,
  );
  for (const [i, star] of cases.entries()) {
    const { hour, cos, moved, fromB1950 } = expected[i];
    if (Math.abs(star.dec) < 70) assertNear(hourAngleDeg(star, star.mjd, site.longitudeDeg), hour, 0.03);
    if (cos > 0.5) assertNear(airmassAt(star, star.mjd, site) * cos, 0.998, 0.0025);
    if (cos < -0.01) assert.ok(Number.isNaN(airmassAt(star, star.mjd, site)));
    assert.ok(separationArcsec(applyProperMotion(star, 900, -400, 25), { ra: moved[0], dec: moved[1] }) < 1e-5);
    assert.ok(separationArcsec(precess(star, 1950, 2000), { ra: fromB1950[0], dec: fromB1950[1] }) < 2);
  }
});

test("airmass is 1 at the zenith, and a star with no known motion stays put", () => {
  assertNear(airmassAt({ ra: 0, dec: 90 }, 51_544.5, { latitudeDeg: 90, longitudeDeg: 0 }), 1, 1e-6);
  assert.equal(applyProperMotion({ ra: 1, dec: 2 }, Number.NaN, 5, 10), { ra: 1, dec: 2 });
});

test.run();

import { Random, silentLogger } from "@skyloom/base";
import { interpolateLinear } from "@skyloom/numeric";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { transmissionOf } from "../src/atmosphere/atmosphere.ts";
import { atmosphereFromRow, readAtmosphereFile } from "../src/atmosphere/atmosphere-file.ts";
import { builtInAtmosphere } from "../src/atmosphere/built-in-atmosphere.ts";
import { namedSite, siteAtElevation, siteAtPressure } from "../src/atmosphere/sites.ts";
import { approximateCurves } from "../src/lut/approximate-curves.ts";
import { FilterResponse } from "../src/lut/filter-response.ts";
import { makeLookUpTable } from "../src/lut/make-look-up-table.ts";
import { measuredCurves, readThroughputFile } from "../src/lut/throughput-file.ts";

const withData = needing(test, hasData("survey-small"), "SKYLOOM_TEST_DATA");
const tabulated = () => atmosphereFromRow(readAtmosphereFile(dataPath("survey-small", "atmosphere.fits")));

function randomSky({ standardWeather }, random) {
  const weather = {
    pressureHpa: standardWeather.pressureHpa * random.uniform(0.97, 1.03),
    pwvMm: Math.exp(random.uniform(Math.log(0.5), Math.log(15))),
    ozoneDobson: random.uniform(220, 350),
    tau: random.uniform(0.005, 0.25),
    alpha: random.uniform(0.2, 2),
  };
  return { weather, secZenith: random.uniform(1, 2.5) };
}

/** The worst errors of the table against direct integration, in mag: for I0, and for I1 on a star of index 3. */
function worstErrors(atmosphere, filters) {
  const lut = makeLookUpTable(atmosphere, filters);
  const wavelengths = atmosphere.wavelengthsAngstrom;
  const random = new Random(7);
  const errors = { i0: 0, i1: 0 };
  for (let trial = 0; trial < 60; trial++) {
    const { weather, secZenith } = randomSky(atmosphere, random);
    const transmission = transmissionOf(atmosphere, weather, secZenith);
    for (const [k, filter] of lut.filters.entries()) {
      const slot = random.integer(filters[k].throughputs.length);
      const centre = lut.passbands.find(({ band }) => band === filter.band).wavelengthAngstrom;
      const photons = wavelengths.map((at, i) => (5 * transmission[i] * curveAt(filters[k], slot, at)) / at);
      const i0 = photons.reduce((sum, value) => sum + value);
      const i1 = photons.reduce((sum, value, i) => sum + value * (wavelengths[i] - centre), 0);
      const response = new FilterResponse(filter, lut.aerosolPivotAngstrom).setSky(weather, secZenith);
      const throughput = filter.detectors[filters[k].detectors?.[slot]] ?? filter.mean;
      errors.i0 = Math.max(errors.i0, Math.abs(response.lossMag(throughput) + 2.5 * Math.log10(i0)));
      errors.i1 = Math.max(errors.i1, (1.0857 * 3 * Math.abs(response.shiftAngstrom(throughput) - i1 / i0)) / centre);
    }
  }
  return errors;
}

function curveAt({ wavelengthsAngstrom: known, throughputs }, slot, wavelength) {
  const isOutside = wavelength < known[0] || wavelength > known[known.length - 1];
  return isOutside ? 0 : interpolateLinear(known, throughputs[slot], wavelength);
}

test("is within 0.1 mmag of direct integration, with the built-in atmosphere", () => {
  const errors = worstErrors(
    builtInAtmosphere(namedSite("blanco")),
    [..."ugrizy"].map((band) => approximateCurves(band, band)),
  );
  assertBelow(errors.i0, 1e-4);
  assertBelow(errors.i1, 1e-4);
});

withData("is within 0.1 mmag with MODTRAN's lines, for each detector", async () => {
  const camera = { filters: [..."griz"], detectors: [1, 2, 3, 4, 5, 6, 7, 8, 9], firstDetector: 1 };
  const throughputs = await readThroughputFile(dataPath("survey-small", "sim_throughputs.fits"), camera, silentLogger);
  const filters = [
    ...camera.filters.map((band) => measuredCurves(throughputs, band, band)),
    approximateCurves("u", "u"),
    approximateCurves("y", "y"),
  ];
  const errors = worstErrors(tabulated(), filters);
  assertBelow(errors.i0, 1e-4);
  assertBelow(errors.i1, 1e-4);
});

withData("the built-in atmosphere's extinction is close to MODTRAN's at the same site", () => {
  const filters = [..."ugriz"].map((band) => approximateCurves(band, band));
  const extinctions = [tabulated(), builtInAtmosphere(namedSite("rubin"))].map((atmosphere) => {
    const lut = makeLookUpTable(atmosphere, filters);
    const lossAt = (filter, secZenith) =>
      new FilterResponse(filter, lut.aerosolPivotAngstrom).setSky(lut.standardWeather, secZenith).lossMag(filter.mean);
    return lut.filters.map((filter) => lossAt(filter, 2) - lossAt(filter, 1));
  });
  for (const [k, { name }] of filters.entries()) assertNear(extinctions[1][k], extinctions[0][k], 0.012, name);
});

test("derivatives match differences", () => {
  const lut = makeLookUpTable(builtInAtmosphere(namedSite("rubin")), [approximateCurves("r", "r")]);
  const [filter] = lut.filters;
  const response = new FilterResponse(filter, lut.aerosolPivotAngstrom);
  const weather = lut.standardWeather;
  const lossWith = (change) => response.setSky({ ...weather, ...change }, 1.5).lossMag(filter.mean);
  const [loss, derivatives, step] = [lossWith({}), response.derivatives(filter.mean), 1e-5];
  assertNear(derivatives.lnTau, (lossWith({ tau: weather.tau * (1 + step) }) - loss) / step, 1e-5);
  assertNear(derivatives.alpha, (lossWith({ alpha: weather.alpha + step }) - loss) / step, 1e-5);
  assertNear(derivatives.lnPwv, (lossWith({ pwvMm: weather.pwvMm * (1 + step) }) - loss) / step, 1e-5);
  assertNear(derivatives.lnOzone, (lossWith({ ozoneDobson: weather.ozoneDobson * (1 + step) }) - loss) / step, 1e-5);
});

test("a site's pressure follows the standard atmosphere", () => {
  assertNear(siteAtElevation(2000).pressureHpa, 794.95, 0.1);
  assertNear(namedSite("subaru").pressureHpa, 605.5, 1);
  assertNear(siteAtPressure(700).pressureHpa, 700, 1e-6);
});

test("throughputs are read in nm and per cent, in either order", async () => {
  const folder = scratchFolder({
    "a.csv": "LAMBDA,V\n5000,0\n5500,0.8\n6000,0\n",
    "b.csv": "wavelength;V\n600;0\n550;80,0\n500;0\n",
  });
  for (const name of ["a.csv", "b.csv"]) {
    const throughputs = await readThroughputFile(
      `${folder}/${name}`,
      { filters: ["B", "V"], detectors: [0] },
      silentLogger,
    );
    const {
      wavelengthsAngstrom,
      throughputs: [curve],
    } = measuredCurves(throughputs, "V", "V");
    assert.equal(
      [[...wavelengthsAngstrom], [...curve]],
      [
        [5000, 5500, 6000],
        [0, 0.8, 0],
      ],
    );
    assert.is(measuredCurves(throughputs, "B", "B"), undefined);
  }
});

test("refuses a curve beyond the atmosphere, and a standard filter of another band", async () => {
  const atmosphere = builtInAtmosphere(namedSite("rubin"));
  const infrared = { ...approximateCurves("J", "J"), wavelengthsAngstrom: [10_500, 11_500, 13_000, 14_000] };
  await assertRefused(() => makeLookUpTable(atmosphere, [infrared]), '"J"', "3000 to 11000");
  await assertRefused(
    () => makeLookUpTable(atmosphere, [approximateCurves("r2", "r")], { r: "i" }),
    "not a filter of band r",
    "r2",
  );
});

test.run();

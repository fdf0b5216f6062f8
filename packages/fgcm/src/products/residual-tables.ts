import { groupBy } from "@skyloom/base";
import { madSigma, mean, median, quantile } from "@skyloom/numeric";
import { healpixCenter, healpixIndex } from "@skyloom/sky";
import { Table } from "@skyloom/table";
import type { SurveyFit } from "../fit/survey-fit.ts";
import type { Band } from "../fit/survey-layout.ts";
import { indicesTo } from "../grouping.ts";
import { VISIT_FIELDS } from "../stars/catalogs.ts";

interface Residual {
  readonly starMag: number;
  /** Enlarged for the observation's own share in its star's mean. */
  readonly value: number;
  readonly statedError: number;
}

const MAG_BIN = 0.5;
const MIN_RESIDUALS = 10;
/** A star is bright if its error is below this, or among this share of the smallest. */
const BRIGHT_ERROR_MAG = 0.005;
const BRIGHT_SHARE = 0.2;
const MAP_NSIDES: readonly number[] = [4096, 2048, 1024, 512, 256, 128, 64, 32];
const MAX_MAP_PIXELS = 3000;
const MIN_STARS_PER_MAP_PIXEL = 10;

function reservedResiduals({ curves, stars }: SurveyFit, band: Band): Residual[] {
  const residuals: Residual[] = [];
  for (let star = 0; star < curves.starCount; star++) {
    if (!curves.isReserved[star] || stars.isVariable[star]) continue;
    const curve = star * curves.bandCount + band.index;
    for (let i = curves.starts[curve]; i < curves.starts[curve + 1]; i++) {
      if (Number.isNaN(stars.pull[i])) continue;
      const value = stars.residual[i] / Math.sqrt(1 - stars.obsWeight[i] / stars.weight[curve]);
      residuals.push({ starMag: stars.mag[curve], value, statedError: curves.instMagErr[i] });
    }
  }
  return residuals;
}

const scatterOf = (residuals: readonly Residual[]): number =>
  residuals.length < MIN_RESIDUALS
    ? Number.NaN
    : madSigma(
        residuals.map(({ value }) => value),
        0,
      );

/** The scatter of single observations of bright reserved stars, photon noise included. */
export function brightRepeatability(fit: SurveyFit, band: Band): number {
  const residuals = reservedResiduals(fit, band);
  const limit = Math.max(
    BRIGHT_ERROR_MAG,
    quantile(
      residuals.map(({ statedError }) => statedError),
      BRIGHT_SHARE,
    ),
  );
  return scatterOf(residuals.filter(({ statedError }) => statedError <= limit));
}

export function repeatabilityTable(fit: SurveyFit): Table {
  const rows = fit.layout.bands.flatMap((band) => {
    const bins = [...groupBy(reservedResiduals(fit, band), ({ starMag }) => Math.floor(starMag / MAG_BIN))];
    return bins
      .filter(([, residuals]) => residuals.length >= MIN_RESIDUALS)
      .sort(([a], [b]) => a - b)
      .map(([bin, residuals]) => ({
        band: band.name,
        mag: (bin + 0.5) * MAG_BIN,
        nObs: residuals.length,
        scatter: scatterOf(residuals),
        expected: median(residuals.map(({ statedError }) => statedError)),
      }));
  });
  return Table.fromRows(rows, {
    band: VISIT_FIELDS.band,
    mag: { unit: "mag", doc: "The middle of the bin." },
    nObs: { type: "int32", doc: "The observations of reserved stars." },
    scatter: { unit: "mag", doc: "Their scatter about their stars' means." },
    expected: { unit: "mag", doc: "Their median stated error." },
  });
}

export function skyMapTable(fit: SurveyFit, starIds: Table): Table {
  const { curves, stars } = fit;
  const { nside, starsByPixel } = mapPixels(starIds);
  const rows = fit.layout.bands.flatMap((band) =>
    [...starsByPixel].flatMap(([pixel, inPixel]) => {
      const seen = inPixel
        .filter((star) => !stars.isVariable[star])
        .map((star) => star * curves.bandCount + band.index)
        .filter((curve) => stars.keptCount[curve] > 1);
      if (seen.length === 0) return [];
      const meanObs = mean(seen.map((curve) => stars.keptCount[curve]));
      return {
        band: band.name,
        pixel,
        nside,
        ...healpixCenter(pixel, nside),
        nStars: seen.length,
        meanObs,
        scatter: weightedScatter(fit, seen),
      };
    }),
  );
  return Table.fromRows(rows, {
    band: VISIT_FIELDS.band,
    pixel: { type: "int32", doc: "The HEALPix pixel, nested." },
    nside: { type: "int32", doc: "Its nside." },
    ra: { unit: "deg", doc: "The right ascension of its centre." },
    dec: { unit: "deg", doc: "The declination of its centre." },
    nStars: { type: "int32", doc: "The stars that were seen twice or more." },
    meanObs: { doc: "Their mean number of observations." },
    scatter: { unit: "mag", doc: "The weighted scatter of their observations, which the bright stars decide." },
  });
}

/** The finest pixels that are few enough to plot and full enough to mean something. */
function mapPixels(starIds: Table): { nside: number; starsByPixel: Map<number, number[]> } {
  const [ra, dec] = [starIds.numbers("ra"), starIds.numbers("dec")];
  const finest = ra.map((_, star) => healpixIndex({ ra: ra[star], dec: dec[star] }, MAP_NSIDES[0]));
  const pixelsAt = (nside: number): Float64Array =>
    finest.map((pixel) => Math.floor(pixel / (MAP_NSIDES[0] / nside) ** 2));
  const limit = Math.min(MAX_MAP_PIXELS, starIds.numRows / MIN_STARS_PER_MAP_PIXEL);
  const tooFine = MAP_NSIDES.findLastIndex((nside) => new Set(pixelsAt(nside)).size > limit);
  const nside = MAP_NSIDES[Math.min(tooFine + 1, MAP_NSIDES.length - 1)];
  const pixels = pixelsAt(nside);
  return { nside, starsByPixel: groupBy(indicesTo(pixels.length), (star) => pixels[star]) };
}

function weightedScatter({ curves, stars }: SurveyFit, seen: readonly number[]): number {
  let chiSquare = 0;
  let weight = 0;
  for (const curve of seen) {
    for (let i = curves.starts[curve]; i < curves.starts[curve + 1]; i++) {
      chiSquare += stars.obsWeight[i] * stars.residual[i] ** 2;
      weight += stars.obsWeight[i] * (1 - stars.obsWeight[i] / stars.weight[curve]);
    }
  }
  return Math.sqrt(chiSquare / weight);
}

import { groupBy } from "@skyloom/base";
import { readTableFile } from "@skyloom/fits";
import { madSigma, median, standardDeviation } from "@skyloom/numeric";
import { SkyIndex } from "@skyloom/sky";

const BANDS = ["g", "r", "i", "z"];
const BRIGHT_I_MAG = 18.5;
const CELL_DEG = 1.5;
const MIN_STARS_IN_CELL = 15;

/**
 * Scores FGCM's tables against the truth of a simulated griz survey, a row for each band, with errors in mmag.
 * The stars are the constant ones with i < 18.5. `renamed` says how the survey's positions and ids were changed.
 */
export async function scoreSurvey(truthFolder, standardStars, zeroPoints, renamed = {}) {
  const stars = (await readTableFile(`${truthFolder}/truth_stars.fits`)).rows();
  const frames = (await readTableFile(`${truthFolder}/truth_zeropoints.fits`)).rows();
  const { ra = (value) => value, visit = (id) => id, detector = (id) => id } = renamed;
  const index = new SkyIndex({ ra: standardStars.numbers("ra"), dec: standardStars.numbers("dec") }, 1);
  const bright = stars.filter((star) => star.MAG_STD[2] < BRIGHT_I_MAG && star.VAR_AMPLITUDE === 0);
  const matched = bright.map((star) => ({ ...star, row: index.nearest(ra(star.RA), star.DEC) }));
  const fitted = new Map(zeroPoints.rows().map((row) => [`${row.visit}/${row.detector}`, row]));
  const paired = frames.map((frame) => ({
    ...frame,
    ...fitted.get(`${visit(frame.EXPNUM)}/${detector(frame.CCDNUM)}`),
  }));
  return BANDS.map((band) => ({
    band,
    ...scoreStars(matched, standardStars, band, median(stars.map((star) => star.RA))),
    ...scoreZeroPoints(paired.filter((frame) => frame.FILTERNAME === band)),
  }));
}

function scoreStars(stars, fitted, band, middleRa) {
  const [mags, errors] = [fitted.numbers(`mag_${band}`), fitted.numbers(`magErr_${band}`)];
  const residualOf = (star) => 1000 * (mags[star.row] - star.MAG_STD[BANDS.indexOf(band)]);
  const found = stars.filter((star) => Number.isFinite(residualOf(star)));
  const residuals = found.map(residualOf);
  const starOffset = median(residuals);
  const cellOf = ({ RA, DEC }) =>
    [((RA - middleRa) * Math.cos((DEC * Math.PI) / 180)) / CELL_DEG, DEC / CELL_DEG].map(Math.floor).join();
  const cells = [...groupBy(found, cellOf).values()].filter((cell) => cell.length >= MIN_STARS_IN_CELL);
  return {
    starCompleteness: found.length / stars.length,
    starOffset,
    starScatter: madSigma(residuals),
    starRms: standardDeviation(residuals),
    uniformity: standardDeviation(cells.map((cell) => median(cell.map(residualOf)))),
    starPull: madSigma(found.map((star) => (residualOf(star) - starOffset) / (1000 * errors[star.row]))),
  };
}

function scoreZeroPoints(frames) {
  const found = frames.filter(({ zpt }) => zpt > 0);
  const [clear, cloudy] = [found.filter(({ CLOUD }) => CLOUD === 0), found.filter(({ CLOUD }) => CLOUD > 0)];
  const offset = median(clear.map(({ zpt, ZPT }) => zpt - ZPT));
  const scatterOf = (some) =>
    1000 *
    madSigma(
      some.map(({ zpt, ZPT }) => zpt - ZPT),
      offset,
    );
  return {
    zptCompleteness: found.length / frames.length,
    zptScatterClear: scatterOf(clear),
    zptScatterCloudy: scatterOf(cloudy),
    zptPull: madSigma(found.map(({ zpt, ZPT, zptErr }) => (zpt - ZPT - offset) / zptErr)),
    rightlyFlagged: found.filter(({ CLOUD, flag }) => (CLOUD === 0) === (flag === 1)).length / found.length,
  };
}

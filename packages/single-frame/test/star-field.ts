import { Random } from "@skyloom/base";
import { separationArcsec, TangentPlane, Wcs } from "@skyloom/sky";
import { Exposure, magnitudeToNanojansky, ReferenceLoader } from "@skyloom/survey";
import { Table } from "@skyloom/table";

export const ZERO_POINT = 28;
const BRIGHTEST_MAG = 12;
/** log10 of the factor by which stars grow in number for each magnitude. */
const COUNT_SLOPE = 0.3;

const DEFAULTS = {
  center: { ra: 150, dec: 20 },
  width: 2000,
  height: 1500,
  pixelScaleArcsec: 0.4,
  /** How far the corners are from where an undistorted camera would have them. */
  distortionPx: 0,
  /** Stars on the frame, as ranks in brightness: those that are detected, and those in the catalogue. */
  detected: [0, 300],
  catalogued: [0, 200],
  /** The share of those that the catalogue really has. */
  completeness: 1,
  /** How far the catalogue's band differs from the frame's, star by star. */
  colorScatterMag: 0,
  saturated: 0,
  spurious: 0,
  /** The share of the stars that are in a cluster near the middle of the frame. */
  clustered: 0,
  catalogRadiusArcsec: 1400,
  catalogErrorArcsec: 0.01,
  offsetArcsec: 0,
  rotationDeg: 0,
  mirrored: false,
  scaleRatio: 1,
};

const magnitudeOfRank = (rank: number) => BRIGHTEST_MAG + Math.log10(rank + 1) / COUNT_SLOPE;

function trueWcs({ center, width, height, pixelScaleArcsec, distortionPx }) {
  const pixel = { x: width / 2, y: height / 2 };
  const { definition } = Wcs.fromPointing({ center, pixel, pixelScaleArcsec, rotationDeg: 20 });
  const cubic = distortionPx / Math.hypot(pixel.x, pixel.y) ** 3;
  const sip = {
    a: [
      [3, 0, cubic],
      [1, 2, cubic],
    ],
    b: [
      [0, 3, cubic],
      [2, 1, cubic],
    ],
  };
  return new Wcs({ ...definition, ...(distortionPx && { sip }) });
}

function headerWcs(
  random,
  { center, width, height, pixelScaleArcsec, offsetArcsec, rotationDeg, mirrored, scaleRatio },
) {
  const angle = random.uniform(0, 2 * Math.PI);
  return Wcs.fromPointing({
    center: new TangentPlane(center).deproject(
      (offsetArcsec / 3600) * Math.cos(angle),
      (offsetArcsec / 3600) * Math.sin(angle),
    ),
    pixel: { x: width / 2, y: height / 2 },
    pixelScaleArcsec: pixelScaleArcsec * scaleRatio,
    rotationDeg: 20 + rotationDeg,
    mirrored,
  });
}

function makeStars(
  random,
  { center, width, height, pixelScaleArcsec, detected, catalogued, clustered, catalogRadiusArcsec },
) {
  const plane = new TangentPlane(center);
  const frameSideDeg = (Math.sqrt(width * height) * pixelScaleArcsec) / 3600;
  const reachDeg = catalogRadiusArcsec / 3600;
  const deepest = Math.max(detected[1], catalogued[1]);
  const star = (xi, eta) => ({ ...plane.deproject(xi, eta), rank: random.uniform(0, deepest) });
  const inField = () => star(random.uniform(-reachDeg, reachDeg), random.uniform(-reachDeg, reachDeg));
  const inCluster = () => star(random.normal(0, frameSideDeg / 15), random.normal(0, frameSideDeg / 15));
  return [
    ...Array.from({ length: deepest * (1 - clustered) * ((2 * reachDeg) / frameSideDeg) ** 2 }, inField),
    ...Array.from({ length: deepest * clustered }, inCluster),
  ];
}

function detect(random, stars, wcs, { width, height, detected, saturated, spurious }) {
  const real = stars.filter(({ rank }) => rank >= detected[0] && rank < detected[1]);
  const fakes = Array.from({ length: spurious }, () => ({
    ...wcs.pixelToSky(random.uniform(0, width), random.uniform(0, height)),
    rank: random.uniform(0, detected[1]),
  }));
  const faintestFlux = 10 ** (0.4 * (ZERO_POINT - magnitudeOfRank(detected[1])));
  return [...real, ...fakes].flatMap(({ ra, dec, rank }, i) => {
    const { x, y } = wcs.skyToPixel(ra, dec);
    if (!(x >= 0 && x < width && y >= 0 && y < height)) return [];
    const flux = 10 ** (0.4 * (ZERO_POINT - magnitudeOfRank(rank)));
    const fluxErr = Math.hypot(faintestFlux / 12, 0.003 * flux);
    const errorPx = (1.5 * fluxErr) / flux;
    return {
      id: BigInt(i + 1),
      slot_Centroid_x: random.normal(x, errorPx),
      slot_Centroid_y: random.normal(y, errorPx),
      slot_Centroid_xErr: errorPx,
      slot_Centroid_yErr: errorPx,
      base_PsfFlux_instFlux: random.normal(flux, fluxErr),
      base_PsfFlux_instFluxErr: fluxErr,
      base_PsfFlux_flag: false,
      base_PixelFlags_flag_edge: false,
      base_PixelFlags_flag_saturated: rank < saturated,
      base_PixelFlags_flag_saturatedCenter: rank < saturated,
      base_PixelFlags_flag_interpolatedCenter: false,
      base_PixelFlags_flag_crCenter: false,
      base_ClassificationExtendedness_value: 0,
    };
  });
}

function catalogue(random, stars, { catalogued, completeness, colorScatterMag, catalogErrorArcsec }) {
  const listed = stars.filter(
    ({ rank }) => rank >= catalogued[0] && rank < catalogued[1] && random.uniform() < completeness,
  );
  const rows = listed.map((star, i) => {
    const { ra, dec } = new TangentPlane(star).deproject(
      random.normal(0, catalogErrorArcsec / 3600),
      random.normal(0, catalogErrorArcsec / 3600),
    );
    const flux = magnitudeToNanojansky(random.normal(magnitudeOfRank(star.rank), colorScatterMag));
    return {
      id: BigInt(i + 1),
      coord_ra: ra,
      coord_dec: dec,
      r_flux: flux,
      r_fluxErr: 0.001 * flux,
      photometric: true,
      resolved: false,
      variable: false,
    };
  });
  return Table.fromRows(rows);
}

/** The catalogues of a made-up frame, with no pixels behind them. */
export function starField(seed, options: Partial<typeof DEFAULTS> = {}) {
  const settings = { ...DEFAULTS, ...options };
  const { width, height } = settings;
  const random = new Random(seed);
  const wcs = trueWcs(settings);
  const stars = makeStars(random, settings);
  const refCat = catalogue(random, stars, settings);
  const visitInfo = { exposureTimeSec: 100, mjdTai: 60_000 };
  return {
    wcs,
    refCat,
    refObjLoader: new ReferenceLoader([refCat]),
    sourceCat: Table.fromRows(detect(random, stars, wcs, settings), {}, { aliases: { slot_PsfFlux: "base_PsfFlux" } }),
    exposure: new Exposure({ width, height, band: "r", visitInfo, wcs: headerWcs(random, settings) }),
  };
}

/** The largest distance between two WCSs, over the corners, edges and middle of a frame. */
export function worstMissArcsec(fitted: Wcs, truth: Wcs, { width, height }) {
  const pixels = [0, 0.5, 1].flatMap((across) => [0, 0.5, 1].map((up) => [across * width, up * height]));
  return Math.max(...pixels.map(([x, y]) => separationArcsec(fitted.pixelToSky(x, y), truth.pixelToSky(x, y))));
}

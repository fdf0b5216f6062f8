import { Random } from "@skyloom/base";
import { AstrometryTask } from "@skyloom/single-frame";
import { matchCatalogs, RAD_PER_DEG } from "@skyloom/sky";
import { cpuSecondsOf, printTable } from "#test/bench";
import { hasPython } from "#test/needs";
import { askPython } from "#test/python";
import { starField } from "../../packages/single-frame/test/star-field.ts";

const POINTS = 2_000_000;

const SCIPY_MATCH = `import time, numpy as np; from scipy.spatial import cKDTree
random = np.random.default_rng(1)
ra, dec = random.uniform(0, 2 * np.pi, given), np.arcsin(random.uniform(-1, 1, given))
start = time.process_time()
first, second = (np.c_[np.cos(d) * np.cos(ra), np.cos(d) * np.sin(ra), np.sin(d)] for d in (dec, dec + 5e-7))
cKDTree(second).query(first, distance_upper_bound=5e-6)
answer = time.process_time() - start`;

const random = new Random(1);
const ra = new Float64Array(POINTS).map(() => random.uniform(0, 360));
const dec = ra.map(() => Math.asin(random.uniform(-1, 1)) / RAD_PER_DEG);
const moved = dec.map((each) => each + 3e-5);
const ours = await cpuSecondsOf(() => matchCatalogs({ ra, dec }, { ra, dec: moved }, 1));
const theirs = hasPython("scipy") ? askPython(SCIPY_MATCH, POINTS) : Number.NaN;
printTable(
  `Matching two catalogues of ${POINTS} points within 1 arcsec, in CPU seconds`,
  ["skyloom", "scipy's k-d tree", "times faster"],
  [[ours, theirs, theirs / ours]],
);

const LOST = { offsetArcsec: 400, rotationDeg: 130, mirrored: true, scaleRatio: 1.05 };
const FIELDS = {
  "300 sources, header right": {},
  "300 sources, shifted, turned, mirrored and scaled": LOST,
  "15,000 sources, the same, and distorted": {
    ...LOST,
    detected: [0, 15_000],
    catalogued: [0, 10_000],
    distortionPx: 20,
    catalogRadiusArcsec: 900,
  },
};
const rows = [];
for (const [name, options] of Object.entries(FIELDS)) {
  const { refObjLoader, sourceCat, exposure } = starField(1, options);
  const solve = () => new AstrometryTask({ refObjLoader }).run(sourceCat, exposure);
  rows.push([name, await cpuSecondsOf(solve), await cpuSecondsOf(solve)]);
}
printTable("AstrometryTask on simulated catalogues, in CPU seconds", ["field", "first run", "second run"], rows);

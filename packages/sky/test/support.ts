import { RAD_PER_DEG, TangentPlane } from "../src/index.ts";

export const anywhere = (random) => ({
  ra: random.uniform(0, 360),
  dec: Math.asin(random.uniform(-1, 1)) / RAD_PER_DEG,
});

export const around = (random, center, reachDeg: number) =>
  new TangentPlane(center).deproject(random.uniform(-reachDeg, reachDeg), random.uniform(-reachDeg, reachDeg));

/** An ordinary place, then the seam and the poles. */
export const AWKWARD_PLACES = [
  { ra: 150, dec: 2 },
  { ra: 0, dec: 0 },
  { ra: 359.999, dec: -41 },
  { ra: 10, dec: 90 },
  { ra: 200, dec: -89.999 },
];

import { Random } from "@skyloom/base";
import { TangentPlane } from "@skyloom/sky";
import type { SkyObject } from "../scene/objects.ts";

interface ReferenceOptions {
  readonly seed: number | string;
  /** Fainter stars, in r, are left out. */
  readonly faintestMag?: number;
  /** The error of a bright star's magnitudes; 0.005 by default. It has doubled at the catalogue's limit. */
  readonly magErr?: number;
  /** On each axis; 2 by default. */
  readonly positionErrMas?: number;
}

/** A reference catalogue of the stars among `objects`, as CSV: id, ra, dec, g, g_err, r, r_err and so on. */
export function referenceCsv(objects: readonly SkyObject[], options: ReferenceOptions): string {
  const { faintestMag = 21, magErr = 0.005, positionErrMas = 2 } = options;
  const random = new Random(`reference ${options.seed}`);
  const stars = objects.filter((object) => !object.galaxy && object.mag.r <= faintestMag);
  const offsetDeg = (): number => random.normal(0, positionErrMas / 3.6e6);
  const bands = Object.keys(objects[0].mag);
  const header = ["id", "ra", "dec", ...bands.flatMap((band) => [band, `${band}_err`])];
  const rows = stars.map((star) => {
    const { ra, dec } = new TangentPlane(star).deproject(offsetDeg(), offsetDeg());
    const error = magErr * (1 + 10 ** (0.4 * (star.mag.r - faintestMag)));
    const photometry = bands.flatMap((band) => [random.normal(star.mag[band], error).toFixed(4), error.toFixed(4)]);
    return [star.id, ra.toFixed(8), dec.toFixed(8), ...photometry];
  });
  return [header, ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}

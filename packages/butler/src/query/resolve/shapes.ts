import { suggest, UserError } from "@skyloom/base";
import { Circle, ConvexPolygon, type Region, type SkyPoint } from "@skyloom/sky";

const USAGE: Readonly<Record<string, string>> = {
  POINT: "POINT(ra, dec)",
  CIRCLE: "CIRCLE(ra, dec, radius)",
  POLYGON: "POLYGON(ra1, dec1, ra2, dec2, ra3, dec3, ...)",
  BOX: "BOX(ra, dec, width, height)",
  REGION: "REGION('CIRCLE ra dec radius') or REGION('POLYGON ra1 dec1 ...')",
};

/** A box's parallels are not great circles, so it is taken as strips this wide, which follow them within 0.2 arcsec. */
const BOX_STRIP_DEG = 0.2;

function skyPoint(ra: number, dec: number): SkyPoint {
  if (Math.abs(dec) > 90) throw new UserError(`a declination is from -90 to 90 degrees, not ${dec}.`);
  return { ra, dec };
}

function boxStrips(center: SkyPoint, widthDeg: number, heightDeg: number): Region[] {
  const [south, north] = [Math.max(-90, center.dec - heightDeg / 2), Math.min(90, center.dec + heightDeg / 2)];
  const count = Math.ceil(widthDeg / BOX_STRIP_DEG);
  const edge = (index: number): SkyPoint[] =>
    [south, (south + north) / 2, north].map((dec) => ({ ra: center.ra + widthDeg * (index / count - 0.5), dec }));
  return Array.from({ length: count }, (_, index) => ConvexPolygon.hull([...edge(index), ...edge(index + 1)]));
}

/** The convex pieces of a call such as `CIRCLE(150.1, 2.2, 0.5)`. All angles are in degrees. */
export function makeShape(functionName: string, values: readonly unknown[]): Region[] {
  const name = functionName.toUpperCase();
  if (!Object.hasOwn(USAGE, name)) {
    throw new UserError(`there is no function "${functionName}".`, {
      hint: suggest(name, ["GLOB", ...Object.keys(USAGE)]),
    });
  }
  if (name === "REGION" && values.length === 1 && /^\s*(CIRCLE|POLYGON)\s/i.test(String(values[0]))) {
    const [kind, ...words] = String(values[0]).trim().split(/\s+/);
    return makeShape(kind, words.map(Number));
  }
  const numbers = values.every(Number.isFinite) ? (values as number[]) : [];
  const [ra, dec, size, height] = numbers;
  if (name === "POINT" && numbers.length === 2) return [new Circle(skyPoint(ra, dec), 0)];
  if (name === "CIRCLE" && numbers.length === 3 && size >= 0)
    return [new Circle(skyPoint(ra, dec), Math.min(size, 180))];
  if (name === "BOX" && numbers.length === 4 && size > 0 && height > 0 && height < 180) {
    return boxStrips(skyPoint(ra, dec), Math.min(size, 360), height);
  }
  if (name === "POLYGON" && numbers.length >= 6 && numbers.length % 2 === 0) {
    const corners = Array.from({ length: numbers.length / 2 }, (_, i) => skyPoint(numbers[2 * i], numbers[2 * i + 1]));
    return [ConvexPolygon.hull(corners)];
  }
  throw new UserError(`these are not the arguments of ${name}.`, { hint: `Write ${USAGE[name]}, in degrees.` });
}

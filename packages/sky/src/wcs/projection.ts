import { TangentPlane } from "../sphere/tangent-plane.ts";
import { dot, normalize, RAD_PER_DEG, type Vector3 } from "../sphere/vector.ts";
import type { Pair, WcsDefinition } from "./definition.ts";

/** Between intermediate world coordinates, in degrees, and unit vectors (Calabretta and Greisen 2002, section 5.1). */
export class Projection {
  readonly #plane: TangentPlane;
  readonly #isGnomonic: boolean;
  readonly #slant: Pair;
  readonly #cosTurn: number;
  readonly #sinTurn: number;

  constructor({ projection, crval, lonpole = 180, slant = [0, 0] }: WcsDefinition) {
    this.#plane = new TangentPlane({ ra: crval[0], dec: crval[1] });
    this.#isGnomonic = projection === "TAN";
    this.#slant = slant;
    this.#cosTurn = Math.cos((lonpole - 180) * RAD_PER_DEG);
    this.#sinTurn = Math.sin((lonpole - 180) * RAD_PER_DEG);
  }

  toVector(xDeg: number, yDeg: number): Vector3 {
    const x = xDeg * RAD_PER_DEG;
    const y = yDeg * RAD_PER_DEG;
    if (this.#isGnomonic) return normalize(this.#fromNative(x, y, 1));
    // The point lies `drop` below the plane, where the slanted line of sight first meets the sphere.
    const [slantX, slantY] = this.#slant;
    const half = 1 + x * slantX + y * slantY;
    const square = x * x + y * y;
    const drop = square / (half + Math.sqrt(half * half - (1 + slantX ** 2 + slantY ** 2) * square));
    return this.#fromNative(x - slantX * drop, y - slantY * drop, 1 - drop);
  }

  /** NaN for the hemisphere that the projection does not show. */
  fromVector(vector: Vector3): Pair {
    const east = dot(vector, this.#plane.east);
    const north = dot(vector, this.#plane.north);
    const depth = dot(vector, this.#plane.center);
    if (!(depth > 0)) return [Number.NaN, Number.NaN];
    const x = this.#cosTurn * east - this.#sinTurn * north;
    const y = this.#sinTurn * east + this.#cosTurn * north;
    if (this.#isGnomonic) return [x / (depth * RAD_PER_DEG), y / (depth * RAD_PER_DEG)];
    return [(x + this.#slant[0] * (1 - depth)) / RAD_PER_DEG, (y + this.#slant[1] * (1 - depth)) / RAD_PER_DEG];
  }

  #fromNative(x: number, y: number, depth: number): Vector3 {
    return this.#plane.combine(this.#cosTurn * x + this.#sinTurn * y, this.#cosTurn * y - this.#sinTurn * x, depth);
  }
}

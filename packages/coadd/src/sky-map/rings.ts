import { findInterval } from "@skyloom/numeric";
import { dot, RAD_PER_DEG, type SkyPoint, TangentPlane, toSkyPoint, toVector, type Vector3 } from "@skyloom/sky";

/** Rings are numbered outward from the middle one: 0, 1, -1, 2, -2 and so on. */
const ringAt = (rank: number): number => (rank % 2 === 1 ? (rank + 1) / 2 : -rank / 2);
const rankOf = (ring: number): number => (ring > 0 ? 2 * ring - 1 : -2 * ring);

/**
 * Divides the whole sphere into nearly square cells, on rings of latitude in a frame that is turned to put cell 0 on
 * a chosen point. Every point is in exactly one cell.
 */
export class Rings {
  readonly cellCount: number;
  readonly #frame: TangentPlane;
  readonly #heightRad: number;
  readonly #polarRing: number;
  /** By rank, with the total at the end. */
  readonly #firstCells: Float64Array;

  /** No cell is taller or wider than `maxSizeRad`. */
  constructor(center: SkyPoint, maxSizeRad: number) {
    this.#frame = new TangentPlane(center);
    this.#polarRing = Math.ceil(Math.PI / 2 / maxSizeRad);
    this.#heightRad = Math.PI / 2 / this.#polarRing;
    const ringCount = 2 * this.#polarRing + 1;
    this.#firstCells = new Float64Array(ringCount + 1);
    for (let rank = 0; rank < ringCount; rank++) {
      this.#firstCells[rank + 1] = this.#firstCells[rank] + this.#cellsIn(ringAt(rank));
    }
    this.cellCount = this.#firstCells[ringCount];
  }

  cellOf(point: SkyPoint): number {
    const vector = toVector(point);
    const [east, north, outward] = [this.#frame.east, this.#frame.north, this.#frame.center].map((axis) =>
      dot(axis, vector),
    );
    const ring = Math.round(Math.atan2(north, Math.hypot(east, outward)) / this.#heightRad);
    const count = this.#cellsIn(ring);
    const index = Math.round((Math.atan2(east, outward) / (2 * Math.PI)) * count);
    return this.#firstCells[rankOf(ring)] + ((index + count) % count);
  }

  /** A cell's centre, and the position angle there of the direction across its ring. */
  placeOf(cell: number): { center: SkyPoint; rotationDeg: number } {
    const rank = findInterval(this.#firstCells, cell + 0.5);
    const latitude = ringAt(rank) * this.#heightRad;
    const longitude = (2 * Math.PI * (cell - this.#firstCells[rank])) / this.#cellsIn(ringAt(rank));
    const toward = (angle: number): Vector3 =>
      this.#frame.combine(
        Math.cos(angle) * Math.sin(longitude),
        Math.sin(angle),
        Math.cos(angle) * Math.cos(longitude),
      );
    const center = toSkyPoint(toward(latitude));
    const up = toward(latitude + Math.PI / 2);
    const local = new TangentPlane(center);
    return { center, rotationDeg: Math.atan2(dot(up, local.east), dot(up, local.north)) / RAD_PER_DEG };
  }

  #cellsIn(ring: number): number {
    if (Math.abs(ring) === this.#polarRing) return 1;
    const widestLatitude = Math.max(0, Math.abs(ring) - 0.5) * this.#heightRad;
    return Math.ceil((2 * Math.PI * Math.cos(widestLatitude)) / this.#heightRad);
  }
}

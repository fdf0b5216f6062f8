export interface Point {
  readonly x: number;
  readonly y: number;
}

export const squaredDistance = (a: Point, b: Point): number => (a.x - b.x) ** 2 + (a.y - b.y) ** 2;

export const distance = (a: Point, b: Point): number => Math.sqrt(squaredDistance(a, b));

/** Points of a plane, filed in square cells that hold about one each. */
export class PointGrid<P extends Point = Point> {
  readonly points: readonly P[];
  readonly #left: number;
  readonly #bottom: number;
  readonly #cellSize: number;
  readonly #side: number;
  /** Each cell is a linked list: its first point, then for each point the next. -1 ends it. */
  readonly #first: Int32Array;
  readonly #next: Int32Array;

  constructor(points: readonly P[]) {
    this.points = points;
    this.#left = points.reduce((least, { x }) => Math.min(least, x), Number.POSITIVE_INFINITY);
    this.#bottom = points.reduce((least, { y }) => Math.min(least, y), Number.POSITIVE_INFINITY);
    const extent = points.reduce((most, { x, y }) => Math.max(most, x - this.#left, y - this.#bottom), 1);
    this.#side = Math.ceil(Math.sqrt(points.length)) + 1;
    this.#cellSize = extent / (this.#side - 0.5);
    this.#first = new Int32Array(this.#side ** 2).fill(-1);
    this.#next = new Int32Array(points.length);
    for (const [index, { x, y }] of points.entries()) {
      const cell = this.#cell(y - this.#bottom) * this.#side + this.#cell(x - this.#left);
      this.#next[index] = this.#first[cell];
      this.#first[cell] = index;
    }
  }

  #cell(offset: number): number {
    return Math.floor(offset / this.#cellSize);
  }

  forEachWithin(center: Point, radius: number, visit: (index: number, squaredDistance: number) => void): void {
    const firstColumn = Math.max(0, this.#cell(center.x - radius - this.#left));
    const lastColumn = Math.min(this.#side - 1, this.#cell(center.x + radius - this.#left));
    const lastRow = Math.min(this.#side - 1, this.#cell(center.y + radius - this.#bottom));
    for (let row = Math.max(0, this.#cell(center.y - radius - this.#bottom)); row <= lastRow; row++) {
      for (let column = firstColumn; column <= lastColumn; column++) {
        for (let index = this.#first[row * this.#side + column]; index >= 0; index = this.#next[index]) {
          const square = squaredDistance(this.points[index], center);
          if (square <= radius * radius) visit(index, square);
        }
      }
    }
  }

  /** The nearest point within the radius. */
  nearest(center: Point, radius: number): P | undefined {
    let best: P | undefined;
    let bestSquare = Number.POSITIVE_INFINITY;
    this.forEachWithin(center, radius, (index, square) => {
      if (square >= bestSquare) return;
      best = this.points[index];
      bestSquare = square;
    });
    return best;
  }

  /** Up to `count` other points nearest to one of the grid's own, from among the first `limit`. */
  neighbors(index: number, count: number, limit: number, maxRadius: number): P[] {
    const likelyRadius = this.#cellSize * Math.sqrt((count * this.points.length) / (2 * (limit + 1)));
    for (let radius = Math.min(likelyRadius, maxRadius); ; radius = Math.min(2 * radius, maxRadius)) {
      const found: { other: number; square: number }[] = [];
      this.forEachWithin(this.points[index], radius, (other, square) => {
        if (other < limit && other !== index) found.push({ other, square });
      });
      if (found.length < count && radius < maxRadius) continue;
      found.sort((a, b) => a.square - b.square);
      return found.slice(0, count).map(({ other }) => this.points[other]);
    }
  }
}

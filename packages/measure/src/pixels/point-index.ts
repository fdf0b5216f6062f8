import type { Point } from "./planes.ts";

/** Finds the points near a position, through a grid of square cells. */
export class PointIndex<T extends Point> {
  readonly #cells = new Map<number, T[]>();
  readonly #cellSize: number;

  /** Searches are quickest when `cellSize` is about their reach. */
  constructor(points: Iterable<T>, cellSize: number) {
    this.#cellSize = cellSize;
    for (const point of points) this.add(point);
  }

  add(point: T): void {
    const key = cellKey(Math.floor(point.x / this.#cellSize), Math.floor(point.y / this.#cellSize));
    const cell = this.#cells.get(key);
    if (cell) cell.push(point);
    else this.#cells.set(key, [point]);
  }

  /** The points within `reach` of a position along both axes. */
  near({ x, y }: Point, reach: number): T[] {
    const size = this.#cellSize;
    const found: T[] = [];
    for (let row = Math.floor((y - reach) / size); row <= (y + reach) / size; row++) {
      for (let column = Math.floor((x - reach) / size); column <= (x + reach) / size; column++) {
        for (const point of this.#cells.get(cellKey(column, row)) ?? []) {
          if (Math.abs(point.x - x) <= reach && Math.abs(point.y - y) <= reach) found.push(point);
        }
      }
    }
    return found;
  }
}

function cellKey(column: number, row: number): number {
  return row * 2 ** 20 + column;
}

import type { Box } from "@skyloom/survey";
import { BLOCK_SIZE } from "../warp/coarse-warp.ts";

/** Adds to `region` the blocks that are within `steps` of it by way of blocks that `admits` accepts. */
export function spread(
  region: Set<number>,
  { width, height }: Box,
  steps: number,
  admits: (block: number) => boolean,
): void {
  let front = [...region];
  for (let step = 0; step < steps; step++) {
    const next: number[] = [];
    for (const block of front) {
      const [x, y] = [block % width, Math.floor(block / width)];
      for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
        for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
          const neighbour = row * width + column;
          if (region.has(neighbour) || !admits(neighbour)) continue;
          region.add(neighbour);
          next.push(neighbour);
        }
      }
    }
    front = next;
  }
}

/** Blocks as runs of pixels: y, first x and last x of each, by rising y. */
export function spansOf(region: Set<number>, { x0, y0, width }: Box): number[] {
  const runs: [y: number, first: number, last: number][] = [];
  for (const start of region) {
    if (start % width > 0 && region.has(start - 1)) continue;
    let end = start + 1;
    while (end % width > 0 && region.has(end)) end++;
    const [first, y] = [BLOCK_SIZE * (x0 + (start % width)), BLOCK_SIZE * (y0 + Math.floor(start / width))];
    for (let row = y; row < y + BLOCK_SIZE; row++) runs.push([row, first, first + BLOCK_SIZE * (end - start) - 1]);
  }
  return runs.sort((a, b) => a[0] - b[0] || a[1] - b[1]).flat();
}

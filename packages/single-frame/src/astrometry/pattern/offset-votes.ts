import { type Similarity, translation } from "./similarity.ts";
import type { SearchLimits, StarLists } from "./star-lists.ts";

const MAX_BINS_ACROSS = 600;
const PEAKS_TO_TRY = 4;

/**
 * Guesses for a frame whose rotation and scale are about right. Every pairing of a source with a reference votes for
 * the shift between them, and the true pairs agree. It needs no likeness in brightness.
 */
export function* votedOffsets(lists: StarLists, { maxOffset }: SearchLimits): Generator<Similarity> {
  const binSize = Math.max(lists.pairingRadius / 2, (2 * maxOffset) / MAX_BINS_ACROSS);
  const middle = Math.ceil(maxOffset / binSize) + 1;
  const side = 2 * middle;
  const votes = new Int32Array(side * side);
  for (const source of lists.sources.points) {
    lists.references.forEachWithin(source, maxOffset, (index) => {
      const { x, y } = lists.references.points[index];
      const column = Math.floor((x - source.x) / binSize) + middle;
      votes[(Math.floor((y - source.y) / binSize) + middle) * side + column]++;
    });
  }
  for (let peak = 0; peak < PEAKS_TO_TRY; peak++) {
    const bin = fullestBlock(votes, side);
    yield translation(((bin % side) + 1 - middle) * binSize, (Math.floor(bin / side) + 1 - middle) * binSize);
    for (const taken of [bin, bin + 1, bin + side, bin + side + 1]) votes[taken] = 0;
  }
}

/** The first bin of the 2 x 2 block with the most votes. A peak can straddle bins, but not blocks. */
function fullestBlock(votes: Int32Array, side: number): number {
  let best = 0;
  let most = 0;
  for (let bin = 0; bin + side + 1 < votes.length; bin++) {
    const sum = votes[bin] + votes[bin + 1] + votes[bin + side] + votes[bin + side + 1];
    if (sum <= most) continue;
    best = bin;
    most = sum;
  }
  return best;
}

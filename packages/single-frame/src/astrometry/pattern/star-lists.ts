import { type Point, PointGrid } from "./point-grid.ts";

/** A source or reference object in the frame's plane. Lists of them run from bright to faint. */
export interface Star extends Point {
  /** Its row in the table that it came from. */
  readonly row: number;
}

/** What is known before the search. Lengths are in pixels, and the frame is centred on the origin. */
export interface SearchLimits {
  readonly width: number;
  readonly height: number;
  readonly maxOffset: number;
  readonly maxRotationRad: number;
  readonly maxScaleError: number;
  readonly allowMirror: boolean;
}

/** The bright end of both catalogues, to one depth. */
export interface StarLists {
  readonly sources: PointGrid<Star>;
  readonly references: PointGrid<Star>;
  /** References for each square pixel, where they are densest. */
  readonly referenceDensity: number;
  /** Within this distance, few stars have a partner by chance. */
  readonly pairingRadius: number;
}

/** Leaves room for bright stars that the frame has lost, and for the order of brightness to differ between bands. */
const REFERENCES_PER_SOURCE = 3;
const MAX_REFERENCES = 30_000;
const CHANCE_OF_PARTNER = 0.15;
const MAX_PAIRING_FRACTION_OF_FRAME = 0.02;
/** Closer stars count as one, so that doubles and repeated rows are not taken for separate evidence. */
const MIN_SEPARATION_PX = 4;

function withoutCompanions(stars: readonly Star[]): Star[] {
  const grid = new PointGrid(stars);
  return stars.filter((star, index) => {
    let isBrightest = true;
    grid.forEachWithin(star, MIN_SEPARATION_PX, (other) => {
      if (other < index) isBrightest = false;
    });
    return isBrightest;
  });
}

/** The brightest stars of each square of sky, so that a cluster or an uneven catalogue does not starve the rest. */
function brightestPerSquare(stars: readonly Star[], side: number, count: number): { kept: Star[]; fullest: number } {
  const counts = new Map<number, number>();
  const kept: Star[] = [];
  let fullest = 1;
  for (const star of stars) {
    const square = Math.round(star.x / side) * 65_536 + Math.round(star.y / side);
    const rank = (counts.get(square) ?? 0) + 1;
    if (rank > count) continue;
    counts.set(square, rank);
    fullest = Math.max(fullest, rank);
    if (kept.push(star) === MAX_REFERENCES) break;
  }
  return { kept, fullest };
}

export function brightStarLists(
  sources: readonly Star[],
  references: readonly Star[],
  sourceCount: number,
  { width, height }: SearchLimits,
): StarLists {
  const area = width * height;
  const brightSources = withoutCompanions(sources.slice(0, sourceCount));
  const { kept, fullest } = brightestPerSquare(references, Math.sqrt(area), REFERENCES_PER_SOURCE * sourceCount);
  const confusionRadius = Math.sqrt((CHANCE_OF_PARTNER * area) / (Math.PI * Math.max(fullest, brightSources.length)));
  return {
    sources: new PointGrid(brightSources),
    references: new PointGrid(withoutCompanions(kept)),
    referenceDensity: fullest / area,
    pairingRadius: Math.min(confusionRadius, MAX_PAIRING_FRACTION_OF_FRAME * Math.sqrt(area)),
  };
}

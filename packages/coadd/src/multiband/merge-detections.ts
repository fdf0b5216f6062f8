import { type Footprint, findFootprints, markFootprints, type Peak } from "@skyloom/measure";
import type { Box } from "@skyloom/survey";

/** What was found in one band of a patch. */
export interface BandDetections {
  readonly band: string;
  readonly bbox: Box;
  readonly fwhmPx: number;
  readonly footprints: readonly Footprint[];
}

/** A peak at the place, and with the significance, that it has in the band that shows it best. */
interface MergedPeak extends Peak {
  /** Every band that detected it. */
  readonly bands: string[];
}

export interface MergedFootprint extends Footprint {
  readonly peaks: readonly MergedPeak[];
}

/** The merged peaks of one footprint, filed in squares as wide as the match radius. */
class PeakMerger {
  readonly peaks: MergedPeak[] = [];
  readonly #squares = new Map<string, MergedPeak[]>();
  readonly #radiusPx: number;

  constructor(radiusPx: number) {
    this.#radiusPx = radiusPx;
  }

  /** Joins a peak to the nearest one that its band has not yet been seen at, or makes it a new one. */
  add(peak: Peak, band: string): void {
    const [column, row] = [Math.floor(peak.x / this.#radiusPx), Math.floor(peak.y / this.#radiusPx)];
    const distanceTo = (other: Peak): number => Math.hypot(other.x - peak.x, other.y - peak.y);
    const near = [-1, 0, 1]
      .flatMap((dy) => [-1, 0, 1].flatMap((dx) => this.#squares.get(`${column + dx},${row + dy}`) ?? []))
      .filter((other) => distanceTo(other) <= this.#radiusPx)
      .sort((a, b) => distanceTo(a) - distanceTo(b));
    const nearest = near.find((other) => !other.bands.includes(band));
    if (nearest) {
      nearest.bands.push(band);
      return;
    }
    // So near another, a star that made no peak of its own may be a flaw of saturation or of registration.
    if (peak.significance === 0 && near.length > 0) return;
    const merged = { x: peak.x, y: peak.y, significance: peak.significance, bands: [band] };
    this.peaks.push(merged);
    this.#squares.set(`${column},${row}`, [...(this.#squares.get(`${column},${row}`) ?? []), merged]);
  }
}

/** The number of the footprint that holds each pixel of `box`. */
function labelPixels(footprints: readonly Footprint[], box: Box): Int32Array {
  const labels = new Int32Array(box.width * box.height);
  footprints.forEach(({ spans }, label) => {
    for (let i = 0; i < spans.length; i += 3) {
      const rowStart = (spans[i] - box.y0) * box.width - box.x0;
      labels.fill(label, rowStart + spans[i + 1], rowStart + spans[i + 2] + 1);
    }
  });
  return labels;
}

/**
 * The union of the bands' footprints, with one peak for each object, the most significant first. Peaks of different
 * bands are one object if they are within `matchFwhm` times the worst seeing.
 */
export function mergeDetections(bands: readonly BandDetections[], matchFwhm: number): MergedFootprint[] {
  const { bbox } = bands[0];
  const radiusPx = matchFwhm * Math.max(...bands.map(({ fwhmPx }) => fwhmPx));
  const detected = { ...bbox, mask: new Uint8Array(bbox.width * bbox.height) };
  // Grown by a pixel, the few pixels that each band has of one faint source join up.
  for (const { footprints } of bands) markFootprints(detected, footprints, 1, 1);
  const union = findFootprints(detected.mask, bbox);
  const labels = labelPixels(union, bbox);

  const mergers = union.map(() => new PeakMerger(radiusPx));
  const labelOf = ({ spans: [y, x] }: Footprint): number => labels[(y - bbox.y0) * bbox.width + x - bbox.x0];
  const found = bands.flatMap(({ band, footprints }) =>
    footprints.flatMap((footprint) => footprint.peaks.map((peak) => ({ peak, band, label: labelOf(footprint) }))),
  );
  found.sort((a, b) => b.peak.significance - a.peak.significance);
  for (const { peak, band, label } of found) mergers[label].add(peak, band);
  return union.map(({ spans }, label) => ({ spans, peaks: mergers[label].peaks }));
}

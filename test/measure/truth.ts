import { matchCatalogs } from "@skyloom/sky";

/** Each true source that was found, with the row of the single source at its place. */
export function matchTruth(truths, sources, radiusArcsec = 0.6) {
  const singles = sources.filter(sources.flags("detect_isPrimary"));
  const truePositions = { ra: truths.map(({ object }) => object.ra), dec: truths.map(({ object }) => object.dec) };
  const { first, second } = matchCatalogs(
    truePositions,
    { ra: singles.numbers("coord_ra"), dec: singles.numbers("coord_dec") },
    radiusArcsec,
  );
  return [...first].map((i, n) => {
    const row = singles.row(second[n]);
    return { ...truths[i], row, signalToNoise: row.base_PsfFlux_instFlux / row.base_PsfFlux_instFluxErr };
  });
}

export const shareOf = (items, holds) => items.filter(holds).length / items.length;

export const isClassifiedRightly = ({ object, row }) =>
  row.base_ClassificationExtendedness_value === (object.galaxy ? 1 : 0);

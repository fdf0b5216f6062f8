import { MAS_PER_DEG, TangentPlane, type Wcs } from "@skyloom/sky";
import { nanojanskyToMagnitude } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import type { StarPair } from "./star-pairs.ts";

/** One row for each pair, with its residual under `wcs`. */
export function tabulateMatches(
  pairs: readonly StarPair[],
  used: ReadonlySet<StarPair>,
  wcs: Wcs,
  sourceCat: Table,
  refCat: Table,
): Table {
  const [sourceIds, referenceIds] = [sourceCat.ids("id"), refCat.ids("id")];
  const rows = pairs.map((pair) => {
    const { source, reference } = pair;
    const { xi, eta } = new TangentPlane(reference).project(wcs.pixelToSky(source.x, source.y));
    return {
      sourceId: sourceIds[source.row],
      refId: referenceIds[reference.row],
      x: source.x,
      y: source.y,
      refRa: reference.ra,
      refDec: reference.dec,
      refMag: nanojanskyToMagnitude(reference.flux),
      dRaMas: xi * MAS_PER_DEG,
      dDecMas: eta * MAS_PER_DEG,
      separationMas: Math.hypot(xi, eta) * MAS_PER_DEG,
      used: used.has(pair),
    };
  });
  return Table.fromRows(rows, {
    sourceId: { type: "int64", doc: "The source's id." },
    refId: { type: "int64", doc: "The reference object's id." },
    x: { unit: "pixel", doc: "The source's centroid." },
    y: { unit: "pixel", doc: "The source's centroid." },
    refRa: { unit: "deg", doc: "The reference object's position at the time of the exposure." },
    refDec: { unit: "deg", doc: "The reference object's position at the time of the exposure." },
    refMag: { unit: "mag", doc: "The reference object's magnitude." },
    dRaMas: { unit: "mas", doc: "The source's position less the reference's, toward the east." },
    dDecMas: { unit: "mas", doc: "The source's position less the reference's, toward the north." },
    separationMas: { unit: "mas", doc: "The distance between the two." },
    used: { type: "flag", doc: "The pair was used; the others were rejected as outliers." },
  });
}

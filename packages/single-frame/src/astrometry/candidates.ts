import { explainSelection, type Selection } from "@skyloom/measure";
import type { Region } from "@skyloom/sky";
import type { Exposure, ReferenceLoader, ReferenceQuery } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { leafSources, requireWcs, withFluxAliases } from "../reference-matching.ts";
import { type ReferenceStar, readReferenceStars, readSourceStars, type SourceStar } from "./star-pairs.ts";

interface Selector {
  run(catalog: Table): Selection;
}

interface CandidateRequest {
  readonly exposure: Exposure;
  readonly sourceCat: Table;
  readonly sourceFluxField: string;
  readonly loader: ReferenceLoader;
  /** The sky to load; by default that under the exposure's WCS. */
  readonly region: Region | undefined;
  readonly sourceSelector: Selector;
  readonly referenceSelector: Selector;
}

/** The stars that may be matched, brightest first, and where they came from. */
export interface Candidates extends CandidateRequest {
  readonly query: ReferenceQuery;
  readonly refCat: Table;
  readonly refFluxField: string;
  readonly sources: readonly SourceStar[];
  readonly references: readonly ReferenceStar[];
  /** How many were left after each cut, for an error message. */
  readonly census: string;
}

const censusLine = (selection: Selection, what: string): string =>
  [`${selection.selected.length} ${what}`, ...explainSelection(selection, "").counts].join(", ");

export function gatherCandidates(request: CandidateRequest): Candidates {
  const { exposure, sourceCat, loader, region } = request;
  // Brightness only ranks the stars, so any band will do.
  const band = exposure.band !== undefined && loader.hasBand(exposure.band) ? exposure.band : undefined;
  const query = { band, epochMjdTai: exposure.visitInfo.mjdTai };
  const loaded = region
    ? loader.loadRegion(region, query)
    : loader.loadPixelBox(exposure.bbox, requireWcs(exposure), query);
  const refCat = withFluxAliases(loaded);
  const sources = request.sourceSelector.run(sourceCat);
  const references = request.referenceSelector.run(refCat);
  return {
    ...request,
    query,
    refCat,
    refFluxField: loaded.fluxField,
    sources: readSourceStars(sourceCat, sources.selected, request.sourceFluxField),
    references: readReferenceStars(refCat, references.selected, loaded.fluxField),
    census: `${censusLine(sources, "sources")}\n  ${censusLine(references, "reference objects near the pointing")}`,
  };
}

/** The sources and the saturated ones too. These fit poorly, but a shallow catalogue may hold little else. */
export function withSaturatedSources({ sourceCat, sources, sourceFluxField }: Candidates): readonly SourceStar[] {
  const flag = "base_PixelFlags_flag_saturatedCenter";
  if (!sourceCat.has(flag)) return sources;
  const isSaturated = sourceCat.flags(flag);
  const selected = leafSources(sourceCat).map((isLeaf, row) => isLeaf & isSaturated[row]);
  for (const { row } of sources) selected[row] = 0;
  return [...readSourceStars(sourceCat, selected, sourceFluxField), ...sources];
}

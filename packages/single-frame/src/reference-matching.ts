import { UserError } from "@skyloom/base";
import type { Wcs } from "@skyloom/sky";
import type { Exposure, LoadedReferences, ReferenceLoader } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import type { Task } from "@skyloom/task";

// What astrometry and photometric calibration share.

/** Where a user sets one of a task's fields, such as `processCcd:astrometry.minMatches`. */
export function settingPath(task: Task, name: string): string {
  const [label, ...subtasks] = task.getFullName().split(".");
  return `${label}:${[...subtasks, name].join(".")}`;
}

export function requireLoader(task: Task, loader: ReferenceLoader | undefined): ReferenceLoader {
  if (loader) return loader;
  throw new UserError(`${task.getName()} has no reference catalogue.`, {
    hint: "Give it a refObjLoader when it is made, or call setRefObjLoader.",
  });
}

export function requireWcs({ wcs }: Pick<Exposure, "wcs">): Wcs {
  if (wcs) return wcs;
  throw new UserError("the exposure has no WCS, not even a rough one.", {
    hint: "Give the frame's pointing and pixel scale, in its header or its instrument file.",
  });
}

/** The catalogue with `flux` and `fluxErr` as other names for the band in use, which is how selectors find them. */
export function withFluxAliases({ refCat, fluxField }: LoadedReferences): Table {
  return refCat.withColumns({}, { aliases: { flux: fluxField, fluxErr: `${fluxField}Err` } });
}

/** 1 for each source that is not the parent of others. */
export function leafSources(sourceCat: Table): Uint8Array {
  if (!sourceCat.has("deblend_nChild")) return new Uint8Array(sourceCat.numRows).fill(1);
  return sourceCat.flags("deblend_nChild").map((hasChildren) => 1 - hasChildren);
}

export function flagColumn(
  numRows: number,
  rows: Iterable<number>,
  doc: string,
): { data: Uint8Array; type: "flag"; doc: string } {
  const data = new Uint8Array(numRows);
  for (const row of rows) data[row] = 1;
  return { data, type: "flag", doc };
}

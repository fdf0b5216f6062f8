import { UserError } from "@skyloom/base";
import type { Butler, DatasetRef } from "@skyloom/butler";
import { readWhere, type SelectionFlags } from "./query-options.ts";

/** The datasets that a command is to act on. To find none is an error, which says why. */
export async function selectDatasets(
  butler: Butler,
  datasetType: string,
  flags: SelectionFlags,
): Promise<DatasetRef[]> {
  const query = { ...(await readWhere(flags, butler)), collections: flags.collections };
  const datasets = await butler.queryDatasets(datasetType, query);
  if (datasets.length > 0) return datasets;
  const { describeSteps } = await import("@skyloom/butler");
  throw new UserError(`no ${datasetType} matches.`, {
    hint: describeSteps(await butler.explainEmpty(datasetType, query)),
  });
}

import { suggest, UserError } from "@skyloom/base";
import { type Butler, type DataId, type DataIdInput, formatDataId, MAIN_CHAIN, pickValues } from "@skyloom/butler";
import { type Absence, explainAbsence } from "./absence.ts";
import { type Lineage, lineageOf } from "./lineage.ts";

const MAX_EXAMPLES = 3;

/** Where a dataset came from, or why there is none. */
export type Explanation = { readonly datasetType: string; readonly dataId: DataId } & (
  | ({ readonly exists: true } & Lineage)
  | ({ readonly exists: false } & Absence)
);

function refuseAmbiguity(datasetType: string, dataIds: readonly DataId[]): never {
  const examples = dataIds.slice(0, MAX_EXAMPLES).map(formatDataId);
  throw new UserError(`that data ID fits more than one ${datasetType}.`, {
    hint: `Give more of it, as in: ${examples.join("; ")}`,
  });
}

/** Part of a data ID is enough if it names one dataset, or one place where a dataset could be. */
export async function explainDataset(
  butler: Butler,
  typeOrComponent: string,
  given: DataIdInput,
  collections: readonly string[] = [MAIN_CHAIN],
): Promise<Explanation> {
  const [datasetType] = typeOrComponent.split(".");
  const type = await butler.findDatasetType(datasetType);
  if (!type) {
    const names = (await butler.queryDatasetTypes()).map(({ name }) => name);
    throw new UserError(`the repo has no dataset type "${datasetType}": nothing has made or ingested one.`, {
      hint: suggest(datasetType, names),
    });
  }
  const shorten = (dataId: DataId): DataId => pickValues(type.dimensions, dataId);
  const limit = MAX_EXAMPLES;
  const datasets = await butler.queryDatasets(datasetType, { collections, dataId: given, limit });
  if (datasets.length > 1)
    refuseAmbiguity(
      datasetType,
      datasets.map(({ dataId }) => shorten(dataId)),
    );
  if (datasets.length === 1) {
    const [dataset] = datasets;
    return {
      datasetType,
      dataId: shorten(dataset.dataId),
      exists: true,
      ...(await lineageOf(butler, dataset, collections)),
    };
  }
  // Of several places, one whose product is hidden is the likeliest to be meant.
  const hidden = await butler.queryTombstones(datasetType, { collections, dataId: given, limit });
  const places =
    hidden.length > 0
      ? hidden.map(({ dataId }) => dataId)
      : await butler.queryDataIds(type.dimensions, { dataId: given, limit });
  if (places.length > 1) refuseAmbiguity(datasetType, places.map(shorten));
  if (places.length === 1) {
    const absence = await explainAbsence(butler, datasetType, places[0], collections);
    return { datasetType, dataId: shorten(places[0]), exists: false, ...absence };
  }
  const steps = await butler.explainEmpty(type.dimensions, { dataId: given });
  const message = `there is no input for it: none of the repo's data have ${steps.at(-1)?.condition ?? "that data ID"}.`;
  const dataId = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, String(value)]));
  return { datasetType, dataId, exists: false, reason: "noInput", message };
}

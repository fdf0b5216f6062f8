import type { Table } from "@skyloom/table";
import type { DeferredInput } from "@skyloom/task";
import type { FitSettings } from "../fit/fit-settings.ts";
import { FIT_COLUMNS } from "../fit/light-curves.ts";
import { type FitState, SurveyFit } from "../fit/survey-fit.ts";
import type { LookUpTable } from "../lut/look-up-table.ts";
import type { StarCatalogs } from "../stars/catalogs.ts";

interface FitInputs extends Omit<StarCatalogs, "observations"> {
  readonly lookUpTable: unknown;
  readonly observations: DeferredInput<Table>;
}

/** Reads only the columns that the fit needs, and lets them go once they are sorted into light curves. */
export async function openFit(inputs: FitInputs, settings: FitSettings, earlier?: FitState): Promise<SurveyFit> {
  const observations = await inputs.observations.get({ parameters: { columns: FIT_COLUMNS } });
  return new SurveyFit(inputs.lookUpTable as LookUpTable, { ...inputs, observations }, settings, earlier);
}

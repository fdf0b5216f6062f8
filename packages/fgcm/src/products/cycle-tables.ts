import { type ColumnInput, Table } from "@skyloom/table";
import type { CycleResult } from "../fit/fit-cycle.ts";
import { isPhotometric } from "../fit/photometric-visits.ts";
import type { SurveyFit } from "../fit/survey-fit.ts";
import { VISIT_FIELDS } from "../stars/catalogs.ts";
import { exposureTable, mirrorTable, nightTable, starFlatTable } from "./model-tables.ts";
import { brightRepeatability, repeatabilityTable, skyMapTable } from "./residual-tables.ts";
import { sedSlopeColumn, starFlags, valuesInBand } from "./standard-stars.ts";

type CycleTableName =
  | "summary"
  | "stars"
  | "exposures"
  | "nights"
  | "mirror"
  | "starFlats"
  | "repeatability"
  | "skyMap";

/** What a cycle leaves for the next one and for the report. */
export function cycleTables(
  fit: SurveyFit,
  starIds: Table,
  cycle: number,
  result: CycleResult,
): Record<CycleTableName, Table> {
  return {
    summary: summaryTable(fit, cycle, result),
    stars: starTable(fit, starIds),
    exposures: exposureTable(fit, result.assessment),
    nights: nightTable(fit),
    mirror: mirrorTable(fit),
    starFlats: starFlatTable(fit, result.assessment),
    repeatability: repeatabilityTable(fit),
    skyMap: skyMapTable(fit, starIds),
  };
}

function summaryTable(fit: SurveyFit, cycle: number, { assessment, zptChange, converged }: CycleResult): Table {
  const { bands } = fit.layout;
  const rows = bands.map((band) => {
    const { index, visits } = band;
    const cuts = fit.choice.cuts[index];
    return {
      cycle,
      band: band.name,
      nExposures: visits.length,
      nPhotometric: visits.filter((visit) => isPhotometric(fit.choice, visit)).length,
      nStars: assessment.equations.members.filter((curve) => curve % bands.length === index).length,
      grayScatter: cuts.scatter,
      grayLowCut: cuts.low,
      grayHighCut: cuts.high,
      ...fit.noise.bands[index],
      repeatability: brightRepeatability(fit, band),
      zptChange: zptChange[index],
      nReferenceStars: assessment.references[index].count,
      scale: assessment.scaleSources[index],
      converged,
    };
  });
  return Table.fromRows(rows, {
    cycle: { type: "int32", doc: "The cycle, from 0." },
    band: VISIT_FIELDS.band,
    nExposures: { type: "int32", doc: "The band's visits." },
    nPhotometric: { type: "int32", doc: "Those that are photometric." },
    nStars: { type: "int32", doc: "The stars in the fit." },
    grayScatter: { unit: "mag", doc: "The scatter of photometric visits about the model, beyond their errors." },
    grayLowCut: { unit: "mag", doc: "The lowest gray of a photometric visit." },
    grayHighCut: { unit: "mag", doc: "The highest gray of a photometric visit." },
    errorScale: { doc: "The factor on the observations' stated errors." },
    extraScatter: { unit: "mag", doc: "The scatter of an observation, beyond its error." },
    repeatability: { unit: "mag", doc: "The scatter of the observations of bright reserved stars." },
    zptChange: { unit: "mag", doc: "How far this cycle moved the visits' zero points." },
    nReferenceStars: { type: "int32", doc: "The references in the fit." },
    scale: { doc: "What sets the band's scale: references, singleFrame, throughput or arbitrary." },
    converged: { doc: "Whether every band's zero points have stopped moving." },
  });
}

function starTable(fit: SurveyFit, starIds: Table): Table {
  const columns: Record<string, ColumnInput> = { id: starIds.field("id") };
  for (const band of fit.layout.bands) {
    const data = new Float32Array(valuesInBand(fit, band, fit.stars.mag));
    columns[`mag_${band.name}`] = { data, unit: "mag", doc: "The mean of the observations that agree, however few." };
    columns[`sedSlope_${band.name}`] = sedSlopeColumn(fit, band);
  }
  return new Table({ ...columns, ...starFlags(fit) });
}

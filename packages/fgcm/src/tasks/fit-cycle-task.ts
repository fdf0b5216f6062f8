import type { Logger } from "@skyloom/base";
import { type ConfigOf, defineTask } from "@skyloom/task";
import { runCycle } from "../fit/fit-cycle.ts";
import type { FitParameters } from "../fit/survey-fit.ts";
import { cycleTables } from "../products/cycle-tables.ts";
import { fitInputs, INSTRUMENT_AND_CYCLE, stateConnections, tableConnection } from "./connections.ts";
import { fitCycleFields } from "./fit-cycle-fields.ts";
import { openFit } from "./open-fit.ts";

const cycleTable = (datasetType: string, doc: string) => tableConnection(datasetType, doc, INSTRUMENT_AND_CYCLE);

export class FgcmFitCycleTask extends defineTask({
  doc: "Fits the atmosphere, the instrument and the clouds to the stars, starting from the last cycle.",
  dimensions: INSTRUMENT_AND_CYCLE,
  config: fitCycleFields(),
  inputs: {
    ...fitInputs(),
    lastParameters: { ...stateConnections().parameters, previous: true },
    lastStars: { ...stateConnections().stars, previous: true },
  },
  outputs: {
    ...stateConnections(),
    summary: cycleTable("fgcmCycleSummary", "For each band: the cuts, the scatter and the convergence."),
    exposures: cycleTable("fgcmCycleExposures", "Each visit's gray, and whether it is photometric."),
    nights: cycleTable("fgcmCycleNights", "Each night's atmosphere."),
    mirror: cycleTable("fgcmCycleMirror", "The mirror's decay between washes."),
    starFlats: cycleTable("fgcmCycleStarFlats", "The star flat of each epoch, filter and detector."),
    repeatability: cycleTable("fgcmCycleRepeatability", "The scatter of the reserved stars, by magnitude."),
    skyMap: cycleTable("fgcmCycleSkyMap", "The stars' coverage and scatter over the sky."),
  },
  async run(inputs, { config, dataId, log, metadata }) {
    const { lastParameters, lastStars } = inputs;
    const cycle = Number(dataId.cycle ?? 0);
    const { connections: _, tolerance, ...settings } = config as typeof config & { connections: unknown };
    if (cycle === 0) warnOfUnknownBands(config, inputs.visits.strings("band"), log);
    const earlier =
      cycle > 0 && lastStars ? { parameters: lastParameters as FitParameters, stars: lastStars } : undefined;
    const fit = await openFit(inputs, settings, earlier);
    const result = runCycle(fit, cycle, tolerance);
    const tables = cycleTables(fit, inputs.starIds, cycle, result);

    for (const { band, nExposures, nPhotometric, repeatability } of tables.summary.rows()) {
      const repeats = Number.isNaN(repeatability)
        ? ""
        : `; reserved stars repeat to ${(1000 * Number(repeatability)).toFixed(1)} mmag`;
      log.info(`${band}: ${nPhotometric} of ${nExposures} visits are photometric${repeats}.`);
    }
    metadata.set("converged", result.converged);
    return { parameters: fit.parameters, ...tables };
  },
}) {}

function warnOfUnknownBands(
  config: ConfigOf<ReturnType<typeof fitCycleFields>>,
  bands: readonly string[],
  log: Logger,
): void {
  const named = {
    fitBands: config.fitBands ?? [],
    expGrayPhotometricCut: Object.keys(config.expGrayPhotometricCut),
    expGrayHighCut: Object.keys(config.expGrayHighCut),
    starColorCuts: config.starColorCuts.flatMap(({ blue, red }) => [blue, red]),
  };
  for (const [setting, names] of Object.entries(named)) {
    const unknown = [...new Set(names)].filter((name) => !bands.includes(name));
    if (unknown.length > 0)
      log.warn(`${setting} names ${unknown.join(", ")}, but the visits are in ${[...new Set(bands)].join(", ")}.`);
  }
}

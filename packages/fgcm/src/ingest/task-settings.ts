import { field, type ValueField } from "@skyloom/task";
import { buildStarsFields } from "../tasks/build-stars-fields.ts";
import { fitCycleFields } from "../tasks/fit-cycle-fields.ts";
import { makeLutFields } from "../tasks/make-lut-fields.ts";
import type { ConfigKeys } from "./config-keys.ts";

type Settings = Record<string, unknown>;

/** Config overrides, by the name of the task's class. */
export type TaskSettings = Readonly<Record<string, Settings>>;

const STRINGS = (): ValueField<readonly string[]> => field.list({ doc: "", of: "string" });
const NUMBERS = (): ValueField<readonly number[]> => field.list({ doc: "", of: "number" });

/** Translates fgcm's keys to the config fields of the tasks. */
export function taskSettingsOf(
  keys: ConfigKeys,
  bands: readonly string[] | undefined,
  bandOf: (filter: string) => string | undefined,
): TaskSettings {
  const tasks = {
    FgcmMakeLutTask: {
      ...copy(keys, makeLutFields(), ["site", "elevation"]),
      standardFilters: standardFilters(keys, bandOf),
    },
    FgcmBuildStarsTask: buildStarsSettings(keys),
    FgcmFitCycleTask: fitCycleSettings(keys, bands),
  };
  const given = (settings: Settings): Settings =>
    Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
  const entries = Object.entries(tasks).map(([task, settings]) => [task, given(settings)] as const);
  return Object.fromEntries(entries.filter(([, settings]) => Object.keys(settings).length > 0));
}

/** The keys that have the same name as their field. */
function copy<Name extends string>(
  keys: ConfigKeys,
  fields: Readonly<Record<NoInfer<Name>, ValueField>>,
  names: readonly Name[],
): Settings {
  return Object.fromEntries(names.map((name) => [name, keys.get(name, fields[name])]));
}

function standardFilters(keys: ConfigKeys, bandOf: (filter: string) => string | undefined): Settings | undefined {
  const filters = keys.get("stdFilterNames", STRINGS());
  return filters && Object.fromEntries(filters.filter(bandOf).map((filter) => [bandOf(filter), filter]));
}

function buildStarsSettings(keys: ConfigKeys): Settings {
  const fields = buildStarsFields();
  const referenceBand = keys.get("referenceBand", field.string({ doc: "" }));
  return {
    ...copy(keys, fields, [
      "matchRadius",
      "isolationRadius",
      "minPerBand",
      "requiredBands",
      "matchNside",
      "coarseNside",
    ]),
    densityCutNside: keys.get("densNSide", fields.densityCutNside),
    densityCutMaxPerPixel: keys.get("densMaxPerPixel", fields.densityCutMaxPerPixel),
    primaryBands: keys.get("primaryBands", STRINGS()) ?? (referenceBand && [referenceBand]),
  };
}

function fitCycleSettings(keys: ConfigKeys, bands: readonly string[] | undefined): Settings {
  const fields = fitCycleFields();
  const cleanings = [...(keys.get("washMJDs", NUMBERS()) ?? []), ...(keys.get("coatingMJDs", NUMBERS()) ?? [])];
  const riding = [...(keys.get("notFitBands", STRINGS()) ?? []), ...(keys.get("extraBands", STRINGS()) ?? [])];
  const cutsOf = (name: "expGrayPhotometricCut" | "expGrayHighCut") =>
    keys.get(`${name}Dict`, fields[name]) ?? cutsInBandOrder(keys, name, bands, fields[name]);
  return {
    ...copy(keys, fields, [
      "UTBoundary",
      "epochMJDs",
      "mirrorArea",
      "cameraGain",
      "reserveFraction",
      "minExpPerNight",
      "minObsPerBand",
    ]),
    washMJDs: cleanings.length > 0 ? cleanings : undefined,
    fitBands:
      keys.get("fitBands", STRINGS()) ??
      (riding.length > 0 ? bands?.filter((band) => !riding.includes(band)) : undefined),
    minStars: keys.get("minStarPerCCD", fields.minStars),
    expGrayPhotometricCut: cutsOf("expGrayPhotometricCut"),
    expGrayHighCut: cutsOf("expGrayHighCut"),
    starColorCuts: keys.get(
      "starColorCuts",
      reshaped(fields.starColorCuts, "a list of [band, band, low, high]", colorCuts),
    ),
  };
}

function cutsInBandOrder(
  keys: ConfigKeys,
  name: string,
  bands: readonly string[] | undefined,
  cuts: ValueField,
): unknown {
  const byBand = (given: unknown): unknown =>
    Array.isArray(given) && given.length === bands?.length
      ? Object.fromEntries(bands.map((band, i) => [band, given[i]]))
      : given;
  return keys.get(name, reshaped(cuts, `a list in the order of bands, or ${cuts.expects}`, byBand));
}

/** fgcm writes each cut as a list or, in its later releases, as text with commas. */
function colorCuts(given: unknown): unknown {
  if (!Array.isArray(given)) return given;
  return given.map((cut: unknown) => {
    const parts = typeof cut === "string" ? cut.split(",").map((part) => part.trim()) : cut;
    if (!Array.isArray(parts) || parts.length !== 4) return cut;
    return { blue: parts[0], red: parts[1], min: Number(parts[2]), max: Number(parts[3]) };
  });
}

function reshaped(target: ValueField, expects: string, reshape: (given: unknown) => unknown): ValueField {
  return { ...target, expects, parse: (given) => target.parse(reshape(given)) };
}

import { dirname, resolve } from "node:path";
import { isMapping, readYamlFile, UserError } from "@skyloom/base";
import { field } from "@skyloom/task";
import { ConfigKeys } from "./config-keys.ts";
import { type TaskSettings, taskSettingsOf } from "./task-settings.ts";

/** A config of standalone fgcm. Paths are absolute. */
export interface SurveyConfig {
  readonly obsFile: string;
  readonly exposureFile: string;
  readonly ccdOffsetFile?: string;
  readonly throughputFile?: string;
  readonly atmosphereFile?: string;
  readonly referenceFile?: string;
  readonly expField: string;
  readonly ccdField: string;
  readonly seeingField: string;
  readonly skyBrightnessField: string;
  readonly ccdStartIndex?: number;
  readonly latitude?: number;
  readonly bands?: readonly string[];
  /** Undefined for a filter that is not to be calibrated. */
  bandOf(filter: string): string | undefined;
  readonly taskSettings: TaskSettings;
  /** One line for each key that has no effect. */
  readonly unusedKeys: readonly string[];
  /** The keys among those that look like a slip for one that has. */
  readonly likelySlips: readonly string[];
}

export async function readSurveyConfig(path: string): Promise<SurveyConfig> {
  const yaml = await readYamlFile(path);
  if (!isMapping(yaml.value)) {
    throw new UserError("this is not a config of fgcm's.", {
      where: path,
      hint: "It needs keys such as obsFile and exposureFile.",
    });
  }
  const keys = new ConfigKeys(yaml.value, yaml.where);
  const text = field.string({ doc: "" });
  const fileOf = (key: string, suffix = ""): string | undefined => {
    const name = keys.get(key, text);
    return name ? resolve(dirname(path), name + suffix) : undefined;
  };
  const missing = (key: string): never => {
    throw new UserError(`the key ${key} is missing.`, {
      where: path,
      hint: "Give the file's path, relative to the config.",
    });
  };
  const bands = keys.get("bands", field.list({ doc: "", of: "string" }));
  const filterToBand = keys.get("filterToBand", field.dict({ doc: "", of: "string" }));
  const bandOf = (filter: string): string | undefined => {
    const band = filterToBand ? new Map(Object.entries(filterToBand)).get(filter) : filter;
    return band && (bands?.includes(band) ?? true) ? band : undefined;
  };

  const config = {
    obsFile: fileOf("obsFile") ?? fileOf("starfileBase", "_observations.fits") ?? missing("obsFile"),
    exposureFile: fileOf("exposureFile") ?? missing("exposureFile"),
    ccdOffsetFile: fileOf("ccdOffsetFile"),
    throughputFile: fileOf("throughputFile"),
    atmosphereFile: fileOf("atmosphereTableName"),
    referenceFile: fileOf("referenceFile") ?? fileOf("refstarFile"),
    expField: keys.get("expField", text) ?? "EXPNUM",
    ccdField: keys.get("ccdField", text) ?? "CCDNUM",
    seeingField: keys.get("seeingField", text) ?? "SEEING",
    skyBrightnessField: keys.get("skyBrightnessField", text) ?? "SKYBRIGHTNESS",
    ccdStartIndex: keys.get("ccdStartIndex", field.integer({ doc: "" })),
    latitude: keys.get("latitude", field.number({ doc: "", min: -90, max: 90 })),
    bands,
    bandOf,
    taskSettings: taskSettingsOf(keys, bands, bandOf),
  };
  return { ...config, unusedKeys: keys.unused(), likelySlips: keys.likelySlips() };
}

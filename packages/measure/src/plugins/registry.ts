import { TaskRegistry } from "@skyloom/task";
import { CircularApertureFluxPlugin } from "./aperture-plugin.ts";
import { SdssCentroidPlugin } from "./centroid-plugin.ts";
import { CModelPlugin } from "./cmodel-plugin.ts";
import { ExtendednessPlugin } from "./extendedness-plugin.ts";
import { GaussianFluxPlugin } from "./gaussian-flux-plugin.ts";
import { LocalBackgroundPlugin } from "./local-background-plugin.ts";
import { PixelFlagsPlugin } from "./pixel-flags-plugin.ts";
import type { MeasurementPlugin } from "./plugin.ts";
import { PsfFluxPlugin } from "./psf-flux-plugin.ts";
import { SdssShapePlugin } from "./shape-plugin.ts";
import { TransformedCentroidPlugin, TransformedShapePlugin } from "./transformed-plugins.ts";

/** The measurement plugins that a config can name. Add one with `measurementPlugins.register(name, plugin)`. */
export const measurementPlugins: TaskRegistry<MeasurementPlugin> = new TaskRegistry<MeasurementPlugin>(
  "measurement plugin",
  {
    base_SdssCentroid: SdssCentroidPlugin,
    base_SdssShape: SdssShapePlugin,
    base_PsfFlux: PsfFluxPlugin,
    base_GaussianFlux: GaussianFluxPlugin,
    base_CircularApertureFlux: CircularApertureFluxPlugin,
    base_LocalBackground: LocalBackgroundPlugin,
    base_PixelFlags: PixelFlagsPlugin,
    base_ClassificationExtendedness: ExtendednessPlugin,
    base_TransformedCentroid: TransformedCentroidPlugin,
    base_TransformedShape: TransformedShapePlugin,
    modelfit_CModel: CModelPlugin,
  },
);

/** The plugins that measure a single frame, unless the config says otherwise. */
export const DEFAULT_PLUGINS: readonly string[] = [
  "base_SdssCentroid",
  "base_SdssShape",
  "base_PsfFlux",
  "base_GaussianFlux",
  "base_CircularApertureFlux",
  "base_LocalBackground",
  "base_PixelFlags",
  "base_ClassificationExtendedness",
];

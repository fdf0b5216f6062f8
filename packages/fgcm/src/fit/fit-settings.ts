import type { CurveSettings } from "./light-curves.ts";
import type { CutSettings } from "./photometric-visits.ts";
import type { LayoutSettings } from "./survey-layout.ts";

interface ColorCut {
  readonly blue: string;
  readonly red: string;
  readonly min: number;
  readonly max: number;
}

export interface FitSettings extends LayoutSettings, CurveSettings, CutSettings {
  readonly mirrorArea: number | null;
  readonly cameraGain: number;
  readonly starColorCuts: readonly ColorCut[];
  readonly freezeStdAtmosphere: boolean;
  readonly minObsPerBand: number;
}

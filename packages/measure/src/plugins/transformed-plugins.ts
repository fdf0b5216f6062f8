import { isPositiveDefinite } from "../pixels/ellipse.ts";
import {
  flagColumn,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type MeasurementStage,
  momentColumns,
  type PluginColumns,
} from "./plugin.ts";

export class TransformedCentroidPlugin extends MeasurementPlugin {
  static override readonly doc: string = "In forced measurement, the reference's centroid in this exposure's pixels.";
  override readonly stage: MeasurementStage = "centroid";

  override columns(): PluginColumns {
    return {
      x: { doc: "The reference's centroid along x.", unit: "pixel" },
      y: { doc: "The reference's centroid along y.", unit: "pixel" },
      flag: flagColumn("The reference's centroid is flagged, or there is no reference."),
    };
  }

  override measure({ x, y, reference }: MeasuredSource): Measured {
    return { x, y, flag: !reference || reference.get("slot_Centroid_flag") === 1 };
  }
}

export class TransformedShapePlugin extends MeasurementPlugin {
  static override readonly doc: string = "In forced measurement, the reference's shape in this exposure's pixels.";
  override readonly stage: MeasurementStage = "shape";

  override columns(): PluginColumns {
    return {
      ...momentColumns("The reference's second moment"),
      flag: flagColumn("The reference has no sound shape, or there is no reference."),
    };
  }

  override measure({ reference }: MeasuredSource): Measured {
    if (!reference) return { flag: true };
    const shape = reference.moments("slot_Shape");
    return { ...shape, flag: !isPositiveDefinite(shape) || reference.get("slot_Shape_flag") === 1 };
  }
}

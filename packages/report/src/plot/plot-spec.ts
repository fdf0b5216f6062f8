type Values = ArrayLike<number>;

export interface PlotAxis {
  /** With its unit, such as "g - r (mag)". */
  readonly label: string;
  /** The range to show. By default, that of the data. */
  readonly domain?: readonly [low: number, high: number];
  /** Whether the values fall along the axis, as magnitudes do. */
  readonly reverse?: boolean;
  readonly log?: boolean;
  /** Names for the positions 0, 1, 2 and so on, shown in place of numbers. */
  readonly names?: readonly string[];
}

interface Styled {
  /** Puts the layer in the legend. */
  readonly label?: string;
  /** Any CSS colour. By default each layer takes the next of a palette. */
  readonly color?: string;
}

export interface PointsLayer extends Styled {
  readonly kind: "points";
  readonly x: Values;
  readonly y: Values;
  /** In pixels. By default, smaller the more points there are. */
  readonly radius?: number;
  readonly shape?: "dot" | "ring";
  /** Colours each point on the plot's `colorScale`. */
  readonly value?: Values;
}

export interface LineLayer extends Styled {
  readonly kind: "line";
  readonly x: Values;
  readonly y: Values;
}

export interface HistogramLayer extends Styled {
  readonly kind: "histogram";
  readonly x: Values;
}

/** A dashed line across the plot, at one value of x or of y. */
export interface RuleLayer extends Styled {
  readonly kind: "rule";
  readonly x?: number;
  readonly y?: number;
}

/** Straight strokes from (x, y) to (x2, y2): error bars, vectors, or the bars of a chart. */
export interface SegmentsLayer extends Styled {
  readonly kind: "segments";
  readonly x: Values;
  readonly y: Values;
  readonly x2: Values;
  readonly y2: Values;
  /** In pixels. */
  readonly thickness?: number;
}

/** Pixels of 0 to 255, gray or RGB, with the first row at the bottom. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly channels: 1 | 3;
  readonly pixels: Uint8Array;
}

/** A picture that covers these ranges of the axes. */
export interface PictureLayer {
  readonly kind: "picture";
  readonly picture: Picture;
  readonly x: readonly [low: number, high: number];
  readonly y: readonly [low: number, high: number];
}

export type PlotLayer = PointsLayer | LineLayer | HistogramLayer | RuleLayer | SegmentsLayer | PictureLayer;

export interface PlotSpec {
  readonly title?: string;
  readonly x: PlotAxis;
  readonly y: PlotAxis;
  /** Drawn in order. A point with a NaN is left out. */
  readonly layers: readonly PlotLayer[];
  /** For points that have a `value`. A domain that spans zero gets a diverging scale. */
  readonly colorScale?: Pick<PlotAxis, "label" | "domain">;
  /** Gives a unit of x and a unit of y the same length, as in a picture or a map. */
  readonly equalScales?: boolean;
  /** In pixels. */
  readonly width?: number;
  readonly height?: number;
}

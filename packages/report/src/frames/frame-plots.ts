import { clamp, madSigma, median, quantile } from "@skyloom/numeric";
import type { Exposure, Psf } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { fixed } from "../fixed.ts";
import type { ReportBlock } from "../page/blocks.ts";
import { BinnedImage } from "../plot/binned-image.ts";
import { COLORS } from "../plot/palette.ts";
import type { Picture, PlotLayer } from "../plot/plot-spec.ts";
import { millimags } from "../products.ts";

const THUMBNAIL_SIDE = 400;
const PLOT_HEIGHT = 400;
const MAX_RINGS = 300;
const FATES = { used: COLORS.blue, reserved: COLORS.orange, rejected: "#b3121f" };
const PIXEL_AXES = { x: { label: "x (pixel)" }, y: { label: "y (pixel)" } };

/** Dark stars on a light sky, on an asinh scale. Coarse steps let the noise compress. */
function grayPicture(values: Float32Array, width: number, height: number, softening: number, top: number): Picture {
  const darkness = (value: number): number => Math.asinh(value / softening) / Math.asinh(top / softening);
  const pixels = Uint8ClampedArray.from(values, (value) => 8 * Math.round(30 - 30 * (darkness(value) || 0)));
  return { width, height, channels: 1, pixels: new Uint8Array(pixels.buffer) };
}

function starsByFate(
  stars: Table,
  layerOf: (some: Table) => Pick<Extract<PlotLayer, { kind: "points" }>, "x" | "y" | "shape" | "radius">,
): PlotLayer[] {
  return Object.entries(FATES).map(([fate, color]) => {
    const some = stars.filter(stars.flags(fate));
    return { kind: "points", label: `${fate} (${some.numRows})`, color, ...layerOf(some) };
  });
}

export function thumbnail(exposure: Exposure, stars: Table | undefined): ReportBlock {
  const binned = new BinnedImage(exposure, THUMBNAIL_SIDE).add(exposure);
  const means = binned.means();
  const sky = median(means);
  const noise = madSigma(means, sky) || 1;
  const top = Math.max(100 * noise, quantile(means, 0.9995) - sky);
  const picture = grayPicture(
    means.map((value) => value - sky),
    binned.width,
    binned.height,
    2 * noise,
    top,
  );
  const radius = stars && stars.numRows > MAX_RINGS ? 2.5 : 5;
  const rings = stars
    ? starsByFate(stars, (some) => ({ x: some.numbers("x"), y: some.numbers("y"), shape: "ring", radius }))
    : [];
  const layers: PlotLayer[] = [{ kind: "picture", picture, ...binned.extent }, ...rings];
  return {
    kind: "plot",
    title: "Stars for the zero point",
    ...PIXEL_AXES,
    layers,
    equalScales: true,
    height: PLOT_HEIGHT,
  };
}

/** A range about zero that shows the bulk of the values, and a function that pins the others to its ends. */
function residualRange(values: Float64Array): { domain: [number, number]; pin: (value: number) => number } {
  const limit = 6 * madSigma(values, 0) || 1;
  return { domain: [-1.04 * limit, 1.04 * limit], pin: (value) => clamp(value, -limit, limit) };
}

export function magnitudeResiduals(stars: Table): ReportBlock {
  const { domain, pin } = residualRange(millimags(stars, "residual"));
  const points = starsByFate(stars, (some) => ({
    x: some.numbers("refMag"),
    y: millimags(some, "residual").map(pin),
    radius: stars.numRows > MAX_RINGS ? 1.6 : 2.8,
  }));
  return {
    kind: "plot",
    title: "Magnitude residuals",
    x: { label: "reference magnitude (mag)" },
    y: { label: "measured − reference (mmag)", domain },
    layers: [{ kind: "rule", y: 0 }, ...points],
    height: PLOT_HEIGHT,
    caption: "Stars beyond the range are drawn at its edge.",
  };
}

export function astrometricResiduals(matches: Table): ReportBlock {
  const { domain, pin } = residualRange(
    Float64Array.from([...matches.numbers("dRaMas"), ...matches.numbers("dDecMas")]),
  );
  const used = matches.flags("used");
  const points = (["used", "rejected"] as const).map((fate): PlotLayer => {
    const some = matches.filter((row) => (used[row] === 1) === (fate === "used"));
    const [x, y] = ["dRaMas", "dDecMas"].map((column) => some.numbers(column).map(pin));
    return {
      kind: "points",
      x,
      y,
      label: `${fate} (${some.numRows})`,
      color: FATES[fate],
      radius: matches.numRows > MAX_RINGS ? 1.6 : 2.8,
    };
  });
  return {
    kind: "plot",
    title: "Astrometric residuals",
    x: { label: "east of the reference (mas)", domain },
    y: { label: "north of the reference (mas)", domain },
    layers: [{ kind: "rule", x: 0 }, { kind: "rule", y: 0 }, ...points],
    equalScales: true,
    height: PLOT_HEIGHT,
  };
}

/** The model at nine places. Each is magnified to fill its ninth of the frame. */
export function psfMosaic(psf: Psf): ReportBlock {
  const { x0, y0, width, height } = psf.bounds;
  const radius = Math.min(psf.radius, Math.ceil(2.5 * psf.fwhmPx));
  const widths: number[] = [];
  const layers = [0, 1, 2].flatMap((row) =>
    [0, 1, 2].map((column): PlotLayer => {
      const [x, y] = [Math.round(x0 + ((column + 0.5) * width) / 3), Math.round(y0 + ((row + 0.5) * height) / 3)];
      const { pixels, size } = psf.computeImage(x, y, radius);
      const peak = quantile(pixels, 1);
      widths.push(psf.fwhmAt(x, y));
      const picture = grayPicture(pixels, size, size, peak / 30, peak);
      return { kind: "picture", picture, x: [column - 0.49, column + 0.49], y: [row - 0.49, row + 0.49] };
    }),
  );
  const names = (start: number, length: number): string[] =>
    [0.5, 1.5, 2.5].map((third) => String(Math.round(start + (third * length) / 3)));
  return {
    kind: "plot",
    title: "The PSF across the frame",
    x: { ...PIXEL_AXES.x, names: names(x0, width) },
    y: { ...PIXEL_AXES.y, names: names(y0, height) },
    layers,
    equalScales: true,
    height: PLOT_HEIGHT,
    caption: `FWHM ${fixed(Math.min(...widths), 2)} to ${fixed(Math.max(...widths), 2)} pixels. Each square is ${2 * radius + 1} pixels wide, on an asinh scale.`,
  };
}

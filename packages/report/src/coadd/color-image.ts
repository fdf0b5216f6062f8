import { counted, groupBy } from "@skyloom/base";
import type { Butler, DatasetRef } from "@skyloom/butler";
import { madSigma, median, quantile } from "@skyloom/numeric";
import { type Box, type Exposure, MaskPlane } from "@skyloom/survey";
import { fixed } from "../fixed.ts";
import type { ReportBlock } from "../page/blocks.ts";
import { BinnedImage } from "../plot/binned-image.ts";
import type { Picture } from "../plot/plot-spec.ts";
import { FULL_WIDTH } from "../plot/sizes.ts";
import { sortBands } from "../products.ts";

const MAX_SIDE = 1000;
const MAX_PATCHES = 16;
const NO_DATA_GRAY = 255;

/** The bands for red, green and blue. With two, green is their mean; with one, the picture is gray. */
export function chooseBands(available: Iterable<string>): string[] {
  const bands = sortBands(available);
  if (["g", "r", "i"].every((band) => bands.includes(band))) return ["g", "r", "i"];
  return bands.length <= 3 ? bands : [bands[0], bands[bands.length >> 1], bands[bands.length - 1]];
}

function enclosingBox(boxes: readonly Box[]): Box {
  const [x0, y0] = [Math.min(...boxes.map((box) => box.x0)), Math.min(...boxes.map((box) => box.y0))];
  const [x1, y1] = [
    Math.max(...boxes.map((box) => box.x0 + box.width)),
    Math.max(...boxes.map((box) => box.y0 + box.height)),
  ];
  return { x0, y0, width: x1 - x0, height: y1 - y0 };
}

/** The coadds of the patches nearest the middle of them all, with the boxes that they cover. */
async function centralPatches(
  butler: Butler,
  coadds: readonly DatasetRef[],
): Promise<{ datasets: DatasetRef[]; box: Box }[]> {
  const patches = [];
  for (const datasets of groupBy(coadds, ({ dataId }) => dataId.patch).values()) {
    patches.push({ datasets, box: (await butler.read(datasets[0], { component: "bbox" })) as Box });
  }
  const [x, y] = [median(patches.map(({ box }) => box.x0)), median(patches.map(({ box }) => box.y0))];
  const distance = ({ box }: { box: Box }): number => Math.max(Math.abs(box.x0 - x), Math.abs(box.y0 - y));
  return patches.sort((a, b) => distance(a) - distance(b)).slice(0, MAX_PATCHES);
}

/** Scales the bands so that a typical source is white. */
function balanceColors(planes: readonly Float32Array[]): Float32Array[] {
  const total = planes[0].map((_, i) => planes.reduce((sum, plane) => sum + plane[i], 0));
  const threshold = 20 * madSigma(total);
  return planes.map((plane) => {
    const share = median(plane.map((value, i) => (total[i] > threshold ? value / total[i] : Number.NaN)));
    return share > 0 ? plane.map((value) => value / share) : plane;
  });
}

/** Lupton et al. (2004): brightness follows an asinh of the mean of the bands, so a star keeps its colour to its core. */
function luptonPicture(planes: readonly Float32Array[], width: number, height: number): Picture {
  const [blue, red] = [planes[0], planes[planes.length - 1]];
  const green = planes.length === 3 ? planes[1] : blue.map((value, i) => (value + red[i]) / 2);
  const intensity = red.map((value, i) => (value + green[i] + blue[i]) / 3);
  const noise = madSigma(intensity) || madSigma(red) || 1;
  const softening = 4 * noise;
  const top = Math.asinh(Math.max(150 * noise, quantile(intensity, 0.999) || 0) / softening);
  const pixels = new Uint8Array(3 * width * height);
  for (let i = 0; i < red.length; i++) {
    const known = [red[i], green[i], blue[i]].filter(Number.isFinite);
    const mean = known.reduce((sum, value) => sum + value, 0) / known.length;
    // Where a band has no data, the others stand in for it; otherwise the edges would blaze with false colour.
    const channels = [red[i], green[i], blue[i]].map((value) => Math.max(0, Number.isFinite(value) ? value : mean));
    const gain = mean > 0 ? Math.min(Math.asinh(mean / softening) / top / mean, 1 / Math.max(...channels)) : 0;
    pixels.set(
      channels.map((value) => (known.length === 0 ? NO_DATA_GRAY : 3 * Math.round(85 * gain * value))),
      3 * i,
    );
  }
  return { width, height, channels: 3, pixels };
}

/** The part of a picture that has data, with its edges in bins. */
function cropToData(planes: readonly Float32Array[], width: number): { planes: Float32Array[]; box: Box } {
  let [left, right, bottom, top] = [width, 0, planes[0].length, 0];
  for (let i = 0; i < planes[0].length; i++) {
    if (planes.every((plane) => Number.isNaN(plane[i]))) continue;
    const [x, y] = [i % width, Math.floor(i / width)];
    [left, right, bottom, top] = [Math.min(left, x), Math.max(right, x + 1), Math.min(bottom, y), Math.max(top, y + 1)];
  }
  const box = { x0: left, y0: bottom, width: Math.max(0, right - left), height: Math.max(0, top - bottom) };
  const crop = (plane: Float32Array) =>
    new Float32Array(box.width * box.height).map(
      (_, i) => plane[(bottom + Math.floor(i / box.width)) * width + left + (i % box.width)],
    );
  return { planes: planes.map(crop), box };
}

/** A colour picture of the tract that has the most coadds.  */
export async function colorImage(butler: Butler, coadds: readonly DatasetRef[]): Promise<ReportBlock[]> {
  const tracts = [...groupBy(coadds, ({ dataId }) => `${dataId.skymap} ${dataId.tract}`).values()];
  const [ofTract] = tracts.sort((a, b) => b.length - a.length);
  const patches = await centralPatches(butler, ofTract);
  const datasets = patches.flatMap((patch) => patch.datasets);
  const bands = chooseBands(datasets.map(({ dataId }) => String(dataId.band)));
  const images = bands.map(() => new BinnedImage(enclosingBox(patches.map(({ box }) => box)), MAX_SIDE));
  let pixelScaleArcsec = Number.NaN;
  for (const dataset of datasets.filter(({ dataId }) => bands.includes(String(dataId.band)))) {
    const coadd = (await butler.read(dataset)) as Exposure;
    images[bands.indexOf(String(dataset.dataId.band))].add(coadd, MaskPlane.NO_DATA);
    pixelScaleArcsec = coadd.wcs?.pixelScaleArcsec(coadd.x0, coadd.y0) ?? pixelScaleArcsec;
  }
  const { binSize, extent, width } = images[0];
  const { planes, box } = cropToData(
    images.map((image) => image.means()),
    width,
  );
  if (box.width === 0) return [];
  const edges = (origin: number, first: number, count: number) =>
    [origin + first * binSize, origin + (first + count) * binSize] as const;
  const picture = luptonPicture(balanceColors(planes), box.width, box.height);
  const patchCount = new Set(coadds.map(({ dataId }) => `${dataId.tract} ${dataId.patch}`)).size;
  const extentNote =
    patches.length < patchCount
      ? `${patches.length} of the ${counted(patchCount, "patch", "patches")},`
      : "The whole coadd,";
  return [
    {
      kind: "plot",
      title: `Tract ${ofTract[0].dataId.tract} in ${bands.join(", ")}`,
      x: { label: "x (pixel of the tract)" },
      y: { label: "y (pixel of the tract)" },
      layers: [
        {
          kind: "picture",
          picture,
          x: edges(extent.x[0], box.x0, box.width),
          y: edges(extent.y[0], box.y0, box.height),
        },
      ],
      equalScales: true,
      width: FULL_WIDTH,
      height: 860,
      caption: `${extentNote} at ${fixed(pixelScaleArcsec, 3)} arcsec to a pixel, on an asinh scale. Colours are relative to the typical source.`,
    },
  ];
}

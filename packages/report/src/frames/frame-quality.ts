import { groupBy } from "@skyloom/base";
import type { Butler, DatasetRef } from "@skyloom/butler";
import { madSigma, median } from "@skyloom/numeric";
import type { ExposureSummary, VisitInfo } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { datasetsOf, readTable } from "../products.ts";
import { Repeatability } from "./repeatability.ts";

/** How well one frame was calibrated. A figure that is not known is NaN. */
interface FrameQuality {
  readonly calexp: DatasetRef;
  readonly photoCalMatches?: DatasetRef;
  readonly astrometryMatches?: DatasetRef;
  readonly band: string;
  readonly zeroPoint: number;
  readonly zeroPointErr: number;
  /** For an exposure of one second, so that frames can be compared. */
  readonly rateZeroPoint: number;
  readonly starCount: number;
  /** Of the stars that were not rejected, about the reference. */
  readonly scatterMmag: number;
  /** The median distance of the used stars from the reference. */
  readonly residualMas: number;
  readonly fwhmArcsec: number;
}

export interface RankedFrame extends FrameQuality {
  /** What is worst about it, and how many times worse that is than in a usual frame of its band. */
  readonly worst: { readonly name: string; readonly ratio: number };
}

export interface FrameSurvey {
  /** Worst first. */
  readonly frames: readonly RankedFrame[];
  readonly repeatability: Repeatability;
}

export const LOSS_OF_LIGHT = "loss of light";

const FRAME_DIMENSIONS = ["instrument", "visit", "detector"];

/** Each grows as a frame gets worse. */
const DEFECTS: Readonly<Record<string, (frame: FrameQuality) => number>> = {
  scatter: (frame) => frame.scatterMmag,
  astrometry: (frame) => frame.residualMas,
  FWHM: (frame) => frame.fwhmArcsec,
  [LOSS_OF_LIGHT]: (frame) => 10 ** (-0.4 * frame.rateZeroPoint),
};

function rankWorstFirst(frames: readonly FrameQuality[]): RankedFrame[] {
  const ranked = [...groupBy(frames, ({ band, calexp }) => `${calexp.dataId.instrument} ${band}`).values()].flatMap(
    (alike) => {
      const defects = Object.entries(DEFECTS).map(([name, measure]) => ({
        name,
        measure,
        usual: median(alike.map(measure)),
      }));
      return alike.map((frame) => {
        const ratios = defects.map(({ name, measure, usual }) => ({ name, ratio: measure(frame) / usual || 0 }));
        return { ...frame, worst: ratios.sort((a, b) => b.ratio - a.ratio)[0] };
      });
    },
  );
  return ranked.sort((a, b) => b.worst.ratio - a.worst.ratio);
}

const frameKey = ({ dataId }: DatasetRef): string => FRAME_DIMENSIONS.map((name) => dataId[name]).join("\n");

async function byFrame(butler: Butler, datasetType: string): Promise<Map<string, DatasetRef>> {
  return new Map((await datasetsOf(butler, datasetType)).map((dataset) => [frameKey(dataset), dataset]));
}

/** The values of a column in the rows where a flag is as wanted. */
function valuesWhere(table: Table | undefined, column: string, flag: string, wanted: 0 | 1): Float64Array {
  const flags = table?.flags(flag);
  return table?.numbers(column).filter((_, row) => flags?.[row] === wanted) ?? new Float64Array(0);
}

type Products = Pick<FrameQuality, "calexp" | "photoCalMatches" | "astrometryMatches">;

async function measureFrame(butler: Butler, products: Products, repeatability: Repeatability): Promise<FrameQuality> {
  const { calexp, photoCalMatches, astrometryMatches } = products;
  const summary = (await butler.read(calexp, { component: "summary" })) as ExposureSummary;
  const { exposureTimeSec = Number.NaN } = (await butler.read(calexp, { component: "visitInfo" })) as VisitInfo;
  const stars = photoCalMatches && (await readTable(butler, photoCalMatches));
  const matches = astrometryMatches && (await readTable(butler, astrometryMatches));
  const { band = String(calexp.dataId.band ?? ""), zeroPoint = Number.NaN, psfFwhmArcsec = Number.NaN } = summary;
  repeatability.addFrame(`${calexp.dataId.instrument} ${band}`, stars, matches);
  return {
    ...products,
    band,
    zeroPoint,
    zeroPointErr: Number(stars?.meta.zeroPointErr ?? Number.NaN),
    rateZeroPoint: zeroPoint - 2.5 * Math.log10(exposureTimeSec),
    starCount: valuesWhere(stars, "residual", "used", 1).length,
    scatterMmag: 1000 * madSigma(valuesWhere(stars, "residual", "rejected", 0)),
    residualMas: median(valuesWhere(matches, "separationMas", "used", 1)),
    fwhmArcsec: psfFwhmArcsec,
  };
}

/** The quality of every frame, from its header and its matches. No pixels are read. */
export async function surveyFrames(butler: Butler, onUnreadable: (error: unknown) => void): Promise<FrameSurvey> {
  const photoCal = await byFrame(butler, "photoCalMatches");
  const astrometry = await byFrame(butler, "astrometryMatches");
  const repeatability = new Repeatability();
  const frames: FrameQuality[] = [];
  for (const [key, calexp] of await byFrame(butler, "calexp")) {
    const products = { calexp, photoCalMatches: photoCal.get(key), astrometryMatches: astrometry.get(key) };
    await measureFrame(butler, products, repeatability).then((frame) => frames.push(frame), onUnreadable);
  }
  return { frames: rankWorstFirst(frames), repeatability };
}

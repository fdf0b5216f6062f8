import { UserError } from "@skyloom/base";
import { type FitsFile, withFits } from "@skyloom/fits";
import type { ConvexPolygon } from "@skyloom/sky";
import { locateErrors } from "@skyloom/table";
import { growBox } from "../exposure/box.ts";
import type { VisitInfo } from "../exposure/visit-info.ts";
import { readFilter } from "../instrument/filter.ts";
import type { FrameHeader } from "../instrument/frame-header.ts";
import { readFrameType, type TypedFrame } from "../instrument/frame-type.ts";
import type { Instrument, QuantityValues } from "../instrument/instrument.ts";
import { readVisitInfo } from "../instrument/read-visit-info.ts";
import { readStartTime, type StartTime } from "../instrument/start-time.ts";
import { type DetectorLayout, findDetectors } from "../raw/detector-layout.ts";
import { type DetectorWcs, readDetectorWcs } from "../raw/detector-wcs.ts";
import { matchingHdu } from "../raw/read-planes.ts";
import type { FrameFiles } from "./companion-files.ts";

/** A file whose headers have been read. It is closed, so its pixels are out of reach. */
export interface ScannedFile extends FrameFiles {
  readonly fits: FitsFile;
  readonly logged?: QuantityValues;
}

export interface DescribedDetector extends DetectorLayout {
  readonly wcsOrigin?: DetectorWcs["origin"];
  readonly region?: ConvexPolygon;
}

/** What one file is, as its instrument reads it. */
export interface DescribedFrame extends ScannedFile, TypedFrame {
  readonly header: FrameHeader;
  readonly detectors: readonly DescribedDetector[];
  readonly start?: StartTime;
  readonly physicalFilter: string;
  readonly band: string;
  readonly visitInfo: VisitInfo;
}

/** With the rotation unknown, the detector could lie anywhere within its diagonal. */
function regionOf({ width, height }: DetectorLayout, { wcs, origin }: DetectorWcs): ConvexPolygon {
  const margin = origin === "pointing" ? (Math.hypot(width, height) - Math.min(width, height)) / 2 : 0;
  return wcs.footprint(growBox({ x0: 0, y0: 0, width, height }, margin));
}

function checkCompanions({ companions, fits }: ScannedFile, detectors: readonly DetectorLayout[]): void {
  const hdus = detectors.flatMap(({ amplifiers }) => amplifiers.map(({ hdu }) => hdu));
  for (const path of Object.values(companions)) {
    withFits(path, (companion) => locateErrors(path, () => hdus.map((hdu) => matchingHdu(companion, fits, hdu))));
  }
}

function describe(file: ScannedFile, instrument: Instrument): DescribedFrame {
  const layouts = findDetectors(file.fits, instrument, file.logged);
  if (layouts.length === 0) throw new UserError("this FITS file holds no image of the sky.");
  checkCompanions(file, layouts);
  const [{ header }] = layouts;
  const typed = readFrameType(header, file.path);
  const placements = layouts.map((layout) => (typed.type === "science" ? readDetectorWcs(layout) : undefined));
  const detectors = layouts.map((layout, i) => {
    const placed = placements[i];
    return { ...layout, wcsOrigin: placed?.origin, region: placed && regionOf(layout, placed) };
  });
  const visitInfo = readVisitInfo(header, placements[0]?.wcs);
  return { ...file, ...typed, ...readFilter(header), header, detectors, start: readStartTime(header), visitInfo };
}

export function describeFrame(file: ScannedFile, instrument: Instrument): DescribedFrame {
  return locateErrors(file.path, () => describe(file, instrument));
}

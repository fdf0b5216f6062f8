import { UserError } from "@skyloom/base";
import type { FitsFile, Hdu } from "@skyloom/fits";
import type { Box } from "../exposure/box.ts";
import type { ExposureInfo } from "../exposure/exposure.ts";
import type { Instrument, QuantityValues } from "../instrument/instrument.ts";
import { readVisitInfo } from "../instrument/read-visit-info.ts";
import type { Section } from "../instrument/section.ts";
import { type AmplifierLayout, type DetectorLayout, findDetectors } from "./detector-layout.ts";
import { readDetectorWcs } from "./detector-wcs.ts";
import { appliedSteps, type CalibrationStep, readFwhmPx, readPhotoCalib } from "./earlier-reduction.ts";
import { type PlaneRole, type Planes, sizeOf } from "./hdu-roles.ts";
import { readCeiling, readGain, readLinearImage } from "./pixel-units.ts";
import type { RawFile } from "./raw-file.ts";
import { matchingHdu, readMask, readVariance } from "./read-planes.ts";

/** The pixels of one HDU, in counts, with any planes that came with them. */
export interface RawPixels {
  readonly width: number;
  readonly height: number;
  readonly image: Float32Array;
  readonly variance?: Float32Array;
  readonly mask?: Uint16Array;
}

/** What one amplifier read. Amplifiers that share an HDU share `pixels`. */
export interface RawAmplifier {
  readonly pixels: RawPixels;
  readonly data: Box;
  readonly overscan?: Box;
  /** Where `data` goes on the detector. */
  readonly place: Section;
  /** Electrons for each count. */
  readonly gain?: number;
  /** Set if the user gave the gain. One from a header may be only a camera's setting. */
  readonly isGainTrusted?: boolean;
  readonly readNoiseElectrons?: number;
  /** In counts, before anything is subtracted. */
  readonly saturation?: number;
  /** The largest value that the file's integers can hold. */
  readonly ceiling?: number;
}

/** One detector of one exposure, before instrument signature removal. */
export interface RawFrame {
  /** The size of the trimmed detector. */
  readonly width: number;
  readonly height: number;
  readonly amplifiers: readonly RawAmplifier[];
  /** A constant that was added to every pixel. */
  readonly pedestal?: number;
  readonly defects: readonly Box[];
  /** What the header says has been done already. */
  readonly applied: readonly CalibrationStep[];
  /** The WCS is that of the trimmed detector, and the PhotoCalib is the header's. */
  readonly info: ExposureInfo;
}

/** What ingest learnt of a frame that its own file does not say. */
export interface RawNotes {
  /** Its row of the observing log. */
  readonly values?: QuantityValues;
  /** What its separate file of uncertainties holds. */
  readonly uncertainty?: Exclude<PlaneRole, "mask">;
}

export interface RawFiles {
  readonly raw: RawFile;
  readonly rawMask?: RawFile;
  readonly rawUncertainty?: RawFile;
  readonly rawNotes?: RawNotes;
}

export const UNCERTAINTIES = ["variance", "weight", "error"] as const;

function describeAmplifier(
  { hdu, header, key, data, overscan, place }: AmplifierLayout,
  pixels: RawPixels,
): RawAmplifier {
  return {
    pixels,
    data,
    overscan,
    place,
    gain: readGain(header, key),
    isGainTrusted: header.isGiven("gain"),
    readNoiseElectrons: header.number("readNoise", key),
    saturation: header.number("saturation", key),
    ceiling: readCeiling(hdu),
  };
}

function readPixels(file: FitsFile, hdu: Hdu, planes: Planes<Hdu>, files: RawFiles, instrument: Instrument): RawPixels {
  const { rawMask, rawUncertainty, rawNotes } = files;
  const role = UNCERTAINTIES.find((each) => planes[each]);
  const ownUncertainty = role && planes[role];
  return {
    ...sizeOf(hdu),
    image: readLinearImage(hdu),
    variance:
      rawUncertainty?.read((other) => readVariance(matchingHdu(other, file, hdu), rawNotes?.uncertainty ?? "weight")) ??
      (ownUncertainty && readVariance(ownUncertainty, role)),
    mask:
      rawMask?.read((other) => readMask(matchingHdu(other, file, hdu), instrument)) ??
      (planes.mask && readMask(planes.mask, instrument)),
  };
}

function chooseDetector(detectors: readonly DetectorLayout[], id: number | undefined): DetectorLayout {
  const detector = detectors.length === 1 ? detectors[0] : detectors.find((each) => each.id === id);
  if (detector) return detector;
  throw new UserError(
    `the raw file has no detector ${id}; it has ${detectors.map((each) => each.id).join(", ") || "none"}.`,
    {
      hint: "If the instrument file has changed how detectors are numbered, ingest the frames again.",
    },
  );
}

/** Reads one detector of a raw file. `detectorId` is needed if the file has several. */
export function readRawFrame(files: RawFiles, instrument: Instrument, detectorId?: number): RawFrame {
  return files.raw.read((file) => {
    const detector = chooseDetector(findDetectors(file, instrument, files.rawNotes?.values), detectorId);
    const { width, height, header } = detector;
    const pixelsOfHdu = new Map<Hdu, RawPixels>();
    const amplifiers = detector.amplifiers.map((amplifier) => {
      const pixels =
        pixelsOfHdu.get(amplifier.hdu) ?? readPixels(file, amplifier.hdu, amplifier.planes, files, instrument);
      pixelsOfHdu.set(amplifier.hdu, pixels);
      return describeAmplifier(amplifier, pixels);
    });
    const { wcs, origin } = readDetectorWcs(detector) ?? {};
    const pedestal = header.number("pedestal");
    return {
      width,
      height,
      amplifiers,
      // Programs disagree on the sign of PEDESTAL, but all of them add to the pixels.
      pedestal: pedestal && Math.abs(pedestal),
      defects: header.defects,
      applied: appliedSteps(header),
      info: {
        wcs,
        photoCalib: readPhotoCalib(header),
        visitInfo: readVisitInfo(header, wcs),
        metadata: { wcsOrigin: origin, headerFwhmPx: readFwhmPx(header, wcs) },
      },
    };
  });
}

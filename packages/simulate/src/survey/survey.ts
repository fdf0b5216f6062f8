import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "@skyloom/base";
import type { SkyPoint } from "@skyloom/sky";
import { simulateSignature } from "../camera/detector.ts";
import { rawScienceFile, startTimeOf } from "../camera/raw-file.ts";
import { type Scene, simulateScene } from "../frame.ts";
import { type SkyObject, simulateField } from "../scene/objects.ts";
import { type Detector, planCalibrations, rawCalibrationFile } from "./calibration-frames.ts";
import { referenceCsv } from "./reference.ts";
import { type PlannedVisit, planVisits } from "./schedule.ts";

interface SurveyOptions {
  readonly seed?: number | string;
  readonly center?: SkyPoint;
  /** Any of g, r, i and z. */
  readonly bands?: readonly string[];
  readonly nights?: number;
  readonly visitsPerBandAndNight?: number;
  /** Side by side, each twice as tall as it is wide. */
  readonly detectors?: number;
  readonly detectorWidth?: number;
}

/** The truth of one detector in one visit. `zeroPoint` is for a star's total counts, at the detector's centre. */
export interface TrueFrame extends Omit<Scene, "image"> {
  /** The start time as YYYYMMDDhhmmss, which is the id that ingest gives. */
  readonly visit: number;
  readonly detector: number;
  readonly night: number;
  readonly airmass: number;
  readonly cloudMag: number;
  readonly hasTrail: boolean;
}

export interface Survey {
  /** Holds every raw file, calibration frames included. */
  readonly rawFolder: string;
  readonly referenceFile: string;
  readonly objects: readonly SkyObject[];
  readonly frames: readonly TrueFrame[];
}

const DEFAULTS: Required<SurveyOptions> = {
  seed: 1,
  center: { ra: 132.8, dec: -28.5 },
  bands: ["g", "r", "i"],
  nights: 3,
  visitsPerBandAndNight: 2,
  detectors: 2,
  detectorWidth: 384,
};

const PIXEL_SCALE_ARCSEC = 0.5;
const GAP_PIXELS = 12;
const DITHER_PIXELS = 110;
const PIXELS_PER_FIELD_STAR = 2600;

/** Above the atmosphere, in one exposure. */
const ZERO_POINTS: Readonly<Record<string, number>> = { g: 29, r: 28.9, i: 28.6, z: 28 };
const SKY_COUNTS: Readonly<Record<string, number>> = { g: 150, r: 280, i: 420, z: 600 };

/** Second-order extinction in g, in magnitudes for each airmass and each magnitude of g - r. */
const COLOUR_EXTINCTION = -0.014;
const STANDARD_AIRMASS = 1.2;
/** The share of a cloud's extinction by which it changes from the axis to the rim of the field. */
const CLOUD_GRADIENT = 0.01;

/** Like a shallow all-sky catalogue: few stars on a frame, and too noisy to calibrate one to a few mmag. */
const REFERENCE = { faintestMag: 17.8, magErr: 0.03, positionErrMas: 5 };

type Settings = Required<SurveyOptions>;

function focalPlaneOf({ detectors, detectorWidth }: Settings): { width: number; height: number } {
  return { width: detectors * (detectorWidth + GAP_PIXELS) - GAP_PIXELS, height: 2 * detectorWidth };
}

function populate(settings: Settings): SkyObject[] {
  const { width, height } = focalPlaneOf(settings);
  const sidePixels = Math.max(width, height) + 2 * DITHER_PIXELS + 100;
  const starCount = Math.round(sidePixels ** 2 / PIXELS_PER_FIELD_STAR);
  return simulateField({
    seed: settings.seed,
    center: settings.center,
    sizeArcsec: sidePixels * PIXEL_SCALE_ARCSEC,
    starCount,
    clusterStarCount: Math.round(0.9 * starCount),
    galaxyCount: Math.round(0.2 * starCount),
    magRange: [14.6, 21],
  });
}

function observe(
  settings: Settings,
  objects: readonly SkyObject[],
  visit: PlannedVisit,
  { detector, readout, hasTrail }: { detector: number; readout: Detector["readout"]; hasTrail: boolean },
): Scene {
  const { band, cloudMag, airmass } = visit;
  const focalPlane = focalPlaneOf(settings);
  const width = settings.detectorWidth;
  const axis = { x: (focalPlane.width - 1) / 2 - detector * (width + GAP_PIXELS), y: (focalPlane.height - 1) / 2 };
  const radiusPixels = Math.hypot(focalPlane.width, focalPlane.height) / 2;
  const cloudPerPixel = (CLOUD_GRADIENT * cloudMag) / radiusPixels;
  const colourTerm = band === "g" ? COLOUR_EXTINCTION * (airmass - STANDARD_AIRMASS) : 0;
  return simulateScene({
    ...readout,
    seed: `${settings.seed} ${visit.number} ${detector}`,
    objects,
    band,
    center: visit.center,
    rotationDeg: visit.rotationDeg,
    width,
    height: focalPlane.height,
    fieldOfView: { axis, radiusPixels },
    pixelScaleArcsec: PIXEL_SCALE_ARCSEC,
    distortionPixels: 0.4,
    pointingErrorArcsec: 12,
    zeroPoint: ZERO_POINTS[band] - 0.03 * detector - visit.extinctionMag - cloudMag,
    dimming: ({ mag }, _x, y) => cloudPerPixel * (y - axis.y) + colourTerm * (mag.g - mag.r),
    skyCounts: SKY_COUNTS[band] * (0.5 + 0.5 * airmass + 0.3 * cloudMag),
    seeing: { fwhmPixels: visit.fwhmPixels, variation: 0.06 },
    cosmicRayCount: 8,
    trails: hasTrail ? [{ x: axis.x, y: axis.y + 60, angleDeg: 25, peakCounts: 400 }] : [],
  });
}

/**
 * Writes a small raw survey into `folder`, and gives the truth: calibration frames, dithered visits of a star cluster
 * over several nights, some through clouds and one with a satellite trail, and a reference catalogue.
 */
export function simulateSurvey(folder: string, options: SurveyOptions = {}): Survey {
  const settings = { ...DEFAULTS, ...options };
  const { seed, detectorWidth } = settings;
  const rawFolder = join(folder, "raw");
  const referenceFile = join(folder, "refcat.csv");
  const objects = populate(settings);
  const campaign = { ...settings, ditherArcsec: DITHER_PIXELS * PIXEL_SCALE_ARCSEC };
  const visits = planVisits(campaign, new Random(`schedule ${seed}`));
  const detectors = Array.from({ length: settings.detectors }, (_, index) => ({
    signature: simulateSignature(`${seed} ${index}`, detectorWidth, 2 * detectorWidth),
    readout: { gain: 2 + 0.1 * index, readNoiseElectrons: 6 },
  }));

  mkdirSync(rawFolder, { recursive: true });
  writeFileSync(referenceFile, referenceCsv(objects, { seed, ...REFERENCE }));
  for (const planned of planCalibrations(settings.bands, visits[0].startMjdUtc - 0.12)) {
    const observation = { ...planned, observatory: visits[0].observatory };
    const bytes = rawCalibrationFile(seed, observation, detectors);
    writeFileSync(join(rawFolder, `${observation.type}-${observation.number}.fits`), bytes);
  }

  const signatures = detectors.map(({ signature }) => signature);
  const frames = visits.flatMap((visit, index) => {
    const hasTrail = index === 1;
    const scenes = detectors.map(({ readout }, detector) =>
      observe(settings, objects, visit, { detector, readout, hasTrail }),
    );
    writeFileSync(join(rawFolder, `science-${visit.number}.fits`), rawScienceFile(scenes, visit, signatures));
    const { night, airmass, cloudMag } = visit;
    const shared = { visit: Number(startTimeOf(visit).replace(/\D/g, "")), night, airmass, cloudMag, hasTrail };
    return scenes.map(({ image: _image, ...truth }, detector) => ({ ...truth, ...shared, detector }));
  });
  return { rawFolder, referenceFile, objects, frames };
}

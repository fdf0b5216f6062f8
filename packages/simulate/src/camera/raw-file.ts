import { encodeFits, Header } from "@skyloom/fits";
import { mjdToTaiNs, SECONDS_PER_DAY, type Site, taiNsToIso, type Wcs } from "@skyloom/sky";
import type { Scene } from "../frame.ts";
import { OVERSCAN_COLUMNS, type RawImage, readOut, SATURATION_COUNTS, type Signature } from "./detector.ts";
import type { Readout } from "./noise.ts";

export interface Observatory extends Site {
  readonly elevationMetres: number;
  readonly pressureHpa: number;
}

export interface Observation {
  readonly type: "object" | "bias" | "dark" | "flat";
  /** Written as EXPNUM. */
  readonly number: number;
  readonly startMjdUtc: number;
  readonly exposureSeconds: number;
  readonly band?: string;
  readonly airmass?: number;
  readonly observatory?: Observatory;
}

interface RawDetector {
  readonly raw: RawImage;
  readonly readout: Readout;
  readonly wcs?: Wcs;
}

type Cards = Record<string, string | number | undefined>;

const headerOf = (cards: Cards): Header =>
  new Header(
    Object.fromEntries(Object.entries(cards).filter((card): card is [string, string] => card[1] !== undefined)),
  );

/** To the second. */
export const startTimeOf = ({ startMjdUtc }: Observation): string =>
  taiNsToIso(mjdToTaiNs(startMjdUtc + 0.5 / SECONDS_PER_DAY, "utc")).slice(0, "2000-01-01T00:00:00".length);

function observationCards(observation: Observation, wcs: Wcs | undefined): Cards {
  return {
    INSTRUME: "SimCam",
    IMAGETYP: observation.type,
    EXPNUM: observation.number,
    "DATE-OBS": startTimeOf(observation),
    EXPTIME: observation.exposureSeconds,
    FILTER: observation.band,
    RA: wcs?.definition.crval[0],
    DEC: wcs?.definition.crval[1],
    AIRMASS: observation.airmass,
    SITELAT: observation.observatory?.latitudeDeg,
    SITELONG: observation.observatory?.longitudeDeg,
    SITEELEV: observation.observatory?.elevationMetres,
    PRESSURE: observation.observatory?.pressureHpa,
  };
}

function detectorCards({ raw, readout, wcs }: RawDetector, index: number): Cards {
  const dataColumns = raw.width - OVERSCAN_COLUMNS;
  return {
    CCDNUM: index,
    GAIN: readout.gain,
    RDNOISE: readout.readNoiseElectrons,
    SATURATE: SATURATION_COUNTS,
    DATASEC: `[1:${dataColumns},1:${raw.height}]`,
    BIASSEC: `[${dataColumns + 1}:${raw.width},1:${raw.height}]`,
    ...wcs?.toHeader(),
  };
}

/** A FITS file with ordinary headers. One detector goes in the primary HDU; several go in an extension each. */
export function encodeRawFile(observation: Observation, detectors: readonly RawDetector[]): Uint8Array {
  const shared = observationCards(observation, detectors[0].wcs);
  if (detectors.length === 1) {
    const header = headerOf({ ...shared, ...detectorCards(detectors[0], 0) });
    return Buffer.concat([...encodeFits([{ header, image: detectors[0].raw }])]);
  }
  const extensions = detectors.map((detector, index) => ({
    name: `CCD${index}`,
    header: headerOf(detectorCards(detector, index)),
    image: detector.raw,
  }));
  return Buffer.concat([...encodeFits([{ header: headerOf(shared) }, ...extensions])]);
}

/**
 * The raw file of one science exposure, with a scene for each detector. By default the exposure's `number` also sets
 * its time, in steps of five minutes.
 */
export function rawScienceFile(
  scenes: readonly Scene[],
  given: Partial<Observation> = {},
  signatures: readonly Signature[] = [],
): Uint8Array {
  const { number = 1, exposureSeconds = 60, startMjdUtc = 60_200.1 + number / 288 } = given;
  const detectors = scenes.map((scene, index) => {
    const { seed, readout, width, height } = scene;
    const options = { seed, readout, light: scene, darkSeconds: exposureSeconds, signature: signatures[index] };
    return { raw: readOut(width, height, options), readout, wcs: scene.headerWcs };
  });
  const defaults = { type: "object", band: scenes[0].band, airmass: 1.2 } as const;
  return encodeRawFile({ ...defaults, ...given, number, exposureSeconds, startMjdUtc }, detectors);
}

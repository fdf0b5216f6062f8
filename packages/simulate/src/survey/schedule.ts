import type { Random } from "@skyloom/base";
import { airmassAt, hourAngleDeg, SECONDS_PER_DAY, type SkyPoint, TangentPlane } from "@skyloom/sky";
import type { Observation, Observatory } from "../camera/raw-file.ts";

const FIRST_NIGHT_MJD = 60_310;
const SIDEREAL_DEG_PER_DAY = 360.9856;
const HOURS_OBSERVED = 6.5;
const EXPOSURE_SECONDS = 60;

/** Magnitudes for each airmass: the molecules' part at this height, and the aerosol's relative to g. */
const EXTINCTION: Readonly<Record<string, { molecular: number; aerosol: number }>> = {
  g: { molecular: 0.15, aerosol: 1 },
  r: { molecular: 0.075, aerosol: 0.76 },
  i: { molecular: 0.04, aerosol: 0.62 },
  z: { molecular: 0.04, aerosol: 0.53 },
};

export interface PlannedVisit extends Observation {
  readonly band: string;
  readonly airmass: number;
  readonly night: number;
  readonly center: SkyPoint;
  readonly rotationDeg: number;
  readonly fwhmPixels: number;
  /** Lost to the clear atmosphere. */
  readonly extinctionMag: number;
  /** Lost to clouds on the optical axis; 0 for a clear visit. */
  readonly cloudMag: number;
}

interface Campaign {
  readonly center: SkyPoint;
  readonly bands: readonly string[];
  readonly nights: number;
  readonly visitsPerBandAndNight: number;
  readonly ditherArcsec: number;
}

/** A mountain in the Andes, moved north or south if need be so that `target` climbs high. */
function observatoryFor(target: SkyPoint): Observatory {
  const latitudeDeg = Math.max(target.dec - 25, Math.min(target.dec + 25, -30.17));
  return { latitudeDeg, longitudeDeg: -70.81, elevationMetres: 2200, pressureHpa: 780 };
}

/** The time of the target's transit on the night of the year when that is nearest midnight. */
function midnightTransitMjd(target: SkyPoint, { longitudeDeg }: Observatory): number {
  const midnights = Array.from({ length: 365 }, (_, day) => FIRST_NIGHT_MJD + day - longitudeDeg / 360);
  const offsets = midnights.map((mjd) => hourAngleDeg(target, mjd, longitudeDeg));
  const best = offsets.reduce((kept, offset, day) => (Math.abs(offset) < Math.abs(offsets[kept]) ? day : kept), 0);
  return midnights[best] - offsets[best] / SIDEREAL_DEG_PER_DAY;
}

/** Dithered visits that follow the target across the sky. The second half of every third night is cloudy. */
export function planVisits(campaign: Campaign, random: Random): PlannedVisit[] {
  const { bands, nights, ditherArcsec } = campaign;
  const observatory = observatoryFor(campaign.center);
  const transitMjd = midnightTransitMjd(campaign.center, observatory);
  const plane = new TangentPlane(campaign.center);
  const ditherDeg = (): number => random.uniform(-ditherArcsec, ditherArcsec) / 3600;
  const slots = bands.length * campaign.visitsPerBandAndNight;
  const visits: PlannedVisit[] = [];
  for (let night = 0; night < nights; night++) {
    const aerosolMag = random.uniform(0.02, 0.07);
    const zenithFwhmPixels = random.uniform(2.7, 3.3);
    for (let slot = 0; slot < slots; slot++) {
      const band = bands[(slot + night) % bands.length];
      const startMjdUtc = transitMjd + night + (HOURS_OBSERVED / 24) * (slot / slots - 0.35);
      const center = plane.deproject(ditherDeg(), ditherDeg());
      const airmass = airmassAt(center, startMjdUtc + EXPOSURE_SECONDS / 2 / SECONDS_PER_DAY, observatory);
      const isCloudy = night % 3 === 1 && slot >= slots / 2;
      visits.push({
        type: "object",
        number: 1000 * (night + 1) + slot + 1,
        startMjdUtc,
        exposureSeconds: EXPOSURE_SECONDS,
        observatory,
        band,
        airmass,
        night,
        center,
        rotationDeg: random.normal(0, 0.3),
        fwhmPixels: zenithFwhmPixels * airmass ** 0.6 * random.uniform(0.92, 1.1),
        extinctionMag: airmass * (EXTINCTION[band].molecular + aerosolMag * EXTINCTION[band].aerosol),
        cloudMag: isCloudy ? random.uniform(0.1, 0.7) : 0,
      });
    }
  }
  return visits;
}

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeFits, Header } from "@skyloom/fits";
import { referenceCsv, simulateField, simulateFrame } from "@skyloom/simulate";

const SIZE = 4096;
const PIXEL_SCALE_ARCSEC = 0.4;

/** Writes `frame.fits` and `refcat.csv`: float32 pixels with a sky of 1000, and stars of FWHM 3.5. */
export function writeFrame(folder: string, starCount: number) {
  const center = { ra: 150, dec: 2 };
  const sizeArcsec = SIZE * PIXEL_SCALE_ARCSEC;
  const objects = simulateField({ seed: 1, center, sizeArcsec, starCount, magRange: [15, 20] });
  const { exposure } = simulateFrame({
    seed: 1,
    objects,
    center,
    width: SIZE,
    height: SIZE,
    pixelScaleArcsec: PIXEL_SCALE_ARCSEC,
    skyCounts: 1000,
    gain: 1,
    readNoiseElectrons: 5,
    seeing: { fwhmPixels: 3.5, variation: 0 },
  });
  const header = new Header({
    INSTRUME: "Bench",
    IMAGETYP: "object",
    FILTER: "r",
    "DATE-OBS": "2024-03-01T04:00:00",
    EXPTIME: 60,
    GAIN: 1,
    RDNOISE: 5,
    SATURATE: 1e6,
    ...exposure.wcs.toHeader(),
  });
  const image = { width: SIZE, height: SIZE, data: exposure.image };
  writeFileSync(join(folder, "frame.fits"), Buffer.concat([...encodeFits([{ header, image }])]));
  writeFileSync(join(folder, "refcat.csv"), referenceCsv(objects, { seed: 1, faintestMag: 18 }));
}

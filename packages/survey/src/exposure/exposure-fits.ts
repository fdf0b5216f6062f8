import { encodeFits, type FitsFile, type HduToWrite, Header, withFits } from "@skyloom/fits";
import { mjdToTaiNs, SECONDS_PER_DAY, taiNsToIso, taiNsToMjd } from "@skyloom/sky";
import { Table } from "@skyloom/table";
import type { Box } from "./box.ts";
import { checkCutout, Exposure } from "./exposure.ts";
import {
  type InfoJson,
  infoFromJson,
  infoToJson,
  type ModelsJson,
  modelsFromJson,
  modelsToJson,
} from "./exposure-json.ts";
import { MASK_PLANE_NAMES, MaskPlane } from "./mask-planes.ts";

// The file has the HDUs IMAGE, MASK and VARIANCE, and then INFO and MODELS, which hold JSON as a column of bytes.
// skyloom reads the JSON. The header cards repeat some of it for other programs.

function timeCards({ visitInfo: { mjdTai, exposureTimeSec = 0 } }: Exposure): Record<string, string | number> {
  if (mjdTai === undefined) return {};
  const startNs = mjdToTaiNs(mjdTai - exposureTimeSec / 2 / SECONDS_PER_DAY);
  const nearestMs = ((startNs + 500_000n) / 1_000_000n) * 1_000_000n;
  return { TIMESYS: "UTC", "DATE-OBS": taiNsToIso(nearestMs), "MJD-OBS": taiNsToMjd(nearestMs, "utc") };
}

function primaryHeader(exposure: Exposure): Header {
  const { visitInfo, physicalFilter, band, photoCalib } = exposure;
  const header = new Header({
    ORIGIN: "skyloom",
    OBJECT: visitInfo.object,
    FILTER: physicalFilter ?? band,
    BAND: band,
    EXPTIME: visitInfo.exposureTimeSec,
    AIRMASS: visitInfo.airmass,
    ...timeCards(exposure),
  });
  if (photoCalib) header.set("MAGZERO", photoCalib.zeroPoint, "mag = MAGZERO - 2.5 log10(counts)");
  return header;
}

function jsonHdu(name: string, value: InfoJson | ModelsJson): HduToWrite {
  const data = new TextEncoder().encode(JSON.stringify(value));
  return { name, table: new Table({ json: { data, doc: "JSON text, one byte in each row." } }) };
}

/** The bytes of an exposure's FITS file. */
export function encodeExposure(exposure: Exposure): Iterable<Uint8Array> {
  const { width, height, x0, y0, image, variance, mask, wcs, metadata } = exposure;
  const placement = { ...wcs?.shifted(-x0, -y0).toHeader(), LTV1: 0 - x0, LTV2: 0 - y0 };
  const planes = Object.fromEntries(MASK_PLANE_NAMES.map((name) => [`MP_${name}`, Math.log2(MaskPlane[name])]));
  const unit = typeof metadata.unit === "string" ? metadata.unit : "count";
  const signedMask = new Int16Array(mask.buffer, mask.byteOffset, mask.length);
  return encodeFits([
    { header: primaryHeader(exposure) },
    { name: "IMAGE", header: { ...placement, BUNIT: unit }, image: { width, height, data: image } },
    { name: "MASK", header: { ...placement, ...planes }, image: { width, height, data: signedMask } },
    { name: "VARIANCE", header: placement, image: { width, height, data: variance } },
    jsonHdu("INFO", infoToJson(exposure)),
    jsonHdu("MODELS", modelsToJson(exposure)),
  ]);
}

function readJson(file: FitsFile, name: string): unknown {
  return JSON.parse(new TextDecoder().decode(file.hdu(name).readTable().column("json") as Uint8Array));
}

export function readInfo(file: FitsFile): InfoJson {
  return readJson(file, "INFO") as InfoJson;
}

export function readModels(file: FitsFile): ModelsJson {
  return readJson(file, "MODELS") as ModelsJson;
}

/** Reads a file that `encodeExposure` wrote: all of it, or the pixels inside `bbox`. */
export function readExposure(path: string, bbox?: Box): Exposure {
  return withFits(path, (file) => {
    const info = readInfo(file);
    if (bbox) checkCutout(bbox, info.bbox);
    const { x0, y0, width, height } = bbox ?? info.bbox;
    const box = bbox && { x: x0 - info.bbox.x0, y: y0 - info.bbox.y0, width, height };
    const signedMask = file.hdu("MASK").readImage({ box, as: "int16" }).data;
    return new Exposure({
      ...infoFromJson(info),
      ...modelsFromJson(readModels(file)),
      x0,
      y0,
      width,
      height,
      image: file.hdu("IMAGE").readImage({ box, as: "float32" }).data,
      variance: file.hdu("VARIANCE").readImage({ box, as: "float32" }).data,
      mask: new Uint16Array(signedMask.buffer, signedMask.byteOffset, signedMask.length),
    });
  });
}

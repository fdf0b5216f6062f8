export type QuantityKind = "text" | "number" | "positive" | "section" | "angle";

interface QuantityDefinition {
  readonly kind: QuantityKind;
  /** The usual header keywords, most trusted first. */
  readonly keywords: readonly string[];
  /** Keywords that take an amplifier's suffix, as GAIN does in GAINA. Such a quantity may be a list. */
  readonly stems?: readonly string[];
}

function quantity(kind: QuantityKind, keywords: string, stems?: string): QuantityDefinition {
  const split = (names: string): string[] => names.split(", ").filter(Boolean);
  return { kind, keywords: split(keywords), ...(stems && { stems: split(stems) }) };
}

/** All that skyloom wants to know of a raw frame. docs/instruments.md gives the meaning and unit of each. */
export const QUANTITIES = {
  frameType: quantity(
    "text",
    "IMAGETYP, OBSTYPE, FRAMETYP, IMGTYPE, EXPTYPE, DATA-TYP, OBS-TYPE, OBS_TYPE, IMAGTYP, FLAVOR, ESO DPR TYPE, FRAME",
  ),
  object: quantity("text", "OBJECT, OBJNAME, TARGNAME, TARGET"),
  filter: quantity(
    "text",
    "FILTNAM, FILTNAME, FILTER, FILTNAM1, FILTER1, FILTER2, FILTER01, FILTERS, INSFLNAM, INSFILTE, FILT, FLTRNAME, " +
      "WFFBAND, ESO INS FILT1 NAME, ESO INS FILT NAME, FPA.FILTER, BAND",
  ),
  date: quantity("text", "DATE-BEG, DATE-OBS, DATE_OBS, DATEOBS, UTDATE, UT-DATE, UT_DATE, OBS-DATE, OBSDATE"),
  time: quantity(
    "text",
    "TIME-OBS, TIME_OBS, TIME-BEG, UTSTART, UT-STR, UT-START, UTC-OBS, UT-TIME, UTTIME, UT, UTC, TAIHMS, TIME",
  ),
  mjd: quantity("positive", "MJD-BEG, MJD-OBS, MJD_OBS, MJDOBS, MJD-STR, OBSMJD, MJD"),
  jd: quantity("positive", "JD-OBS, JD, OBSJD, JULDATE"),
  timeScale: quantity("text", "TIMESYS"),
  exposureTime: quantity("number", "EXPTIME, EXPOSURE, EXP_TIME, EXP-TIME, EXPOSED, ITIME, INTTIME, TEXP, ELAPTIME"),
  darkTime: quantity("positive", "DARKTIME"),
  exposureId: quantity("number", ""),
  sequenceNumber: quantity("number", "EXPNUM, EXPID, EXPOSID, OBSNUM, SEQNUM, FRAMENUM, FRAMENO"),
  detector: quantity(
    "number",
    "RCID, CCDNUM, CCD_NUM, CCDID, CCD_ID, CCD-ID, DET-ID, DETNUM, CHIPID, CCDCHIP, CHIP, CAMCOL",
  ),
  detectorName: quantity("text", "CCDNAME, DETPOS, CHIPNAME, CCDNICK, ESO DET CHIP ID"),

  dataSection: quantity("section", "DATASEC", "DATASEC, DSEC"),
  trimSection: quantity("section", "TRIMSEC", "TRIMSEC, TSEC"),
  biasSection: quantity("section", "BIASSEC, OVERSEC, OSCANSEC", "BIASSEC, BSEC"),
  detectorSection: quantity("section", "CCDSEC, DETSEC"),
  prescanColumns: quantity("number", "ESO DET OUT1 PRSCX"),
  overscanColumns: quantity("number", "COVER, ESO DET OUT1 OVSCX"),
  gain: quantity(
    "positive",
    "EGAIN, ESO DET OUT1 CONAD, GAIN, CCDGAIN, ATODGAIN, EPERADU, EPADU, E-ADU, CELL.GAIN",
    "EGAIN, GAIN, GTGAIN",
  ),
  readNoise: quantity(
    "positive",
    "RDNOISE, READNOIS, READNOISE, RON, RNOISE, ENOISE, READNOI, RD_NOISE, CCDRON, ESO DET OUT1 RON, CELL.READNOISE",
    "RDNOISE, RDNOIS, GTRON, RON",
  ),
  saturation: quantity("positive", "SATURATE, SATLEVEL, SATURATION, SATUR, SAT_LEV, SATLEV", "SATURAT, SATUR"),
  pedestal: quantity("number", "SOFTBIAS, PEDESTAL"),

  ra: quantity("angle", "RA, OBJCTRA, TELRA, RA_DEG, RA-DEG, RA-OBS, RA_OBS, RA2000, CAT-RA, OBJRA, RA_OBJ, OBJ-RA"),
  dec: quantity(
    "angle",
    "DEC, OBJCTDEC, TELDEC, DEC_DEG, DEC-DEG, DEC-OBS, DEC_OBS, DEC2000, CAT-DEC, OBJDEC, DEC_OBJ, OBJ-DEC",
  ),
  equinox: quantity("text", "EQUINOX, EPOCH"),
  projection: quantity("text", ""),
  pixelScale: quantity(
    "positive",
    "PIXSCALE, PIXSCAL1, PIXSCAL, SECPIX, SECPIX1, XPIXSCAL, CCDSCALE, ESO INS PIXSCALE, SCALE",
  ),
  pixelSize: quantity("positive", "XPIXSZ, PIXSIZE1, PIXSIZE, XPIXELSZ"),
  focalLength: quantity("positive", "FOCALLEN, FOCLEN, TELFOCAL"),

  airmass: quantity("positive", "AIRMASS, SECZ, ESO TEL AIRM START"),
  hourAngle: quantity("text", "HA, OBJCTHA, TELHA"),
  pressure: quantity("positive", "PRESSURE, AIRPRESS, AMBPRESS, BAROPRES, OUT-PRS, WMSPRES, ESO TEL AMBI PRES START"),
  longitude: quantity("angle", "OBSGEO-L, SITELONG, LONG-OBS, OBS-LONG, LONGITUD, OBSLONG, GEOLON, ESO TEL GEOLON"),
  latitude: quantity("angle", "OBSGEO-B, SITELAT, LAT-OBS, OBS-LAT, LATITUDE, OBSLAT, GEOLAT, ESO TEL GEOLAT"),
  elevation: quantity("number", "OBSGEO-H, SITEELEV, ALT-OBS, OBS-ELEV, SITEALT, OBSALT, GEOELEV, ESO TEL GEOELEV"),

  zeroPoint: quantity("number", "MAGZERO, MAGZP, PHOTZP, ZEROPT, ZEROPNT, ZPT, ZP"),
  zeroPointPerSecond: quantity("number", "MAGZPT, PHOT_C, FPA.ZP"),
  zeroPointErr: quantity("positive", "MAGZPUNC, MAGZPERR, SIGMAGZP, ZPERR"),
  fwhm: quantity("positive", "FWHM"),
  fwhmArcsec: quantity("positive", "L1FWHM, FWHMSEC, SEEING"),
} as const;

/** What a number must lie within to be believed. Cameras write the likes of -9999 for a value that they lack. */
export const RANGES: Readonly<Partial<Record<Quantity, readonly [min: number, max: number]>>> = {
  exposureTime: [0, 1e7],
  darkTime: [0, 1e7],
  pixelScale: [1e-4, 1000],
  pixelSize: [0.1, 1000],
  focalLength: [0.01, 1e6],
  pedestal: [-1e6, 1e6],
  elevation: [-500, 50_000],
  zeroPointErr: [0, 5],
  dec: [-90, 90],
  latitude: [-90, 90],
  ra: [-360, 360],
  longitude: [-360, 360],
};

export type Quantity = keyof typeof QUANTITIES;

export const QUANTITY_NAMES = /* @__PURE__ */ Object.keys(QUANTITIES) as readonly Quantity[];

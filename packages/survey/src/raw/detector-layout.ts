import type { FitsFile, Hdu } from "@skyloom/fits";
import { hasCelestialWcs, Wcs } from "@skyloom/sky";
import { type Box, boxCenter, intersectBoxes } from "../exposure/box.ts";
import { FrameHeader } from "../instrument/frame-header.ts";
import type { Instrument, QuantityValues } from "../instrument/instrument.ts";
import type { Section } from "../instrument/section.ts";
import { type AmplifierSections, findAmplifierSections } from "./amplifier-sections.ts";
import { findScienceHdus, type Planes, type ScienceHdu, sizeOf } from "./hdu-roles.ts";
import { linearCards } from "./linear-cards.ts";

/** One amplifier's pixels in the file, and where they go on the detector. */
export interface AmplifierLayout extends AmplifierSections {
  readonly hdu: Hdu;
  readonly planes: Planes<Hdu>;
  readonly header: FrameHeader;
  readonly place: Section;
}

/** How one trimmed detector is put together from a file. */
export interface DetectorLayout {
  readonly id: number;
  readonly name?: string;
  readonly width: number;
  readonly height: number;
  readonly header: FrameHeader;
  readonly amplifiers: readonly AmplifierLayout[];
}

interface Piece extends ScienceHdu {
  readonly header: FrameHeader;
}

const NUMBERED_DETECTOR = /^(?:ccd|chip|det|detector)[^a-z\d]*(\d+)/i;
/** Amplifiers whose WCSs disagree by more than this are separate detectors, with a gap between them. */
const MAX_SEAM_PX = 3;

/** Where each range starts once the gaps between the ranges are closed. */
function packRanges(ranges: readonly (readonly [start: number, length: number])[]): number[] {
  const sorted = ranges.toSorted((a, b) => a[0] - b[0]);
  return ranges.map(([start]) => {
    let covered = 0;
    let reached = 0;
    for (const [from, length] of sorted.filter(([other]) => other < start)) {
      const end = Math.min(from + length, start);
      covered += Math.max(0, end - Math.max(from, reached));
      reached = Math.max(reached, end);
    }
    return covered;
  });
}

function pack(sections: readonly Section[]): Section[] {
  const xs = packRanges(sections.map(({ x0, width }) => [x0, width]));
  const ys = packRanges(sections.map(({ y0, height }) => [y0, height]));
  return sections.map((section, i) => ({ ...section, x0: xs[i], y0: ys[i] }));
}

function sectionsOfPiece({ hdu, header }: Piece, index: number): AmplifierSections[] {
  return findAmplifierSections(header, { x0: 0, y0: 0, ...sizeOf(hdu) }, index);
}

function layOutOneHdu(piece: Piece): AmplifierLayout[] {
  const amplifiers = sectionsOfPiece(piece, 0);
  const places = pack(amplifiers.map(({ data }) => ({ ...data, flipX: false, flipY: false })));
  return amplifiers.map((amplifier, i) => ({ ...piece, ...amplifier, place: places[i] }));
}

/** Sections of the detector count unbinned pixels. */
function binned(section: Section, data: Box): Section {
  const binning = (unbinned: number, length: number): number => Math.max(1, Math.round(unbinned / length));
  const x0 = Math.floor(section.x0 / binning(section.width, data.width));
  const y0 = Math.floor(section.y0 / binning(section.height, data.height));
  return { ...section, x0, y0, width: data.width, height: data.height };
}

/** The HDUs as the amplifiers of one detector, if CCDSEC or DETSEC fits them together with no overlap or hole. */
function layOutHdus(pieces: readonly Piece[]): AmplifierLayout[] | undefined {
  const sections = pieces.map(sectionsOfPiece);
  if (sections.some((ofPiece) => ofPiece.length > 1)) return undefined;
  const choices = pieces.map(({ header }) => header.sections("detectorSection"));
  for (let choice = 0; choices.every((ofPiece) => ofPiece.length > choice); choice++) {
    const stated = choices.map((ofPiece, i) => binned(ofPiece[choice], sections[i][0].data));
    const places = pack(stated);
    const amplifiers = pieces.map((piece, i) => ({ ...piece, ...sections[i][0], place: places[i] }));
    const isNamed = detectorLabel(pieces[0]) !== "";
    if (tiles(isNamed ? places : stated) && (isNamed || sharesOneWcs(amplifiers))) return amplifiers;
  }
  return undefined;
}

function extentOf(places: readonly Box[]): { width: number; height: number } {
  const span = (starts: number[], ends: number[]): number => Math.max(...ends) - Math.min(...starts);
  return {
    width: span(
      places.map(({ x0 }) => x0),
      places.map(({ x0, width }) => x0 + width),
    ),
    height: span(
      places.map(({ y0 }) => y0),
      places.map(({ y0, height }) => y0 + height),
    ),
  };
}

function tiles(places: readonly Box[]): boolean {
  const { width, height } = extentOf(places);
  const overlaps = places.some((a, i) => places.slice(0, i).some((b) => intersectBoxes(a, b)));
  return !overlaps && places.reduce((area, place) => area + place.width * place.height, 0) === width * height;
}

/** Where a pixel of an amplifier's HDU lies on the detector. */
export function toDetectorPixel({ data, place }: AmplifierLayout, x: number, y: number): { x: number; y: number } {
  return {
    x: place.x0 + (place.flipX ? data.x0 + data.width - 1 - x : x - data.x0),
    y: place.y0 + (place.flipY ? data.y0 + data.height - 1 - y : y - data.y0),
  };
}

function sharesOneWcs(amplifiers: readonly AmplifierLayout[]): boolean {
  if (!amplifiers.every(({ hdu }) => hasCelestialWcs(hdu.header))) return true;
  const [first] = amplifiers;
  const firstWcs = Wcs.fromHeader(linearCards(first.header));
  return amplifiers.every((amplifier) => {
    const center = boxCenter(amplifier.data);
    const { ra, dec } = Wcs.fromHeader(linearCards(amplifier.header)).pixelToSky(center.x, center.y);
    const seen = firstWcs.skyToPixel(ra, dec);
    const [predicted, placed] = [
      toDetectorPixel(first, seen.x, seen.y),
      toDetectorPixel(amplifier, center.x, center.y),
    ];
    return Math.hypot(predicted.x - placed.x, predicted.y - placed.y) < MAX_SEAM_PX;
  });
}

function detectorNumber({ hdu, header }: Pick<Piece, "hdu" | "header">): number | undefined {
  const inName = NUMBERED_DETECTOR.exec(header.text("detectorName") ?? hdu.name ?? "")?.[1];
  const id = header.number("detector") ?? Number(inName);
  return Number.isSafeInteger(id) && id >= 0 ? id : undefined;
}

function detectorLabel(piece: Piece): string {
  return `${detectorNumber(piece) ?? ""}${piece.header.text("detectorName") ?? ""}`;
}

function groupIntoDetectors(pieces: readonly Piece[]): AmplifierLayout[][] {
  return [...new Set(pieces.map(detectorLabel))].flatMap((label) => {
    const group = pieces.filter((piece) => detectorLabel(piece) === label);
    const joined = group.length > 1 ? layOutHdus(group) : undefined;
    return joined ? [joined] : group.map(layOutOneHdu);
  });
}

/** The detectors in a file. Those that the headers do not number are numbered from 0. */
export function findDetectors(file: FitsFile, instrument: Instrument, logged?: QuantityValues): DetectorLayout[] {
  const pieces = findScienceHdus(file).map((science) => ({
    ...science,
    header: new FrameHeader([science.hdu.header, file.hdu(0).header], instrument, logged),
  }));
  const detectors = groupIntoDetectors(pieces);
  const numbers = detectors.map(([first]) => detectorNumber(first));
  const isNumbered = !numbers.includes(undefined) && new Set(numbers).size === numbers.length;
  return detectors.map((amplifiers, i) => {
    const [{ header, hdu }] = amplifiers;
    return {
      id: (isNumbered ? numbers[i] : undefined) ?? i,
      name: header.text("detectorName") ?? (detectors.length > 1 ? hdu.name : undefined),
      ...extentOf(amplifiers.map(({ place }) => place)),
      header,
      amplifiers,
    };
  });
}

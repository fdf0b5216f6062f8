import { clamp, mean, median } from "@skyloom/numeric";
import { boxCenter, ChebyshevField, Exposure, growBox, type Psf, spatialNodes } from "@skyloom/survey";
import { memberAt, type Scene } from "../deblend/scene.ts";
import type { AnnulusLevel } from "../pixels/annulus.ts";
import { sumApertures } from "../pixels/aperture.ts";
import { fillHoles } from "../pixels/fill-holes.ts";
import type { Point } from "../pixels/planes.ts";
import { fitSpatialField } from "../pixels/spatial-fit.ts";
import { addStamp, planesOfStamp } from "../pixels/stamp.ts";
import { apertureRadius } from "../plugins/aperture-plugin.ts";
import { measurePixels, type PluginRun } from "./run-plugins.ts";
import { type CellReader, cellReader, Sheet } from "./sheet.ts";

/** For each flux plugin, the factor that takes its flux to the calibration flux. */
export type ApertureCorrections = Readonly<Record<string, { evaluate(x: number, y: number): number }>>;

const MIN_STARS = 3;
const MAX_STARS = 300;
/** If the stars fix a correction no better than this, the PSF model does better. */
const MAX_MEAN_ERROR = 0.02;
/** The scatter of a star's ratio that is always allowed. */
const RATIO_FLOOR = 0.002;
/** The most of a star's flux that the level of its wings can amount to, over the calibration aperture. */
const MAX_WING_SHARE = 0.01;
/** A star whose aperture holds more leftover sky than this part of its flux is not used. */
const MAX_SKY_SHARE = 0.05;
const MIN_SIGNAL_TO_NOISE = 20;
const SIZE_TOLERANCE = 0.1;

/** The rows of bright sources that are as small as the PSF, the brightest first. */
export function pointLikeRows({ scene, sheet, aliases }: PluginRun): number[] {
  const read = cellReader(sheet.toTable(aliases));
  const trace = (slot: string, row: number): number => read(`${slot}_xx`, row) + read(`${slot}_yy`, row);
  const candidates = scene.sources.flatMap(({ childCount }, row) => {
    const signalToNoise = read("slot_PsfFlux_instFlux", row) / read("slot_PsfFlux_instFluxErr", row);
    const isSmall = Math.abs(trace("slot_Shape", row) / trace("slot_PsfShape", row) - 1) < SIZE_TOLERANCE;
    return childCount === 0 && isSmall && signalToNoise > MIN_SIGNAL_TO_NOISE ? [{ row, signalToNoise }] : [];
  });
  return candidates.sort((a, b) => b.signalToNoise - a.signalToNoise).map(({ row }) => row);
}

/**
 * Fits the ratio of the calibration flux to a plugin's flux over the given stars. The aperture's loss changes with
 * the PSF across the frame; that change is taken out, so that corrected fluxes keep one scale everywhere.
 */
export function fitApertureCorrection(
  run: PluginRun,
  plugin: string,
  starRows: readonly number[],
  maxOrder: number,
): ChebyshevField {
  const { scene, sheet, aliases } = run;
  const read = cellReader(sheet.toTable(aliases));
  const relativeShare = relativeApertureShare(scene.psf, scene.exposure, aliases.slot_CalibFlux);
  const rows = starRows.filter((row) => isClean(read, plugin, row)).slice(0, MAX_STARS);
  const calibArea = Math.PI * (apertureRadius(aliases.slot_CalibFlux) ?? 0) ** 2;
  const skyAt = leftoverSky(read, rows, calibArea);
  const isOnEvenSky = (row: number): boolean =>
    Math.abs(skyAt(row).level) * calibArea < MAX_SKY_SHARE * read("slot_CalibFlux_instFlux", row);
  const samples = rows.filter(isOnEvenSky).map((row) => {
    const { x, y } = scene.sources[row].position;
    const { level, levelErr } = skyAt(row);
    const ownArea = read("slot_PsfFlux_area", row) || 0;
    const flux = (read(`${plugin}_instFlux`, row) - level * ownArea) * relativeShare({ x, y });
    const calibFlux = read("slot_CalibFlux_instFlux", row) - level * calibArea;
    const calibErr = Math.hypot(read("slot_CalibFlux_instFluxErr", row), levelErr * calibArea);
    return { x, y, value: calibFlux / flux, sigma: Math.hypot(RATIO_FLOOR, calibErr / flux) };
  });
  const fit = samples.length >= MIN_STARS ? fitSpatialField(samples, scene.exposure, maxOrder) : undefined;
  if (fit && fit.meanErr < MAX_MEAN_ERROR) return ChebyshevField.approximate(scene.exposure, fit.order, fit.evaluate);
  return new ChebyshevField(scene.exposure, [[ratioOnModelStar(run, plugin)]]);
}

/**
 * The sky that the background model has left around each star, which a large aperture would take for starlight.
 * What the annulus holds of the star's own wings, as the brightest stars show it, is no part of that.
 */
function leftoverSky(read: CellReader, rows: readonly number[], calibArea: number): (row: number) => AnnulusLevel {
  const levelOf = (row: number): number => read("base_LocalBackground_instFlux", row);
  const fluxOf = (row: number): number => read("slot_CalibFlux_instFlux", row);
  const brightest = rows.toSorted((a, b) => fluxOf(b) - fluxOf(a)).slice(0, Math.max(MIN_STARS, rows.length / 5));
  const seen = median(brightest.map((row) => levelOf(row) / fluxOf(row)));
  const wingLevel = clamp(seen, 0, MAX_WING_SHARE / calibArea);
  return (row) => {
    const level = levelOf(row) - wingLevel * fluxOf(row);
    if (!Number.isFinite(level) || calibArea === 0) return { level: 0, levelErr: 0 };
    // Where the sky is off it is also uneven, so the annulus tells less about the aperture.
    return { level, levelErr: Math.hypot(read("base_LocalBackground_instFluxErr", row), level / 3) };
  };
}

function isClean(read: CellReader, plugin: string, row: number): boolean {
  const flags = [
    `${plugin}_flag`,
    "slot_CalibFlux_flag",
    "base_PixelFlags_flag_saturated",
    "base_PixelFlags_flag_interpolatedCenter",
  ];
  const hasFluxes = read(`${plugin}_instFlux`, row) > 0 && read("slot_CalibFlux_instFlux", row) > 0;
  return hasFluxes && flags.every((flag) => read(flag, row) !== 1);
}

/** The part of a star's light that is in the calibration aperture at a position, over its mean on the frame. */
function relativeApertureShare(psf: Psf, exposure: Exposure, calibFlux: string): (at: Point) => number {
  const radius = apertureRadius(calibFlux);
  if (radius === undefined) return () => 1;
  const share = ({ x, y }: Point): number =>
    sumApertures(planesOfStamp(psf.computeImage(x, y, radius + 1)), { x, y }, [radius])[0].flux;
  const meanShare = mean(spatialNodes(exposure, 3).map(share));
  return (at) => share(at) / meanShare;
}

/** The correction that the plugins give on a noiseless image of the PSF at the frame's centre. */
function ratioOnModelStar({ scene, plugins, aliases }: PluginRun, plugin: string): number {
  const { psf } = scene;
  const position = boxCenter(scene.exposure);
  const star = psf.computeImage(position.x, position.y);
  const box = growBox(planesOfStamp(star), Math.ceil(apertureRadius(aliases.slot_CalibFlux) ?? 0));
  const exposure = new Exposure({ ...box, psf });
  exposure.variance.fill(1e-12);
  const residual = fillHoles(exposure);
  addStamp(residual, star);
  const sources = [{ id: 1n, parent: 0n, childCount: 0, position, members: [memberAt(position)] }];
  const sheet = new Sheet(plugins, 1);
  measurePixels({ scene: { exposure, psf, residual, sources } satisfies Scene, plugins, sheet, aliases });
  const read = cellReader(sheet.toTable(aliases));
  return read("slot_CalibFlux_instFlux", 0) / read(`${plugin}_instFlux`, 0) || 1;
}

/** Multiplies a plugin's fluxes and their errors by its correction, and records it. */
export function applyApertureCorrection(
  { scene, sheet }: PluginRun,
  plugin: string,
  correction: ApertureCorrections[string],
): void {
  const [flux, fluxErr, applied] = ["instFlux", "instFluxErr", "apCorr"].map(
    (name) => sheet.columns[`${plugin}_${name}`]?.data,
  );
  scene.sources.forEach(({ position }, row) => {
    if (Number.isNaN(flux[row])) return;
    const factor = correction.evaluate(position.x, position.y);
    applied[row] = factor;
    flux[row] *= factor;
    if (fluxErr) fluxErr[row] *= factor;
  });
}

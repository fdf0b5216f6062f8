import type { ColumnInputs } from "@skyloom/table";
import { field, Task } from "@skyloom/task";
import type { Scene } from "../deblend/scene.ts";
import { PointIndex } from "../pixels/point-index.ts";
import { DEFAULT_PLUGINS, measurementPlugins } from "../plugins/registry.ts";
import type { PsfStar } from "../psf/psf-task.ts";
import type { ApertureCorrections } from "./aperture-correction.ts";
import { type MeasurementResult, measureScene } from "./measure-scene.ts";
import { FRAME_SLOTS, slotFields } from "./slots.ts";

interface MeasurementOptions {
  /** Corrections to apply, in place of the exposure's own. With neither, they are fitted to the frame's stars. */
  readonly apCorr?: ApertureCorrections;
  /** They are flagged in the `calib_psf_*` columns, and give the aperture corrections. */
  readonly psfStars?: readonly PsfStar[];
}

export class MeasurementTask extends Task.withConfig({
  plugins: measurementPlugins.makeField("What to measure.", DEFAULT_PLUGINS),
  slots: slotFields(FRAME_SLOTS),
  apCorrOrder: field.integer({
    default: 2,
    min: 0,
    max: 5,
    doc: "The highest order of the aperture corrections' variation. The fit takes the order that its stars support.",
  }),
}) {
  static override readonly doc: string =
    "Runs measurement plugins on every source, and corrects fluxes for their apertures.";

  /** A table with a row for each source of the scene, in its order. */
  run(
    scene: Scene,
    { apCorr = scene.exposure.apCorr ?? {}, psfStars = [] }: MeasurementOptions = {},
  ): MeasurementResult {
    return this.timer("run", () => {
      const roles = rolesByRow(scene, psfStars);
      const starRows = [...roles].filter(([, role]) => role !== "rejected").map(([row]) => row);
      const { slots, apCorrOrder } = this.config;
      const common = { plugins: this.subtasks.plugins, slots, usualSlots: FRAME_SLOTS, log: this.log };
      const result = measureScene(scene, { ...common, apCorr, apCorrOrder, starRows });
      this.metadata.set("sources", scene.sources.length);
      return { ...result, sources: result.sources.withColumns(flagColumns(scene, roles)) };
    });
  }
}

/** Each PSF star's role, by the row of the single source at its position. */
function rolesByRow({ sources, psf }: Scene, stars: readonly PsfStar[]): Map<number, PsfStar["role"]> {
  const singles = sources.flatMap(({ position: { x, y }, childCount }, row) =>
    childCount === 0 ? [{ x, y, row }] : [],
  );
  const index = new PointIndex(stars.length > 0 ? singles : [], 64);
  return new Map(
    stars.flatMap((star) =>
      index
        .near(star, psf.fwhmPx / 3)
        .slice(0, 1)
        .map(({ row }) => [row, star.role]),
    ),
  );
}

function flagColumns({ sources }: Scene, roles: ReadonlyMap<number, PsfStar["role"]>): ColumnInputs {
  const flag = (doc: string, isSet: (row: number) => boolean) =>
    ({ data: Uint8Array.from(sources, (_, row) => Number(isSet(row))), type: "flag", doc }) as const;
  return {
    detect_isPrimary: flag(
      "A single source, not a blend whose children are also listed.",
      (row) => sources[row].childCount === 0,
    ),
    calib_psf_candidate: flag("Chosen as a star for the PSF.", (row) => roles.has(row)),
    calib_psf_used: flag("Used in the fit of the PSF.", (row) => roles.get(row) === "used"),
    calib_psf_reserved: flag("Kept out of the fit of the PSF, to check it.", (row) => roles.get(row) === "reserved"),
  };
}

import { type Scene, withMembers } from "../deblend/scene.ts";
import { distanceToEdge } from "../pixels/planes.ts";
import type { MeasurementPlugin, MeasurementStage, ReferenceSource } from "../plugins/plugin.ts";
import { cellReader, type Sheet } from "./sheet.ts";
import { SourceView } from "./source-view.ts";

/** All that it takes to fill in a sheet. */
export interface PluginRun {
  readonly scene: Scene;
  readonly plugins: readonly MeasurementPlugin[];
  readonly sheet: Sheet;
  readonly aliases: Readonly<Record<string, string>>;
  readonly referenceOf?: (row: number) => ReferenceSource;
}

/** Runs the plugins that read pixels, on each source in turn with the others subtracted. */
export function measurePixels(run: PluginRun): void {
  forEachSource(run, (view, row, runStage) => {
    runStage("surroundings");
    withMembers(run.scene.residual, run.scene.sources[row].members, () => {
      runStage("centroid");
      view.adoptCentroid();
      runStage("shape");
      view.adoptShape();
      runStage("flux");
    });
  });
}

/** Runs the plugins that derive their values from other columns. */
export function measureDerived(run: PluginRun): void {
  forEachSource(run, (view, _row, runStage) => {
    view.adoptCentroid();
    view.adoptShape();
    runStage("catalogue");
  });
}

function forEachSource(
  { scene, plugins, sheet, aliases, referenceOf }: PluginRun,
  work: (view: SourceView, row: number, runStage: (stage: MeasurementStage) => void) => void,
): void {
  const read = cellReader(sheet.toTable(aliases));
  for (const [row, { position }] of scene.sources.entries()) {
    const isNearImage = distanceToEdge(scene.residual, position.x, position.y) > -scene.psf.radius;
    if (!isNearImage) {
      sheet.markOffImage(row);
      continue;
    }
    const view = new SourceView(scene, row, read, referenceOf?.(row));
    work(view, row, (stage) => {
      for (const plugin of plugins) if (plugin.stage === stage) sheet.write(plugin, row, plugin.measure(view));
    });
  }
}

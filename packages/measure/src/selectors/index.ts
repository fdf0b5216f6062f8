import { TaskRegistry } from "@skyloom/task";
import { DiaCatalogSourceSelectorTask } from "./dia-catalog-selector.ts";
import { FlaggedSourceSelectorTask } from "./flagged-selector.ts";
import { ObjectSizeStarSelectorTask } from "./object-size-selector.ts";
import { AstrometrySourceSelectorTask, MatcherSourceSelectorTask } from "./position-selectors.ts";
import { ReferenceSourceSelectorTask } from "./reference-selector.ts";
import { ScienceSourceSelectorTask } from "./science-selector.ts";
import type { SourceSelectorTask } from "./source-selector.ts";

export { type Cut, explainSelection, type Selection, SourceSelectorTask } from "./source-selector.ts";
export { ReferenceSourceSelectorTask, ScienceSourceSelectorTask };

type Selector = Pick<SourceSelectorTask, "run">;

/** The selectors that a `sourceSelector.name` can choose. Plugins add their own with `register`. */
export const sourceSelectors: TaskRegistry<Selector> = new TaskRegistry<Selector>("source selector", {
  science: ScienceSourceSelectorTask,
  references: ReferenceSourceSelectorTask,
  objectSize: ObjectSizeStarSelectorTask,
  flagged: FlaggedSourceSelectorTask,
  astrometry: AstrometrySourceSelectorTask,
  matcher: MatcherSourceSelectorTask,
  diaCatalog: DiaCatalogSourceSelectorTask,
});

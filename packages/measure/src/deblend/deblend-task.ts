import { UserError } from "@skyloom/base";
import type { Exposure } from "@skyloom/survey";
import { field, Task } from "@skyloom/task";
import type { Footprint } from "../detection/footprint.ts";
import { fillHoles } from "../pixels/fill-holes.ts";
import { asPlanes, type FilledPlanes } from "../pixels/planes.ts";
import { addHiddenStars } from "./hidden-stars.ts";
import { DEFAULT_SCENE_OPTIONS, memberAt, modelBlends, psfOf, type Scene, type SceneSource } from "./scene.ts";
import type { Member } from "./source-modeller.ts";

export class SourceDeblendTask extends Task.withConfig({
  passes: field.integer({
    default: DEFAULT_SCENE_OPTIONS.passes,
    min: 0,
    max: 100,
    doc: "The most times that a child is refitted with its neighbours subtracted, if it has not settled. With 0, nothing is modelled, and neighbours stay in the pixels.",
  }),
  maxPointExcess: field.number({
    default: DEFAULT_SCENE_OPTIONS.maxPointExcess,
    min: 0,
    doc: "A source is modelled as extended if a fitted PSF leaves more than this part of its light around it.",
  }),
  hiddenStarThreshold: field.number({
    default: null,
    min: 3,
    doc: "If set, a star of this signal-to-noise ratio that shows only once its neighbours are subtracted becomes a child too.",
  }),
}) {
  static override readonly doc: string = "Splits blends into parents and children, by modelling every peak.";

  /**
   * The scene has a source for each footprint, in order, and then one for each peak of those with several. Unless
   * hidden stars are sought, the rows depend on the footprints alone, and so match between bands.
   * Ids count up from `idBase + 1`.
   */
  run(exposure: Exposure, footprints: readonly Footprint[], { idBase = 0n }: { idBase?: bigint } = {}): Scene {
    if (footprints.some(({ peaks }) => peaks.length === 0)) {
      throw new UserError("a footprint with no peak cannot be deblended.", { hint: "Give it one, or leave it out." });
    }
    return this.timer("run", () => {
      const blends = footprints.map(({ peaks }) => peaks.map(memberAt));
      const residual = this.#subtractSources(exposure, blends);
      const sources: SceneSource[] = blends.map((members, row) => ({
        id: idBase + BigInt(row + 1),
        parent: 0n,
        childCount: members.length > 1 ? members.length : 0,
        position: members[0],
        members,
      }));
      for (const { id: parent, members } of sources.filter(({ childCount }) => childCount > 0)) {
        for (const member of members) {
          sources.push({
            id: idBase + BigInt(sources.length + 1),
            parent,
            childCount: 0,
            position: member,
            members: [member],
          });
        }
      }
      this.metadata.set("children", sources.length - footprints.length);
      return { exposure, psf: psfOf(exposure), residual, sources };
    });
  }

  #subtractSources(exposure: Exposure, blends: readonly Member[][]): FilledPlanes {
    const { passes, maxPointExcess, hiddenStarThreshold } = this.config;
    if (passes === 0) return fillHoles(exposure);
    const modeller = modelBlends(exposure, psfOf(exposure), blends, { passes, maxPointExcess, positions: "free" });
    if (hiddenStarThreshold !== null) addHiddenStars(asPlanes(exposure), modeller, blends, hiddenStarThreshold);
    return modeller.residual;
  }
}

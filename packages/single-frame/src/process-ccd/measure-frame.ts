import { catalogueFrame, characterizeFrame, frameMeasurementFields } from "@skyloom/measure";
import type { Exposure, RawFrame } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import type { RunContext } from "@skyloom/task";
import { IsrTask } from "../isr/isr-task.ts";
import type { MasterFrames } from "../isr/master-frames.ts";
import { sourceIdBase } from "./source-ids.ts";

/** The subtasks that take a raw frame to its sources. */
export const frameFields = {
  isr: IsrTask.makeField("Removes the instrument's signature."),
  ...frameMeasurementFields(),
};

export function measureFrame(
  raw: RawFrame,
  masters: MasterFrames,
  context: Pick<RunContext<typeof frameFields>, "subtasks" | "task" | "dataId">,
): { exposure: Exposure; sources: Table } {
  const { subtasks, task, dataId } = context;
  const corrected = task.timer("isr", () => subtasks.isr.run(raw, masters));
  const { exposure, psfStars } = characterizeFrame(subtasks, corrected);
  return catalogueFrame(subtasks, exposure, { psfStars, idBase: sourceIdBase(dataId) });
}

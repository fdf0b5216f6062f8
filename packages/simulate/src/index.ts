export { rawScienceFile } from "./camera/raw-file.ts";
export { type FrameOptions, simulateFrame, simulateScene } from "./frame.ts";
export { drawStar, encircledFraction } from "./scene/moffat.ts";
export { simulateField } from "./scene/objects.ts";
export { referenceCsv } from "./survey/reference.ts";
export { type Survey, simulateSurvey, type TrueFrame } from "./survey/survey.ts";

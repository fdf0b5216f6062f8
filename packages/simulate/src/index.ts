export { type Observation, rawScienceFile } from "./camera/raw-file.ts";
export { type Frame, type FrameOptions, type Scene, simulateFrame, simulateScene } from "./frame.ts";
export { drawStar, encircledFraction, type Moffat } from "./scene/moffat.ts";
export { simulateField } from "./scene/objects.ts";
export { referenceCsv } from "./survey/reference.ts";
export { type Survey, simulateSurvey, type TrueFrame } from "./survey/survey.ts";

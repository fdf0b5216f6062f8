export { type Signature, simulateSignature } from "./camera/detector.ts";
export { type Observation, rawScienceFile } from "./camera/raw-file.ts";
export { type Frame, type FrameOptions, type Scene, simulateFrame, simulateScene, type TrueSource } from "./frame.ts";
export { drawStar, encircledFraction, type Moffat } from "./scene/moffat.ts";
export { type SkyObject, simulateField } from "./scene/objects.ts";
export { planCalibrations, rawCalibrationFile } from "./survey/calibration-frames.ts";
export { referenceCsv } from "./survey/reference.ts";
export { type Survey, type SurveyOptions, simulateSurvey, type TrueFrame } from "./survey/survey.ts";

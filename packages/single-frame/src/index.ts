export type { AstrometryResult } from "./astrometry/astrometry-result.ts";
export { AstrometryTask } from "./astrometry/astrometry-task.ts";
export { BadAstrometryFit } from "./astrometry/bad-astrometry-fit.ts";
export { type MatchRequest, PatternMatcherTask } from "./astrometry/pattern-matcher-task.ts";
export { type FitRequest, FitTanSipWcsTask, type WcsFit } from "./astrometry/sip-fitter-task.ts";
export type { StarPair } from "./astrometry/star-pairs.ts";
export { IsrTask } from "./isr/isr-task.ts";
export { type PhotoCalResult, PhotoCalTask } from "./photo-cal/photo-cal-task.ts";

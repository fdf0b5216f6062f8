/** Rubin's design goals for bright stars. */
export const REPEATABILITY_GOAL_MMAG = 5;
export const RELATIVE_ASTROMETRY_GOAL_MAS = 10;

/** In pixels, for a plot that takes half the page's width, and one that takes it all. */
export const HALF_WIDTH = 520;
export const FULL_WIDTH = 1080;

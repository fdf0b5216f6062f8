export { FitsFile, withFits } from "./fits-file.ts";
export type { Hdu, HduKind } from "./hdu.ts";
export { type Card, Header, type HeaderValue } from "./header/header.ts";
export { isStructural } from "./header/reserved-keys.ts";
export type { FitsImage, PixelBox, PixelType } from "./image/image.ts";
export type { ReadImageOptions } from "./image/read-image.ts";
export type { ImageToWrite } from "./image/write-image.ts";
export { readTableFile, writeTableFile } from "./table-file.ts";
export { encodeFits, type HduToWrite } from "./write-fits.ts";

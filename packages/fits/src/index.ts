export { FitsFile, withFits } from "./fits-file.ts";
export type { Hdu } from "./hdu.ts";
export { Header } from "./header/header.ts";
export { readTableFile, writeTableFile } from "./table-file.ts";
export { encodeFits, type HduToWrite } from "./write-fits.ts";

import type { Butler } from "@skyloom/butler";
import type { ReportBlock } from "../page/blocks.ts";
import { datasetsOf } from "../products.ts";
import { colorImage } from "./color-image.ts";
import { diagrams } from "./diagrams.ts";

export async function coaddBlocks(butler: Butler): Promise<ReportBlock[]> {
  const coadds = await datasetsOf(butler, "deepCoadd");
  const objectTables = await datasetsOf(butler, "objectTable");
  return [
    ...(coadds.length > 0 ? await colorImage(butler, coadds) : []),
    ...(objectTables.length > 0 ? await diagrams(butler, objectTables) : []),
  ];
}

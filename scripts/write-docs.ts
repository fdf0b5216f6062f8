import { packagePath, writeFileAtomic } from "@skyloom/base";
import { referencePages } from "./reference-pages.ts";

for (const [path, text] of Object.entries(await referencePages())) writeFileAtomic(packagePath(path), text);

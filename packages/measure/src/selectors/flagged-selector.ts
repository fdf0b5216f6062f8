import type { Table } from "@skyloom/table";
import { field } from "@skyloom/task";
import { requireFlags } from "./cuts.ts";
import { type Cut, SourceSelectorTask } from "./source-selector.ts";

export class FlaggedSourceSelectorTask extends SourceSelectorTask.withConfig({
  field: field.string({ default: "calib_psf_used", doc: "The flag that a source must have." }),
}) {
  static override readonly doc = "Selects the sources that an earlier step has flagged.";

  override cuts(catalog: Table): Cut[] {
    return requireFlags(catalog, [this.config.field], "field");
  }
}

import type { Butler } from "@skyloom/butler";
import type { ReportBlock } from "./page/blocks.ts";

const BRAND = Symbol.for("skyloom.reportSection");

export interface ReportContext {
  /** It searches the collections that the report is about. */
  readonly butler: Butler;
}

export interface ReportSection {
  readonly title: string;
  /** The section is left out if this gives no blocks. */
  build(context: ReportContext): readonly ReportBlock[] | Promise<readonly ReportBlock[]>;
}

/** Declares a section. The report shows each one that a plugin exports. */
export function defineReportSection({ title, build }: ReportSection): ReportSection {
  return Object.assign({ title, build }, { [BRAND]: true });
}

export const isReportSection = (value: unknown): value is ReportSection => BRAND in Object(value);

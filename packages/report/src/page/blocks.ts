import type { Cell } from "@skyloom/table";
import type { Markup } from "../markup.ts";
import type { PlotSpec } from "../plot/plot-spec.ts";

/** How something turned out. It sets the colour. */
export type Tone = "good" | "warning" | "bad";

/** A headline number. */
export interface Figure {
  readonly label: string;
  /** With its unit. */
  readonly value: string;
  readonly note?: string;
  readonly tone?: Tone;
}

export type ReportCell = Cell | { readonly text: string; readonly tone: Tone } | undefined;

/** A piece of a section. All text is shown as text: markup in it has no effect. */
export type ReportBlock =
  | { readonly kind: "heading"; readonly text: string }
  | { readonly kind: "text"; readonly text: string; readonly tone?: Tone }
  | { readonly kind: "code"; readonly text: string }
  | { readonly kind: "figures"; readonly figures: readonly Figure[] }
  /** The keys of the first row are the headings. */
  | { readonly kind: "table"; readonly rows: readonly Readonly<Record<string, ReportCell>>[] }
  /** Plots that follow each other stand side by side. */
  | ({ readonly kind: "plot"; readonly caption?: string } & PlotSpec)
  /** Folded away under its title, unless it is `open`. */
  | {
      readonly kind: "group";
      readonly title: string;
      readonly note?: string;
      readonly tone?: Tone;
      readonly open?: boolean;
      readonly blocks: readonly ReportBlock[];
    };

/** The built-in sections can also show an SVG drawing of their own. */
export type Block =
  | ReportBlock
  | { readonly kind: "drawing"; readonly name: string; readonly svg: Markup; readonly shape: "wide" | "tall" };

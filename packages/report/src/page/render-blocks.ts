import { formatCount, UserError } from "@skyloom/base";
import { Markup, markup } from "../markup.ts";
import { plotSvg } from "../plot/plot-svg.ts";
import { HALF_WIDTH } from "../plot/sizes.ts";
import type { Block, Figure, ReportCell } from "./blocks.ts";

/** More would make the page slow to open. */
const MAX_TABLE_ROWS = 500;
const UNFOLDED_ROWS = 30;

type Rows = Extract<Block, { kind: "table" }>["rows"];

function cellText(cell: ReportCell): string {
  if (typeof cell === "object") return Array.isArray(cell) ? cell.map(cellText).join(", ") : cell.text;
  if (typeof cell !== "number" || Number.isInteger(cell)) return String(cell ?? "");
  return Number.isNaN(cell) ? "–" : String(Number(cell.toPrecision(8)));
}

function renderCell(cell: ReportCell): Markup {
  const hasTone = typeof cell === "object" && cell !== null && "tone" in cell;
  return hasTone
    ? markup`<span class="badge ${cell.tone}">${cell.text}</span>`
    : markup`${cellText(cell ?? undefined)}`;
}

function renderTable(allRows: Rows): Markup {
  const rows = allRows.slice(0, MAX_TABLE_ROWS);
  if (rows.length === 0) return markup``;
  const names = Object.keys(rows[0]);
  const isNumeric = (name: string) =>
    rows.every((row) => /^(|–|-?[\d,.e+-]+( \w{1,4})?)$/.test(cellText(row[name] ?? undefined)));
  const classes = names.map((name) => (isNumeric(name) ? "number" : "text"));
  const head = names.map((name, i) => markup`<th class="${classes[i]}">${name}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${names.map((name, i) => markup`<td class="${classes[i]}">${renderCell(row[name])}</td>`)}</tr>\n`,
  );
  const table = markup`<table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table>`;
  if (rows.length <= UNFOLDED_ROWS) return markup`<div class="table">${table}</div>`;
  const shown = allRows.length > rows.length ? `the first ${rows.length} of` : "all";
  return markup`<div class="table long">${table}</div><p class="note">Scroll the table for ${shown} ${formatCount(allRows.length)} rows.</p>`;
}

function renderFigure({ label, value, note, tone }: Figure): Markup {
  return markup`<div class="tile ${tone}"><dt>${label}</dt><dd>${value}</dd><dd class="note">${note}</dd></div>`;
}

function renderDrawing(svg: Markup, name: string, shape: string, caption?: string): Markup {
  return markup`<figure class="${shape}" data-name="${name}">${svg}<figcaption><span>${caption}</span><button data-save="svg" title="Save as SVG">SVG</button><button data-save="png" title="Save as PNG">PNG</button></figcaption></figure>`;
}

async function renderBlock(block: Block): Promise<Markup> {
  switch (block.kind) {
    case "heading":
      return markup`<h3>${block.text}</h3>`;
    case "text":
      return markup`<p class="${block.tone && `callout ${block.tone}`}">${block.text}</p>`;
    case "code":
      return markup`<pre>${block.text}</pre>`;
    case "figures":
      return markup`<dl class="tiles">${block.figures.map(renderFigure)}</dl>`;
    case "table":
      return renderTable(block.rows);
    case "plot":
      return renderDrawing(
        new Markup(await plotSvg(block)),
        block.title ?? "plot",
        (block.width ?? 0) > HALF_WIDTH ? "wide" : "",
        block.caption,
      );
    case "drawing":
      if (block.svg instanceof Markup) return renderDrawing(block.svg, block.name, block.shape);
      break;
    case "group": {
      const summary = markup`<summary><b>${block.title}</b> <span class="note">${block.note}</span></summary>`;
      return markup`<details class="${block.tone}"${block.open === true && " open"}>${summary}${await renderBlocks(block.blocks)}</details>`;
    }
  }
  throw new UserError(`a section has no block of kind "${block.kind}".`, {
    hint: "Choose from: heading, text, code, figures, table, plot, group.",
  });
}

export async function renderBlocks(blocks: readonly Block[]): Promise<Markup> {
  const rendered: Markup[] = [];
  for (const block of blocks) rendered.push(await renderBlock(block));
  return markup`<div class="blocks">${rendered}</div>\n`;
}

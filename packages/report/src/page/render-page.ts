import { hash } from "node:crypto";
import { skyloomVersion } from "@skyloom/base";
import { Markup, markup } from "../markup.ts";
import { SAVE_SCRIPT } from "./save-script.ts";
import { STYLE } from "./style.ts";

export interface RenderedSection {
  readonly title: string;
  readonly content: Markup;
}

/** The whole page. Its policy lets the browser load nothing, and run no script but the page's own. */
export function renderPage(title: string, subtitle: string, sections: readonly RenderedSection[]): string {
  const scriptDigest = hash("sha256", SAVE_SCRIPT, "base64");
  const policy = `default-src 'none'; img-src data: blob:; style-src 'unsafe-inline'; script-src 'sha256-${scriptDigest}'`;
  const links = sections.map((section, i) => markup`<a href="#section-${i + 1}">${section.title}</a>`);
  const bodies = sections.map(
    (section, i) => markup`<section id="section-${i + 1}"><h2>${section.title}</h2>\n${section.content}</section>\n`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subtitle}</p></header>
<nav><div>${links}</div></nav>
<main>
${bodies}</main>
<footer class="note">Made by skyloom ${skyloomVersion()}.</footer>
<script>${new Markup(SAVE_SCRIPT)}</script>
</body>
</html>
`.source;
}

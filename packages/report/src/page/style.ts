export const STYLE = `
:root { --ink: #24303c; --soft: #5c6875; --line: #dde2e8; --paper: #f5f7f9; --tone: #8a94a0; --wash: #eef1f4; }
.good { --tone: #0a7d58; --wash: #e4f5ee; }
.warning { --tone: #96620a; --wash: #fdf2d9; }
.bad { --tone: #b93a14; --wash: #fce9e2; }
* { box-sizing: border-box; }
html { scroll-padding-top: 3.5rem; }
body { margin: 0; color: var(--ink); background: var(--paper); font: 15px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
header, nav { color: #fff; background: #16263a; }
header > *, nav > div, main, footer { max-width: 1160px; margin: 0 auto; padding: 0 24px; }
header { padding: 26px 0 10px; }
h1 { font-size: 1.7rem; line-height: 1.25; overflow-wrap: anywhere; }
header p { margin: 0 auto; color: #b5c4d6; overflow-wrap: anywhere; }
nav { position: sticky; top: 0; z-index: 2; }
nav > div { display: flex; gap: 26px; overflow-x: auto; white-space: nowrap; }
nav a { padding: 10px 0 8px; color: #dce6f2; text-decoration: none; border-bottom: 3px solid transparent; }
nav a:hover, nav a:focus { border-color: #56b4e9; }
section { margin: 34px 0; }
h2 { margin: 0 0 14px; font-size: 1.35rem; overflow-wrap: anywhere; }
h3 { margin: 14px 0 -4px; font-size: 1.05rem; }
p { margin: 0; overflow-wrap: anywhere; }
.blocks { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 14px; }
.blocks > :not(figure), .blocks > .wide { grid-column: 1 / -1; }
.blocks > p:not(.callout) { max-width: 100ch; color: var(--soft); }
.blocks > .tall { grid-row: span 2; }
.tall > svg { margin-top: auto; }
.note { color: var(--soft); font-size: 0.86rem; font-weight: 400; }
.callout { padding: 12px 16px; border-left: 4px solid var(--tone); border-radius: 6px; background: var(--wash); font-weight: 500; white-space: pre-line; }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(200px, 1fr)); gap: 14px; margin: 0; }
.tile, figure, details, .table { border: 1px solid var(--line); border-radius: 8px; background: #fff; }
.tile { padding: 12px 16px; border-top: 4px solid var(--tone); overflow-wrap: anywhere; }
.tile dt { color: var(--soft); font-size: 0.9rem; }
.tile dd { margin: 0; }
.tile dt + dd { font-size: 1.65rem; font-weight: 650; }
.tile:is(.good, .warning, .bad) dt + dd { color: var(--tone); }
figure { display: flex; flex-direction: column; margin: 0; padding: 10px; break-inside: avoid; }
figure > svg { align-self: center; max-width: 100%; height: auto; }
figcaption { display: flex; align-items: end; gap: 6px; margin-top: auto; padding: 4px 0 0 10px; color: var(--soft); font-size: 0.84rem; }
figcaption span { flex: 1; }
button { padding: 1px 8px; border: 1px solid var(--line); border-radius: 5px; color: var(--soft); background: #fff; font: inherit; font-size: 0.75rem; cursor: pointer; }
button:hover { color: var(--ink); background: var(--paper); }
.table { overflow: auto; }
.table.long { max-height: 34rem; }
table { width: 100%; border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 14px; text-align: left; vertical-align: top; }
th { position: sticky; top: 0; color: var(--soft); background: #eef1f4; font-weight: 600; vertical-align: bottom; }
td { border-top: 1px solid var(--line); overflow-wrap: break-word; }
.number { text-align: right; }
td.number { white-space: nowrap; }
.badge { padding: 1px 9px; border-radius: 10px; color: var(--tone); background: var(--wash); font-weight: 600; white-space: nowrap; }
details:is(.good, .warning, .bad) { border-left: 4px solid var(--tone); }
details + details { margin-top: -8px; }
summary { padding: 8px 14px; cursor: pointer; overflow-wrap: anywhere; }
summary .note { margin-left: 10px; }
details > .blocks { padding: 4px 14px 14px; }
pre { max-height: 28rem; margin: 0; padding: 12px 14px; overflow: auto; border-radius: 6px; background: #eef1f4; font: 0.82rem/1.45 ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap; overflow-wrap: anywhere; }
footer { padding-bottom: 30px; }
@media (max-width: 820px) { .blocks { grid-template-columns: minmax(0, 1fr); } }
@media print { nav, button { display: none; } body { background: #fff; } header, header p { color: var(--ink); background: none; } .table.long, pre { max-height: none; } }
`;

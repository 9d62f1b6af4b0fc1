import { markup } from "../markup.ts";

export const STYLE = markup`
:root { color-scheme: light; --ink: #1d2330; --faint: #596170; --line: #e1dfda; --wash: #f6f5f2; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 1120px; padding: 36px 24px 48px; color: var(--ink); background: #fff;
  font: 15px/1.5 Inter, system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0 0 8px; font-size: 32px; line-height: 1.2; letter-spacing: -0.02em; }
h2 { margin: 40px 0 14px; padding-top: 14px; border-top: 1px solid var(--line); font-size: 19px; }
h3 { margin: 24px 0 8px; font-size: 15px; }
h2, h3 { break-after: avoid; }
p { margin: 8px 0; max-width: 80ch; }
.faint, figcaption, footer, dt, th, small { color: var(--faint); }
small { display: block; font-size: 13px; }
footer { margin-top: 48px; font-size: 13px; }
code { font: 13px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; overflow-wrap: anywhere; }
p code { padding: 2px 5px; border-radius: 4px; background: var(--wash); }
dl { display: flex; flex-wrap: wrap; gap: 10px 36px; margin: 20px 0 0; padding: 14px 18px; border-radius: 8px; background: var(--wash); }
dt { font-size: 12px; }
dd { margin: 0; font-weight: 600; }
.good, .bad { font-weight: 600; white-space: nowrap; }
.good { color: #0f66a8; }
.bad { color: #a82a1e; }
.alert { max-width: none; margin: 16px 0; padding: 10px 14px; border-left: 4px solid #a82a1e; background: #fdf0ed; white-space: pre-wrap; }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(var(--least), 100%), 1fr)); gap: 20px 22px; }
figure { margin: 0; break-inside: avoid; }
figure > svg { display: block; width: 100%; height: auto; }
figcaption { margin-top: 4px; font-size: 13px; }
.ruled { display: flex; flex-wrap: wrap; align-items: center; gap: 0 6px; white-space: nowrap; }
.ruled b { margin-right: auto; color: var(--ink); font-weight: 600; }
.ruled i { flex: none; border-top: 3px solid var(--ink); }
.keys { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 18px; margin: 12px 0; }
.keys svg { max-width: 100%; height: auto; }
summary { margin: 10px 0; color: var(--faint); font-size: 14px; cursor: pointer; }
details .table { margin-top: 16px; }
.table { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th { font-size: 12px; font-weight: 400; }
th, td { padding: 6px 20px 6px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: baseline; }
th:last-child, td:last-child { padding-right: 0; }
tr { break-inside: avoid; }
.number { text-align: right; white-space: nowrap; width: 1%; }
.name { white-space: nowrap; width: 1%; }
@media (min-width: 621px) { .words:first-child { width: 30%; } }
@media screen and (max-width: 620px) {
  body { padding: 20px 16px 32px; }
  h1 { font-size: 26px; }
  dl { gap: 8px 24px; }
  thead { display: none; }
  tr { display: flex; flex-wrap: wrap; gap: 0 16px; padding: 7px 0; border-bottom: 1px solid var(--line); }
  td, td.number, td.name { width: auto; max-width: 100%; padding: 0; border: 0; white-space: normal; text-align: left; }
  td:empty { display: none; }
  td:first-child { font-weight: 600; }
  td.words { width: 100%; }
  td.number::before { content: attr(data-heading) " "; color: var(--faint); font-size: 12px; }
}
@media print {
  body { max-width: none; padding: 0; font-size: 10pt; print-color-adjust: exact; }
  .gallery { grid-template-columns: repeat(auto-fill, minmax(min(0.8 * var(--least), 100%), 1fr)); }
  .table { overflow: visible; }
  table { font-size: 9pt; }
}
`;

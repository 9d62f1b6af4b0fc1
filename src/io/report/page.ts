import { VERSION } from "../../model/version.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { type Axes, type Curve, drawChart } from "../pictures/chart.ts";
import { type Drawing, svg } from "../pictures/drawing.ts";
import { STYLE } from "./style.ts";

export interface Heading {
  /** What was done, such as "Ensemble". */
  kind: string;
  name: string;
  about?: string;
  source?: string;
  facts: Readonly<Record<string, Content>>;
  /** What a reader must not miss. */
  alerts?: readonly (string | false | undefined)[];
}

/** Whatever a page came to hold, a browser would run no script and fetch nothing. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/** One self-contained page. It has no date or path, so equal results give equal pages. */
export class ReportPage {
  private readonly sections: Markup[] = [];

  constructor(private readonly heading: Heading) {}

  /** A section with no content is left out. */
  add(title: string, ...content: Content[]): this {
    const body = markup`${content}`;
    if (body.toString() !== "") this.sections.push(markup`<section><h2>${title}</h2>\n${body}</section>\n`);
    return this;
  }

  toString(): string {
    const { kind, name, about, source, facts, alerts = [] } = this.heading;
    // The first line of a description is its summary.
    const paragraphs =
      about
        ?.trim()
        .replace("\n", "\n\n")
        .split(/\n{2,}/) ?? [];
    const list = Object.entries(facts).map(
      ([term, value]) => value !== undefined && markup`<div><dt>${term}</dt><dd>${value}</dd></div>`,
    );
    return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${name}: ${kind}</title>
<style>${STYLE}</style>
</head>
<body>
<header><div class="faint">${kind}</div><h1>${name}</h1>${paragraphs.map((text) => text !== "" && paragraph(text))}${source && note(source)}
<dl>${list}</dl>${alerts.map((alert) => alert && markup`<p class="alert">${alert}</p>`)}</header>
<main>${this.sections}</main>
<footer>Made by Intima ${VERSION}. The files beside this page hold the scenario, and the numbers with every digit.</footer>
</body>
</html>
`.toString();
  }
}

export function paragraph(...content: Content[]): Markup {
  return markup`<p>${content}</p>`;
}

export function note(...content: Content[]): Markup {
  return markup`<p class="faint">${content}</p>`;
}

export function subheading(title: string): Markup {
  return markup`<h3>${title}</h3>`;
}

export function code(text: string): Markup {
  return markup`<code>${text}</code>`;
}

/** The sign and the word carry the meaning without the colour. */
export function verdict(isGood: boolean, word: string): Markup {
  return isGood ? markup`<span class="good">✓ ${word}</span>` : markup`<span class="bad">✗ ${word}</span>`;
}

export function figure(drawing: Drawing, description: string, caption?: Content): Markup {
  return markup`<figure>${svg(drawing, description)}${caption && markup`<figcaption>${caption}</figcaption>`}</figure>\n`;
}

export function plot(axes: Axes, curves: readonly Curve[], caption?: Content): Markup {
  return figure(drawChart(axes, curves), `${axes.title} against ${axes.xLabel}`, caption);
}

/** Figures side by side, each at least `least` pixels wide if the page is. */
export function gallery(figures: readonly Markup[], least = 300): Content {
  return figures.length > 0 && markup`<div class="gallery" style="--least: ${least}px">${figures}</div>`;
}

export function keys(drawings: readonly Drawing[]): Content {
  return (
    drawings.length > 0 && markup`<div class="keys">${drawings.map((key) => svg(key, "Colour key"))}</div>`
  );
}

/** Names and numbers take the room that they need, and words the rest. On a narrow screen each row wraps. */
export type Columns = Readonly<Record<string, "name" | "number" | "words">>;

export function table(columns: Columns, rows: readonly (readonly Content[])[]): Content {
  const kinds = Object.entries(columns);
  const head = kinds.map(([heading, kind]) => markup`<th scope="col" class="${kind}">${heading}</th>`);
  const body = rows.map((row) => {
    const cells = kinds.map(
      ([heading, kind], k) => markup`<td class="${kind}" data-heading="${heading}">${row[k]}</td>`,
    );
    return markup`<tr>${cells}</tr>\n`;
  });
  return (
    rows.length > 0 &&
    markup`<div class="table"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`
  );
}

import type { Scenario } from "../../model/loading/scenario.ts";
import type { Column } from "../../model/observables.ts";
import type { ParameterInfo } from "../../model/parameters.ts";
import { clockOf, observablesAmong, onRisingClocks, rowsOf, type Series } from "../../model/series.ts";
import { type Content, markup } from "../markup.ts";
import { captionText, numberText, quantityText, unitText } from "../pictures/wording.ts";
import type { Provenance } from "../provenance.ts";
import { code, gallery, type Heading, note, paragraph, plot, table } from "./page.ts";

const MOST_PLOTS = 60;

export function introduce({ name, settings }: Scenario): Pick<Heading, "name" | "about" | "source"> {
  return { name, about: settings.about, source: settings.source };
}

/** A plot for each column after `t`, with a band between `edges`, or else of one `sd`, if those are given. */
export function seriesPlots(
  all: readonly Column[],
  whole: Series,
  sd?: Series,
  edges?: [Series, Series],
): Content {
  if (whole.t.length === 0) return false;
  const columns = observablesAmong(all)
    .flatMap((column) => onRisingClocks(column, [whole]))
    .filter((column) => rowsOf(whole, column).t.length > 0);
  const plots = columns.slice(0, MOST_PLOTS).map((column) => {
    const { name, unit, about } = column;
    const [series, time] = [rowsOf(whole, column), clockOf(column, all[0])];
    const last = series.t.length - 1;
    const spread = sd && rowsOf(sd, column)[name];
    const ending = Number.isFinite(spread?.[last])
      ? `${numberText(series[name][last])} ± ${quantityText(spread?.[last] ?? 0, unit, 2)}`
      : quantityText(series[name][last], unit);
    const isAbsent = !Number.isFinite(series[name][last]);
    const caption = `${about ? about.trim().replace(/\.?$/, ". ") : ""}${isAbsent ? "The last value is not finite" : `Ends at ${ending}`}.`;
    const axes = { title: captionText(name, unit), xLabel: captionText(time.name, time.unit) };
    const band = edges?.map((edge) => rowsOf(edge, column)[name]) as [number[], number[]] | undefined;
    return plot(axes, [{ x: series.t, y: series[name], spread, band }], caption);
  });
  return [
    gallery(plots),
    columns.length > MOST_PLOTS &&
      note(`These are the first ${MOST_PLOTS} of ${columns.length} observables.`),
  ];
}

export function parameterTable(parameters: readonly ParameterInfo[]): Content {
  const rows = parameters.map(({ name, value, unit, about, effect }) => [
    name,
    numberText(value, 6),
    unitText(unit),
    [about, effect === "none" && markup`<small>Nothing in this model reads it.</small>`],
  ]);
  return table({ Name: "name", Value: "number", Unit: "name", Meaning: "words" }, rows);
}

export function checksNotRun({ given, checks }: Provenance): Content {
  if (checks.length === 0) return note("The scenario has no checks of its own.");
  const word = /^[\w./\\:-]+$/.test(given) ? given : `'${given.replaceAll("'", "'\\''")}'`;
  return [
    paragraph("The scenario's own checks were not run. To run them: ", code(`intima verify ${word}`)),
    markup`<ul class="faint">${checks.map((name) => markup`<li>${name}</li>`)}</ul>`,
  ];
}

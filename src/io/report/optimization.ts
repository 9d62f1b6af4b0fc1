import type { Column } from "../../model/observables.ts";
import { clockOf, observablesAmong, rowsOf } from "../../model/series.ts";
import type { Judgement } from "../../studies/control/judgement.ts";
import { type CourseResult, isSuccess, type OptimizationResult } from "../../studies/control/result.ts";
import type { Concluded } from "../../studies/study.ts";
import type { Content, Markup } from "../markup.ts";
import { type Curve, PALETTE } from "../pictures/chart.ts";
import { captionText, numberText, unitText } from "../pictures/wording.ts";
import { gallery, note, paragraph, plot, type ReportPage, table, verdict } from "./page.ts";
import { seriesPlots } from "./sections.ts";
import { closeStudyPage, type StudyContext, studyPage } from "./study.ts";

/** Of a control along an axis. */
const MOST_PROFILES = 5;

export function optimizationReport(result: Concluded<OptimizationResult>, context: StudyContext): ReportPage {
  const { status, message, controls, bounds, conditions, closest, ticks, history, judgement, method } =
    result;
  const { columns } = context.sample;
  const xLabel = captionText("t", columns[0].unit);
  const isGood = isSuccess(status);
  const range = (name: string): string => bounds[name].between.map((end) => numberText(end)).join(" to ");

  const entries = Object.entries(controls);
  const constants = entries.flatMap(([name, found]) =>
    typeof found === "number" ? [[name, numberText(found, 6), unitText(bounds[name].unit), range(name)]] : [],
  );
  const courses = entries.flatMap(([name, found]) =>
    typeof found === "number"
      ? []
      : plot(
          { title: captionText(name, bounds[name].unit), xLabel: found.along ?? xLabel },
          curvesOf(found, ticks.at(-1) ?? 0),
          `Allowed: ${range(name)}.`,
        ),
  );

  const rules = Object.entries(conditions);
  const verdicts = rules.map(([name, { when, text, met, violation, doubt }]) => [
    name,
    `${when.replace("_", " ")}: ${text}`,
    numberText(violation, 2) + (doubt ? ` ± ${numberText(doubt, 2)}` : ""),
    verdict(met, met ? "met" : "missed"),
  ]);
  const paths = rules
    .filter(([, { when }]) => when === "always")
    .map(([title, { left, right, text }]) =>
      plot({ title, xLabel }, pair(ticks, ["value", left], ["limit", right]), text),
    );

  const fits = Object.entries(closest).flatMap(
    ([title, { t, course, fitted, to, parameters, rSquared, scores }]) => {
      const values = Object.entries(parameters).map(([name, value]) => `${name} = ${numberText(value)}`);
      const effects = Object.entries(scores).map(([name, score]) =>
        plot(
          { title: `${title}: ${name}`, xLabel },
          pair(result.series.t, ["optimal", result.series[name] ?? []], ["closest", score.fitted]),
          `R² is ${numberText(score.rSquared, 3)}.`,
        ),
      );
      const caption = `${values.join(", ")}. R² is ${numberText(rSquared, 3)}.`;
      return [plot({ title, xLabel }, pair(t, [to, course], ["closest", fitted]), caption), ...effects];
    },
  );
  const replays = Object.entries(result.replays).map(([name, { objective, violations, failure }]) => [
    name,
    numberText(objective, 6),
    failure ??
      Object.entries(violations)
        .map(([own, share]) => `${own} ${numberText(share, 2)}`)
        .join(", "),
  ]);
  const course = (title: string, y: number[]): Markup =>
    plot({ title, xLabel: method === "evolution" ? "generation" : "iteration" }, [{ x: [...y.keys()], y }]);

  const facts = {
    Search: verdict(isGood, status),
    Objective: `${numberText(result.objective, 6)}, from ${numberText(result.startObjective, 6)}`,
    Method: method,
    [method === "evolution" ? "Generations" : "Iterations"]: String(result.iterations),
  };
  const page = studyPage("Optimisation", result, context, { facts, alerts: [!isGood && message] })
    .add(
      status === "optimal" ? "Optimal controls" : `Best controls ${isGood ? "found" : "so far"}`,
      paragraph(result.aim),
      isGood && note(message),
      table({ Name: "name", Value: "number", Unit: "name", Allowed: "words" }, constants),
      gallery(courses),
    )
    .add("On fresh seeds", judgement && judgementSection(judgement, columns))
    .add(
      "Conditions",
      table(
        { Name: "name", Condition: "words", "Worst excess, as a share": "number", Result: "name" },
        verdicts,
      ),
      gallery(paths),
    )
    .add(
      "Replays",
      table({ Name: "name", Objective: "number", "Worst excesses, as shares": "words" }, replays),
    )
    .add("Closest schedules", gallery(fits))
    .add("The run with these controls", seriesPlots(columns, result.series))
    .add(
      "The search",
      result.reason && note(`It went by evolution, since ${result.reason}.`),
      judgement && note("Each generation has seeds of its own, so chance moves these curves too."),
      history.objective.length > 1 &&
        gallery([
          course("objective", history.objective),
          ...(rules.length > 0 ? [course("violation", history.violation)] : []),
        ]),
    );
  return closeStudyPage(
    page,
    {
      ...Object.fromEntries(entries.map(([name]) => [name, `a control, from ${range(name)}`])),
      ...result.vary,
    },
    context,
  );
}

function judgementSection(
  { found, start, gain, wins, seeds, level }: Judgement,
  columns: readonly Column[],
): Content {
  const estimates = { "These controls": found, "First guess": start, Gain: gain };
  const rows = Object.entries(estimates).map(([name, { mean, low, high }]) => [
    name,
    numberText(mean, 4),
    `${numberText(low, 4)} to ${numberText(high, 4)}`,
  ]);
  const all = [...found.costs, ...start.costs];
  const ends = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
  const pairs = plot(
    { title: "objective with these controls", xLabel: "with the first guess" },
    [
      { x: ends, y: ends, label: "equal", colour: PALETTE[1] },
      { x: start.costs, y: found.costs, marks: "only", label: "one seed", colour: PALETTE[0] },
    ],
    `These controls do better on ${wins} of ${seeds} seeds.`,
  );
  const courses = observablesAmong(columns).map((column) => {
    const clock = clockOf(column, columns[0]);
    const curves = [found, start].map(({ series, sd }, k) => ({
      x: rowsOf(series, column).t,
      y: rowsOf(series, column)[column.name] ?? [],
      spread: rowsOf(sd, column)[column.name],
      label: k === 0 ? "these controls" : "first guess",
      colour: PALETTE[k],
    }));
    return plot(
      { title: captionText(column.name, column.unit), xLabel: captionText(clock.name, clock.unit) },
      curves,
    );
  });
  return [
    table({ Objective: "name", Mean: "number", [`${100 * level} % interval`]: "words" }, rows),
    note("A line is the mean over the seeds, and its band reaches one standard deviation either way."),
    gallery([pairs, ...courses]),
  ];
}

function pair(x: number[], ...curves: [label: string, y: readonly number[]][]): Curve[] {
  return curves.map(([label, y], k) => ({ x, y, label, colour: PALETTE[k] }));
}

function curvesOf({ times, levels, joined, places }: CourseResult, end: number): Curve[] {
  if (places) {
    const count = Math.min(MOST_PROFILES, times.length);
    const shown = Array.from({ length: count }, (_, k) =>
      Math.round((k * (times.length - 1)) / (count - 1 || 1)),
    );
    return shown.map((row, k) => ({
      x: places,
      y: levels[row] as number[],
      label: `t = ${numberText(times[row])}`,
      colour: PALETTE[k],
    }));
  }
  const values = levels.flat();
  if (joined) return [{ x: times, y: values }];
  return [
    {
      x: times.flatMap((time, k) => [time, times[k + 1] ?? end]),
      y: values.flatMap((value) => [value, value]),
    },
  ];
}

import type { Column } from "../../model/observables.ts";
import { clockOf, onRisingClocks, rowsOf } from "../../model/series.ts";
import type { EnsembleResult } from "../../studies/ensemble.ts";
import type { Concluded } from "../../studies/study.ts";
import type { Markup } from "../markup.ts";
import { captionText, numberText } from "../pictures/wording.ts";
import { gallery, note, plot, type ReportPage } from "./page.ts";
import { seriesPlots } from "./sections.ts";
import { closeStudyPage, type StudyContext, studyPage } from "./study.ts";

export function ensembleReport(result: Concluded<EnsembleResult>, context: StudyContext): ReportPage {
  const { mean, sd, lower, upper, level, count, vary } = result;
  const { columns } = context.sample;
  const legend = `The line is the mean of the runs, and the band holds the middle ${numberText(100 * level)} % of them. A last value is given with its standard deviation.`;
  const page = studyPage("Ensemble", result, context)
    .add("Series", count[0] > 1 && note(legend), seriesPlots(columns, mean, sd, [lower, upper]))
    .add("Runs that ended early", gallery(lastingPlots(result, columns)));
  return closeStudyPage(page, vary, context);
}

/** For the run, or for each stage, in which some runs end before others. */
function lastingPlots({ mean, count }: EnsembleResult, columns: readonly Column[]): Markup[] {
  const all = columns.flatMap(({ stages = [] }) => stages);
  const stages = [...new Map(all.map((stage) => [stage.position, stage])).values()];
  const runs: Column = { name: "runs", unit: "", ...(stages.length > 0 && { stages }) };
  return onRisingClocks(runs, [mean]).flatMap((part) => {
    const { t: x, runs: y } = rowsOf({ ...mean, runs: count }, part);
    const clock = clockOf(part, columns[0]);
    const caption = "Each row of the series averages only the runs that reached it.";
    const axes = { title: "runs", xLabel: captionText(clock.name, clock.unit) };
    return y.some((lasting) => lasting < count[0]) ? plot(axes, [{ x, y }], caption) : [];
  });
}

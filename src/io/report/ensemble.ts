import type { EnsembleResult } from "../../studies/ensemble.ts";
import type { Concluded } from "../../studies/study.ts";
import { captionText, numberText } from "../pictures/wording.ts";
import { gallery, note, plot, type ReportPage } from "./page.ts";
import { seriesPlots } from "./sections.ts";
import { closeStudyPage, type StudyContext, studyPage } from "./study.ts";

export function ensembleReport(result: Concluded<EnsembleResult>, context: StudyContext): ReportPage {
  const { mean, sd, lower, upper, level, count, vary } = result;
  const { columns } = context.sample;
  const lasting = { title: "runs", xLabel: captionText("t", columns[0].unit) };
  const legend = `The line is the mean of the runs, and the band holds the middle ${numberText(100 * level)} % of them. A last value is given with its standard deviation.`;
  const page = studyPage("Ensemble", result, context)
    .add("Series", count[0] > 1 && note(legend), seriesPlots(columns, mean, sd, [lower, upper]))
    .add(
      "Runs that ended early",
      count[0] !== count.at(-1) &&
        gallery([
          plot(
            lasting,
            [{ x: mean.t, y: count }],
            "Each row of the series averages only the runs that reached it.",
          ),
        ]),
    );
  return closeStudyPage(page, vary, context);
}

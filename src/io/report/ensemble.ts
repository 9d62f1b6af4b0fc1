import type { Simulation } from "../../model/simulation.ts";
import type { EnsembleResult } from "../../studies/ensemble.ts";
import { captionText } from "../pictures/wording.ts";
import type { Provenance } from "../provenance.ts";
import { gallery, note, plot, ReportPage, table, verdict } from "./page.ts";
import { checksNotRun, introduce, parameterTable, seriesPlots } from "./sections.ts";

const MOST_FAILURES = 20;

/** `sample` is any one of the runs, for its scenario and parameters. */
export function ensembleReport(
  result: EnsembleResult,
  sample: Simulation,
  provenance: Provenance,
): ReportPage {
  const { replicates, outcomes, failures, mean, sd, count } = result;
  const { columns } = sample;
  const endings = Object.entries(outcomes)
    .map(([outcome, runs]) => `${runs} ${outcome}`)
    .join(", ");
  const page = new ReportPage({
    kind: "Ensemble",
    ...introduce(sample.scenario),
    facts: {
      Outcome: verdict(failures.length === 0, endings),
      Replicates: replicates,
      Variant: provenance.variants.join(", ") || undefined,
      Seed: String(result.seed),
    },
    alerts: [
      ...sample.warnings,
      failures.length > 0 &&
        `${failures.length} of ${replicates} runs failed, and are left out of the statistics.`,
    ],
  });
  const lasting = { title: "runs", xLabel: captionText("t", columns[0].unit) };
  const failed = failures.slice(0, MOST_FAILURES).map(({ seed, error }) => [String(seed), error]);
  return page
    .add(
      "Series",
      count[0] > 1 &&
        note("The line is the mean of the runs, and the band is one standard deviation either side."),
      seriesPlots(columns, mean, sd),
    )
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
    )
    .add(
      "Failed runs",
      table({ Seed: "name", Error: "words" }, failed),
      failures.length > MOST_FAILURES && note("runs.csv lists them all."),
    )
    .add("Parameters", parameterTable(sample.parameters()))
    .add("Checks", checksNotRun(provenance));
}

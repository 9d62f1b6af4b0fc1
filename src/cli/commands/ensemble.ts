import { seriesCsv } from "../../io/csv.ts";
import { writeWhole } from "../../io/files/disk.ts";
import type { Column } from "../../model/observables.ts";
import { observablesAmong, rowsOf } from "../../model/series.ts";
import type { EnsembleSettings } from "../../model/studies/sampling.ts";
import { ENSEMBLE, type EnsembleResult } from "../../studies/ensemble.ts";
import type { Concluded } from "../../studies/study.ts";
import type { Installation, Report, StudyFlags } from "../context.ts";
import { performStudy } from "../study.ts";
import { aligned, counted, short, tell } from "../terminal.ts";

type Flags = StudyFlags & Partial<EnsembleSettings>;

const STATISTICS = ["mean", "sd", "lower", "median", "upper"] as const;

export function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const { replicates, vary, level } = flags;
  const settings = { replicates, vary, level };
  return performStudy({ installation, flags, given }, ENSEMBLE, settings, {
    write(result, folder) {
      for (const statistic of STATISTICS) writeWhole(folder.file(statistic), seriesCsv(result[statistic]));
    },
    report: async (result, context) =>
      (await import("../../io/report/ensemble.ts")).ensembleReport(result, context),
    text(result, { sample }) {
      const held = sample
        .parameters()
        .filter(({ name, distribution }) => distribution && !Object.hasOwn(result.vary, name));
      if (held.length > 0)
        tell(
          "note",
          `a distribution is drawn from only on request, with --vary ${held.map(({ name }) => name).join()}`,
        );
      return summary(result, sample.columns);
    },
  });
}

function summary(result: Concluded<EnsembleResult>, columns: readonly Column[]): string[] {
  const { replicates, failed, outcomes, mean, count, level } = result;
  const early = replicates - failed - (outcomes.completed ?? 0);
  if (early > 0)
    tell(
      "warning",
      `${early} of ${replicates} runs ended early; each row averages only the runs that reached it`,
    );

  const last = mean.t.length - 1;
  if (last < 0) return [];
  const rows = observablesAmong(columns).map((column) => {
    const ends = STATISTICS.map((statistic) => rowsOf(result[statistic], column)[column.name].at(-1));
    return [column.name, ...ends.map((end) => (end === undefined ? "" : short(end))), column.unit];
  });
  const when = `${short(mean.t[last])} ${columns[0].unit}`.trim();
  const [low, high] = [50 - 50 * level, 50 + 50 * level].map((share) => `${short(share)} %`);
  return [
    `At t = ${when}, over ${counted(count[last], "run")}:`,
    ...aligned([["", "mean", "sd", low, "median", high], ...rows]),
  ];
}

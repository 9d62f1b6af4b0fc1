import { csvTable } from "../../io/csv.ts";
import { writeWhole } from "../../io/files/disk.ts";
import type { SweepSettings } from "../../model/studies/sampling.ts";
import { SWEEP, type SweepResult } from "../../studies/sweep.ts";
import type { Installation, Report, StudyFlags } from "../context.ts";
import { performStudy } from "../study.ts";
import { aligned, counted, short } from "../terminal.ts";

type Flags = StudyFlags & Partial<SweepSettings>;

const MOST_SHOWN = 30;

export function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const { vary, design, points, samples, replicates, observable } = flags;
  const settings = { vary, design, points, samples, replicates, observable };
  return performStudy({ installation, flags: { series: true, ...flags }, given }, SWEEP, settings, {
    write(result, folder) {
      const columns = columnsOf(result, true);
      const rows = result.count.map((_, row) =>
        columns.map(([, values]) => (Number.isNaN(values[row]) ? "" : values[row])),
      );
      writeWhole(
        folder.file("points"),
        csvTable(
          columns.map(([name]) => name),
          rows,
        ),
      );
    },
    report: async (result, context) =>
      (await import("../../io/report/sweep.ts")).sweepReport(result, context),
    text: summary,
  });
}

function columnsOf(
  { points, count, mean, sd, replicates }: SweepResult,
  hasCount: boolean,
): [string, number[]][] {
  const observables = Object.keys(mean).flatMap((name): [string, number[]][] =>
    replicates > 1
      ? [
          [name, mean[name]],
          [`${name}.sd`, sd[name]],
        ]
      : [[name, mean[name]]],
  );
  return [
    ...Object.entries(points),
    ...(hasCount ? [["runs", count] as [string, number[]]] : []),
    ...observables,
  ];
}

function summary(result: SweepResult): string[] {
  const { count, replicates } = result;
  const columns = columnsOf(
    result,
    count.some((runs) => runs < replicates),
  );
  const rows = count
    .slice(0, MOST_SHOWN)
    .map((_, row) => columns.map(([, values]) => (Number.isNaN(values[row]) ? "-" : short(values[row]))));
  return [
    `Last values at ${counted(count.length, "point")}${replicates > 1 ? `, as means of ${replicates} runs` : ""}:`,
    ...aligned([columns.map(([name]) => name), ...rows]),
    ...(count.length > MOST_SHOWN ? [`  and ${count.length - MOST_SHOWN} more in points.csv`] : []),
  ];
}

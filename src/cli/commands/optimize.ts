import { type CsvRow, csvTable, seriesCsv } from "../../io/csv.ts";
import { writeWhole } from "../../io/files/disk.ts";
import type { OptimizationSettings } from "../../model/studies/optimization.ts";
import { OPTIMIZATION } from "../../studies/control/optimization.ts";
import { isSuccess, type OptimizationResult } from "../../studies/control/result.ts";
import type { Installation, Report, StudyFlags } from "../context.ts";
import { performStudy } from "../study.ts";
import { aligned, counted, short, tell } from "../terminal.ts";

type Flags = StudyFlags &
  Pick<OptimizationSettings, "iterations" | "tolerance" | "method" | "runs" | "replicates"> & {
    freshSeeds?: number;
  };

export function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const { iterations, tolerance, method, runs, replicates, freshSeeds } = flags;
  return performStudy(
    { installation, flags, given },
    OPTIMIZATION,
    { iterations, tolerance, method, runs, replicates, fresh_seeds: freshSeeds },
    {
      write(result, folder, { sample }) {
        const { history, series, scenario } = result;
        const steps = history.problem.map((problem, k) => [
          k,
          problem,
          history.objective[k],
          history.violation[k],
        ]);
        writeWhole(folder.file("series"), seriesCsv(series));
        writeWhole(
          folder.fileIn("tables", "controls.csv"),
          csvTable(["control", "t", "place", "value", "derivative"], controlRows(result)),
        );
        writeWhole(
          folder.fileIn("tables", "iterations.csv"),
          csvTable(["step", "problem", "objective", "violation"], steps),
        );
        if (result.judgement) {
          const { found, start } = result.judgement;
          const pairs = found.costs.map((cost, k) => [k + 1, cost, start.costs[k]]);
          writeWhole(folder.fileIn("tables", "judgement.csv"), csvTable(["pair", "found", "start"], pairs));
        }
        folder.writeScenario(sample.scenario.name, scenario, "best");
      },
      report: async (result, context) =>
        (await import("../../io/report/optimization.ts")).optimizationReport(result, context),
      json: ({ scenario: _, ...result }) => result,
      text(result) {
        if (flags.executor === "slurm" && result.method === "adjoint")
          tell("note", "the reverse pass ran on this machine; only the optimal run went to the cluster");
        for (const name of Object.keys(flags.set ?? {}).filter((each) =>
          Object.hasOwn(result.controls, each),
        ))
          tell(
            "warning",
            `${name} is a control, so --set gives its first guess, and only if it has no "start"`,
          );
        return summary(result);
      },
    },
  );
}

function controlRows({ controls, derivatives }: OptimizationResult): CsvRow[] {
  return Object.entries(controls).flatMap(([name, found]): CsvRow[] => {
    if (typeof found === "number") return [[name, "", "", found, derivatives[name]?.[0] ?? ""]];
    const { times, places = [""], levels } = found;
    return levels
      .flat()
      .map((value, k) => [
        name,
        times[Math.floor(k / places.length)],
        places[k % places.length],
        value,
        derivatives[name]?.[k] ?? "",
      ]);
  });
}

function summary(result: OptimizationResult): string[] {
  const { status, message, objective, startObjective, controls, bounds, conditions, closest } = result;
  if (!isSuccess(status)) tell("error", message);

  const ofControls = Object.entries(controls).map(([name, found]) => {
    const values = typeof found === "number" ? [found] : found.levels.flat().sort((a, b) => a - b);
    const span = [...new Set([values[0], values[values.length - 1]].map(short))].join(" to ");
    return [name, `${span} ${bounds[name].unit}`, values.length > 1 ? counted(values.length, "value") : ""];
  });
  const ofConditions = Object.entries(conditions).map(([name, { text, met }]) => [
    name,
    text,
    met ? "met" : "MISSED",
  ]);
  const ofFits = Object.entries(closest).map(([name, { parameters, rSquared, converged, scores }]) => {
    const values = Object.entries(parameters).map(([parameter, value]) => `${parameter} = ${short(value)}`);
    const effects = Object.entries(scores).map(
      ([column, score]) => `; of ${column} ${score.rSquared.toFixed(3)}`,
    );
    return `Closest, ${name}: ${values.join(", ")} (R^2 ${rSquared.toFixed(3)}${effects.join("")}${converged ? "" : ", not converged"})`;
  });
  const ofReplays = Object.entries(result.replays).map(([name, { objective, violations, failure }]) => {
    const excesses = Object.entries(violations).map(
      ([own, share]) => `, ${own} ${share > 0 ? `missed by ${short(100 * share)} %` : "met"}`,
    );
    return `Replayed, ${name}: ${failure ?? short(objective)}${excesses.join("")}`;
  });
  const [step, trial] = result.method === "evolution" ? ["generation", "run"] : ["iteration", "trial"];
  const effort = `${counted(result.iterations, step)} and ${counted(result.evaluations, trial)}`;
  const ending = isSuccess(status) ? status[0].toUpperCase() + status.slice(1) : `Not optimal (${status})`;
  return [
    `${ending} after ${effort}`,
    `Objective: ${short(objective)}, from ${short(startObjective)}`,
    ...(status === "improved" ? [message] : []),
    ...aligned(ofControls),
    ...aligned(ofConditions),
    ...ofReplays,
    ...ofFits,
  ];
}

import { csvLine, seriesCsv } from "../../io/csv.ts";
import { appendText, writeWhole } from "../../io/files/disk.ts";
import { ResultFolder } from "../../io/files/folder.ts";
import { describeModel, type ModelDescription } from "../../io/files/recorder.ts";
import { provenanceOf } from "../../io/provenance.ts";
import { observablesAmong, rowsOf } from "../../model/series.ts";
import { Simulation } from "../../model/simulation.ts";
import { type EnsembleResult, runEnsemble } from "../../studies/ensemble.ts";
import type { JobResult } from "../../studies/job.ts";
import { EXIT_FAILED, type Installation, type Report, type RunFlags } from "../context.ts";
import { writeReport } from "../illustration.ts";
import { loadScenario, loadSystems } from "../loading.ts";
import { conduct } from "../study.ts";
import { aligned, counted, short, tell } from "../terminal.ts";
import { warnOfIdleParameters, warnOfNonFinite, warnOfRequirements } from "../warnings.ts";

interface Flags extends RunFlags {
  replicates: number;
}

export async function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const loaded = await loadSystems(installation, flags);
  const scenario = loadScenario(installation, given, loaded, flags);
  // Building one run finds bad input before anything is written.
  const sample = new Simulation(scenario, { seed: flags.seed });
  warnOfIdleParameters(flags, sample.parameters());
  warnOfRequirements(sample.warnings);
  const { seed, parameters } = sample.result();
  const { replicates } = flags;
  const model = describeModel(sample);
  const names = model.columns.map(({ name }) => name);

  const folder = ResultFolder.create(`${scenario.name}-ensemble`, flags);
  const manifest = { kind: "ensemble" as const, name: scenario.name, seed, replicates, ...model };
  folder.writeManifest({ ...manifest, outcome: "running" });
  folder.writeScenario(scenario.name, scenario.data);
  writeWhole(folder.file("runs"), csvLine(["seed", "outcome", ...names, "stateHash", "error"]));
  const noteRun = ({ seed, outcome, series, stateHash, error = "" }: JobResult): void => {
    const last = model.columns.map((column) => rowsOf(series, column)[column.name]?.at(-1) ?? "");
    appendText(folder.file("runs"), csvLine([seed, outcome, ...last, stateHash, error]));
  };

  const result = await conduct({ installation, flags, ...loaded, runs: replicates }, ({ executor, onRun }) =>
    runEnsemble(scenario, {
      replicates,
      seed,
      executor,
      onRun: (run, done, total) => {
        noteRun(run);
        onRun(run, done, total);
      },
    }),
  );
  const { mean, sd, count, outcomes, failures } = result;
  writeWhole(folder.file("mean"), seriesCsv(mean));
  writeWhole(folder.file("sd"), seriesCsv(sd));
  folder.writeManifest({
    ...manifest,
    outcome: failures.length > 0 ? "failed" : "completed",
    outcomes,
    count,
  });
  await writeReport(folder, flags, async () => {
    const { ensembleReport } = await import("../../io/report/ensemble.ts");
    return ensembleReport(result, sample, provenanceOf(given, scenario, flags));
  });
  tellOfShortRuns(result);
  warnOfNonFinite(mean, model.columns);
  return {
    json: { ...result, parameters, folder: folder.path },
    text: [...summary(scenario.name, result, model), `Results are in ${folder.path}`].join("\n"),
    exitCode: failures.length > 0 ? EXIT_FAILED : 0,
  };
}

function tellOfShortRuns({ replicates, outcomes, failures }: EnsembleResult): void {
  const early = replicates - failures.length - (outcomes.completed ?? 0);
  if (early > 0)
    tell(
      "warning",
      `${early} of ${replicates} runs ended early; each row averages only the runs that reached it`,
    );
  if (failures.length === 0) return;
  const [{ seed, error }] = failures;
  tell(
    "error",
    `${failures.length} of ${replicates} runs failed and are left out; with seed ${seed}: ${error}`,
  );
}

function summary(name: string, result: EnsembleResult, { columns }: ModelDescription): string[] {
  const { mean, sd, count, outcomes, seed } = result;
  const endings = Object.entries(outcomes).map(([outcome, runs]) => `${runs} ${outcome}`);
  const heading = `${name}: ${endings.join(", ")}, seed ${seed}`;
  const last = mean.t.length - 1;
  if (last < 0) return [heading];
  const rows = observablesAmong(columns).map((column) => {
    const ends = [mean, sd].map((series) => rowsOf(series, column)[column.name].at(-1));
    return [column.name, ...ends.map((end) => (end === undefined ? "" : short(end))), column.unit];
  });
  const when = `${short(mean.t[last])} ${columns[0].unit}`.trim();
  return [
    heading,
    `At t = ${when}, over ${counted(count[last], "run")}:`,
    ...aligned([["", "mean", "sd"], ...rows]),
  ];
}

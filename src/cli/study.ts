import { existsSync, rmSync } from "node:fs";
import { InputError } from "../core/errors.ts";
import { freshSeed } from "../core/random.ts";
import { readText, writeWhole } from "../io/files/disk.ts";
import type { ResultFolder } from "../io/files/folder.ts";
import { Journal } from "../io/files/journal.ts";
import { findScenario, readScenarioFile } from "../io/files/library.ts";
import { describeModel } from "../io/files/recorder.ts";
import { RunTables } from "../io/files/run-tables.ts";
import { isFinished, openStudyFolder } from "../io/files/study-folder.ts";
import { provenanceOf } from "../io/provenance.ts";
import type { ReportPage } from "../io/report/page.ts";
import type { StudyContext } from "../io/report/study.ts";
import type { Data } from "../model/loading/overlay.ts";
import { Scenario } from "../model/loading/scenario.ts";
import { observablesAmong } from "../model/series.ts";
import { VERSION } from "../model/version.ts";
import { fingerprintOf } from "../studies/fingerprint.ts";
import { repeatFlags, type Tally } from "../studies/runner.ts";
import {
  type Concluded,
  type PlannedStudy,
  planStudy,
  runStudy,
  type StudyKind,
  studiesOfKind,
} from "../studies/study.ts";
import { EXIT_FAILED, type Installation, Interruption, type Report, type StudyFlags } from "./context.ts";
import { conduct } from "./executors.ts";
import { writeReport } from "./illustration.ts";
import { loadSystems, refuseIdleFiles } from "./loading.ts";
import { FileNotebook } from "./notebook.ts";
import { counted, tell } from "./terminal.ts";
import { warnOfIdleParameters, warnOfRequirements } from "./warnings.ts";

export interface StudyCommand {
  installation: Installation;
  flags: StudyFlags;
  /** The scenario's library name or path. */
  given: string;
}

/** What a command makes of its study's result. */
export interface Presentation<Result> {
  /** Writes the tables. */
  write(result: Concluded<Result>, folder: ResultFolder, context: StudyContext): void;
  report(result: Concluded<Result>, context: StudyContext): Promise<ReportPage>;
  /** Default: the whole result. */
  json?(result: Concluded<Result>): object;
  /** The lines for the terminal, below the heading. Warnings are told from here too. */
  text(result: Concluded<Result>, context: StudyContext): string[];
}

/** Takes a study from the command line to a finished folder. `settings` are those that the flags give. */
export async function performStudy<Settings, Result>(
  command: StudyCommand,
  kind: StudyKind<Settings, Result>,
  settings: Data,
  presentation: Presentation<Result>,
): Promise<Report> {
  const planned = await plan(command, kind, settings);
  const { flags } = command;
  const { name, data } = planned.sample.scenario;
  const plugins = (flags.plugin ?? []).map(readText);
  const fingerprint = fingerprintOf([
    VERSION,
    kind.name,
    data,
    planned.settings,
    planned.study.inputs,
    plugins,
  ]);
  const identity = { kind: kind.name, name, fingerprint };
  const described = { settings: planned.settings, ...describeModel(planned.sample) };
  const open = (folder: ResultFolder, seed: number): void => {
    folder.writeScenario(name, {
      ...data,
      studies: { [kind.name]: { seed, [kind.name]: planned.settings } },
    });
    folder.writeManifest({ ...identity, seed, ...described, outcome: "running" });
  };
  const newSeed = planned.seed ?? freshSeed();
  const { folder, earlier } = openStudyFolder({ ...identity, seed: planned.seed }, flags, (made) =>
    open(made, newSeed),
  );
  try {
    if (earlier && isFinished(earlier) && existsSync(folder.file("summary")))
      return recall(folder, earlier.outcome);
    const seed = earlier?.seed ?? newSeed;
    const manifest = { ...identity, seed, ...described };
    if (earlier) open(folder, seed);
    if (earlier) tell("note", `going on with the unfinished study in ${folder.path}`);

    const result = await record(command, { ...planned, seed }, folder).catch((error) => {
      folder.writeManifest({ ...manifest, outcome: "interrupted" });
      if (error instanceof Interruption)
        tell("note", `run the same command again to go on with ${folder.path}`);
      throw error;
    });
    const report = await present(command, planned, result, folder, presentation);
    const { runs, failed, outcomes } = result;
    folder.writeManifest({
      ...manifest,
      outcome: report.exitCode ? "failed" : "completed",
      runs,
      failed,
      outcomes,
    });
    for (const key of ["journal", "slurm", "search"] as const)
      rmSync(folder.file(key), { recursive: true, force: true });
    return report;
  } finally {
    folder.unlock();
  }
}

/** Finds bad input before anything is written. */
async function plan<Settings, Result>(
  { installation, flags, given }: StudyCommand,
  kind: StudyKind<Settings, Result>,
  settings: Data,
): Promise<PlannedStudy<Result>> {
  const { systems } = await loadSystems(installation, flags);
  const document = readScenarioFile(findScenario(given, installation.library), installation.library);
  const file = new Scenario(document, systems, { files: flags.files });
  const own = studiesOfKind(file, kind.name);
  const isBare = flags.study === undefined && Object.values(settings).every((value) => value === undefined);
  const takesFirst = kind.needsEntry ? flags.study === undefined : isBare && own.length === 1;
  if (takesFirst && own.length === 0)
    throw new InputError(
      `${file.name} says nothing to ${kind.name}: add a study with the key "${kind.name}" under "studies"`,
    );
  const variants = [flags.variant ?? []].flat();
  const isOfVariant = (name: string): boolean =>
    [file.studies[name].variant ?? []].flat().some((variant) => variants.includes(variant));
  const first = own.find(isOfVariant) ?? own[0];
  const others = own.length > 1 ? `; it also has: ${own.filter((name) => name !== first).join(", ")}` : "";
  if (takesFirst) tell("note", `conducting the scenario's own study "${first}"${others}`);
  else if (isBare && own.length > 1)
    tell("note", `--study chooses one of the scenario's own: ${own.join(", ")}`);
  const study = takesFirst ? first : flags.study;

  const planned = planStudy(kind, file, { study, settings, overrides: [flags], seed: flags.seed });
  const { sample } = planned;
  refuseIdleFiles(flags, [sample.scenario.data], sample.scenario.borrowed);
  warnOfIdleParameters(flags, sample.parameters());
  for (const name of Object.keys(flags.set ?? {}).filter((own) => planned.study.varied.includes(own)))
    tell("note", `"${name}" is varied, so --set counts only where the study starts from its value`);
  for (const text of planned.study.notes ?? []) tell("note", text);
  warnOfRequirements(sample.warnings);
  return planned;
}

/** Makes the runs that the folder's journal lacks. */
async function record<Result>(
  { installation, flags }: StudyCommand,
  planned: PlannedStudy<Result>,
  folder: ResultFolder,
): Promise<Concluded<Result>> {
  const { study, sample } = planned;
  const observables = observablesAmong(sample.columns);
  const columns = sample.columns.filter(
    (own) => !observables.includes(own) || (study.columns?.includes(own.name) ?? true),
  );
  const journal = new Journal(folder.file("journal"));
  const notebook = new FileNotebook(folder.file("search"));
  const tables = new RunTables(folder, study.varied, columns, flags.series);
  const setup = {
    installation,
    flags,
    systems: sample.scenario.systems,
    folder,
    runs: study.runs,
    told: sample.warnings,
  };
  try {
    return await conduct(setup, ({ executor, onRun }) =>
      runStudy(
        planned,
        {
          executor: journal.before(executor),
          onRun: (run, done, total, label) => {
            tables.add(run);
            const { recalled } = journal;
            if (done > recalled) onRun(run, done - recalled, total - recalled, label);
          },
        },
        notebook,
      ),
    );
  } finally {
    notebook.close();
    journal.close();
    tables.close();
    if (journal.recalled > 0) tell("note", `the folder held ${counted(journal.recalled, "finished run")}`);
  }
}

async function present<Result>(
  { flags, given }: StudyCommand,
  { study, sample, about }: PlannedStudy<Result>,
  result: Concluded<Result>,
  folder: ResultFolder,
  presentation: Presentation<Result>,
): Promise<Report> {
  const { scenario } = sample;
  const provenance = provenanceOf(given, scenario, { variant: scenario.chosenVariants });
  const context: StudyContext = { sample, about, provenance, mayFail: study.mayFail };
  presentation.write(result, folder, context);
  await writeReport(folder, flags, () => presentation.report(result, context));

  const { seed, runs, outcomes, failed, failures, warned } = result;
  const parameters = Object.fromEntries(sample.parameters().map(({ name, value }) => [name, value]));
  const json = {
    seed,
    parameters,
    ...(presentation.json?.(result) ?? result),
    runs,
    outcomes,
    failed,
    failures,
    warned,
  };
  writeWhole(folder.file("summary"), `${JSON.stringify(json)}\n`);

  const endings = Object.entries(outcomes).map(([outcome, count]) => `${count} ${outcome}`);
  const heading = `${scenario.name}: ${endings.join(", ") || "no runs"}, seed ${seed}`;
  const lines = presentation.text(result, context);
  tellOfFailures(result, folder, study.mayFail);
  return {
    json: { ...json, folder: folder.path },
    text: [heading, ...lines, `Results are in ${folder.path}`].join("\n"),
    exitCode: (failed > 0 && !study.mayFail) || study.fails?.(result) ? EXIT_FAILED : 0,
  };
}

function tellOfFailures(
  { runs, failed, failures: [first] }: Tally,
  folder: ResultFolder,
  mayFail = false,
): void {
  if (!first) return;
  const count = `${failed} of ${runs} runs failed and are left out; ${folder.file("failures")} lists them`;
  tell(mayFail ? "warning" : "error", `${count}. With ${repeatFlags(first)}: ${first.error}`);
}

function recall(folder: ResultFolder, outcome: string): Report {
  tell("note", `this study is finished, so nothing was run; --force conducts it anew`);
  return {
    json: { ...JSON.parse(readText(folder.file("summary"))), folder: folder.path },
    text: `Results are in ${folder.path}`,
    exitCode: outcome === "failed" ? EXIT_FAILED : 0,
  };
}

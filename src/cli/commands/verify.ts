import { csvTable, seriesCsv } from "../../io/csv.ts";
import { fileName } from "../../io/file-names.ts";
import { writeWhole } from "../../io/files/disk.ts";
import { ResultFolder } from "../../io/files/folder.ts";
import { findScenario, readScenarioFile } from "../../io/files/library.ts";
import type { JudgedGroup } from "../../io/report/verify.ts";
import { type Data, isMap } from "../../model/loading/overlay.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import type { JobResult } from "../../studies/job.ts";
import { SeriesStatistics, type SeriesSummary } from "../../studies/statistics.ts";
import { type CheckResult, tally } from "../../studies/verify/judge.ts";
import { BOUND_SIGNS, BOUNDS } from "../../studies/verify/measurement.ts";
import { type PlanOptions, planChecks } from "../../studies/verify/plan.ts";
import { countRuns, runChecks } from "../../studies/verify/verify.ts";
import { EXIT_FAILED, type Installation, type Report, type RunFlags } from "../context.ts";
import { conduct } from "../executors.ts";
import { writeReport } from "../illustration.ts";
import { loadSystems, refuseIdleFiles } from "../loading.ts";
import { aligned, short } from "../terminal.ts";
import { warnOfIdleParameters } from "../warnings.ts";

type Flags = RunFlags & PlanOptions;

const COLUMNS = [
  "name",
  "pass",
  "value",
  "sd",
  "expected",
  "tolerance",
  ...BOUNDS,
  "origin",
  "source",
  "note",
  "knownMiss",
] as const;

export async function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const loaded = await loadSystems(installation, flags);
  const document = readScenarioFile(findScenario(given, installation.library), installation.library);
  const scenario = new Scenario(document, loaded.systems, { files: flags.files });
  const plan = planChecks(scenario, flags);
  const resolved = plan.groups.map(({ job }) => job.scenario);
  refuseIdleFiles(flags, resolved, scenario.borrowed);
  warnOfIdleParameters(
    flags,
    plan.groups.flatMap(({ parameters }) => parameters),
  );

  const { variant, set, seed, until, record, observe, quick, only } = flags;
  const options = { variant, set, seed, until, record, observe, quick, only };
  const manifest = { kind: "verify" as const, name: scenario.name, options };
  const files = Object.assign({}, ...[...resolved, scenario.data].map((data) => data.files));
  const folder = ResultFolder.create(`${scenario.name}-verify`, flags, (made) => {
    made.writeScenario(scenario.name, {
      ...(document.data as Data),
      ...(Object.keys(files).length > 0 && { files }),
    });
    made.writeManifest({ ...manifest, outcome: "running" });
  });

  const groups: JudgedGroup[] = [];
  const onGroup = (name: string, checks: CheckResult[], runs: readonly JobResult[]): void => {
    const { job, replicates, columns, parameters } = plan.groups[groups.length];
    const summary = runs.length > 0 ? summarise(runs) : undefined;
    groups.push({
      name,
      checks,
      runs: summary && { ...summary, replicates, seed: job.seed, columns, parameters },
    });
    if (summary)
      writeWhole(folder.fileIn("groups", `${groups.length}-${fileName(name)}.csv`), seriesCsv(summary.mean));
  };
  const runs = countRuns(plan);
  const { pass, checks } = await conduct({ installation, flags, ...loaded, runs, folder }, (study) =>
    runChecks(plan, { ...study, onGroup }),
  );
  const rows = checks.map((check) =>
    COLUMNS.map((column) => (column === "pass" ? String(check.pass) : (check[column] ?? ""))),
  );
  writeWhole(folder.file("checks"), csvTable(COLUMNS, rows));
  folder.writeManifest({ ...manifest, outcome: pass ? "passed" : "failed" });
  await writeReport(folder, flags, async () => {
    const { verifyReport } = await import("../../io/report/verify.ts");
    return verifyReport(scenario, groups, asFlags(options));
  });

  const { knownMisses, summary } = tally(checks);
  const reasons = knownMisses.map(({ name, knownMiss }) => `  ${name}\n    ${knownMiss}`);
  const paragraphs = [
    ...groups.map(describeGroup),
    ...(reasons.length > 0 ? [["Known misses", ...reasons].join("\n")] : []),
    `${scenario.name}: ${summary}. Results are in ${folder.path}`,
  ];
  return {
    json: { pass, knownMisses: knownMisses.length, checks, folder: folder.path },
    text: paragraphs.join("\n\n"),
    exitCode: pass ? 0 : EXIT_FAILED,
  };
}

function summarise(runs: readonly JobResult[]): SeriesSummary {
  const statistics = new SeriesStatistics();
  for (const { series, error } of runs) if (error === undefined) statistics.add(series);
  return statistics.summary();
}

/** Options as they would be typed. */
function asFlags(options: PlanOptions): string {
  const flags = Object.entries(options).flatMap(([flag, given]) => {
    if (given === undefined) return [];
    if (given === true) return `--${flag}`;
    const values = isMap(given) ? Object.entries(given).map((pair) => pair.join("=")) : [given].flat();
    return values.map((value) => `--${flag} ${value}`);
  });
  return flags.join(" ");
}

/** A table in which each source is written once, at the first of the rows that it covers. */
function describeGroup({ name: group, checks }: JudgedGroup): string {
  const rows = checks.map((check, k) => {
    const bounds = BOUNDS.flatMap((key) =>
      check[key] === undefined ? [] : `${BOUND_SIGNS[key]} ${short(check[key])}`,
    );
    const wanted =
      bounds.length > 0 ? [bounds.join(", "), ""] : [short(check.expected), short(check.tolerance)];
    const isRepeat = check.source === checks[k - 1]?.source && check.origin === checks[k - 1].origin;
    const source = isRepeat ? check.origin : `${check.origin}: ${check.source.trim().replace(/\s+/g, " ")}`;
    return [
      check.pass ? "ok" : check.knownMiss ? "MISS" : "FAIL",
      check.name.slice(group.length + 2),
      short(check.value),
      ...wanted,
      source,
    ];
  });
  const [heading, ...lines] = aligned([["", "", "value", "expected", "tolerance", "source"], ...rows]);
  const noted = lines.flatMap((line, k) => (checks[k].note ? [line, `        ${checks[k].note}`] : line));
  return [group, heading, ...noted].join("\n");
}

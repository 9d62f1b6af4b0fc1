import { csvTable, seriesCsv } from "../../io/csv.ts";
import { fileName, writeWhole } from "../../io/files/disk.ts";
import { ResultFolder } from "../../io/files/folder.ts";
import type { Data } from "../../model/loading/overlay.ts";
import type { JobResult } from "../../studies/job.ts";
import { SeriesStatistics } from "../../studies/statistics.ts";
import type { CheckResult } from "../../studies/verify/judge.ts";
import { BOUNDS } from "../../studies/verify/measurement.ts";
import { type PlanOptions, planChecks } from "../../studies/verify/plan.ts";
import { runChecks } from "../../studies/verify/verify.ts";
import { EXIT_FAILED, type Installation, type Report, type RunFlags } from "../context.ts";
import { loadScenario, loadSystems } from "../loading.ts";
import { conduct } from "../study.ts";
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
] as const;
const BOUND_SIGNS = { above: ">", below: "<", least: "≥", most: "≤" } as const;

export async function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const loaded = await loadSystems(installation, flags);
  const scenario = loadScenario(installation, given, loaded);
  const plan = planChecks(scenario, flags);
  warnOfIdleParameters(
    flags,
    plan.groups.flatMap(({ parameters }) => parameters),
  );

  const folder = ResultFolder.create(`${scenario.name}-verify`, flags);
  const { variant, set, seed, until, record, observe, quick, only } = flags;
  const options = { variant, set, seed, until, record, observe, quick, only };
  const manifest = { kind: "verify" as const, name: scenario.name, options };
  folder.writeManifest({ ...manifest, outcome: "running" });
  folder.writeScenario(scenario.name, scenario.document.data as Data);

  const sections: string[] = [];
  const onGroup = (name: string, checks: CheckResult[], runs: readonly JobResult[]): void => {
    sections.push(describeGroup(name, checks));
    if (runs.length > 0)
      writeWhole(folder.fileIn("groups", `${sections.length}-${fileName(name)}.csv`), meanCsv(runs));
  };
  const runs = plan.groups.reduce((sum, { replicates }) => sum + replicates, 0);
  const { pass, checks } = await conduct({ installation, flags, ...loaded, runs }, (study) =>
    runChecks(plan, { ...study, onGroup }),
  );
  const rows = checks.map((check) =>
    COLUMNS.map((column) => (column === "pass" ? String(check.pass) : (check[column] ?? ""))),
  );
  writeWhole(folder.file("checks"), csvTable(COLUMNS, rows));
  folder.writeManifest({ ...manifest, outcome: pass ? "passed" : "failed" });

  const failed = checks.filter((check) => !check.pass).length;
  const verdict = pass ? `all ${checks.length} checks pass` : `${failed} of ${checks.length} checks FAIL`;
  return {
    json: { pass, checks, folder: folder.path },
    text: [...sections, `${scenario.name}: ${verdict}. Results are in ${folder.path}`].join("\n\n"),
    exitCode: pass ? 0 : EXIT_FAILED,
  };
}

function meanCsv(runs: readonly JobResult[]): string {
  const statistics = new SeriesStatistics();
  for (const { series, error } of runs) if (error === undefined) statistics.add(series);
  return seriesCsv(statistics.summary().mean);
}

/** A table in which each source is written once, at the first of the rows that it covers. */
function describeGroup(group: string, checks: readonly CheckResult[]): string {
  const rows = checks.map((check, k) => {
    const bounds = BOUNDS.flatMap((key) =>
      check[key] === undefined ? [] : `${BOUND_SIGNS[key]} ${short(check[key])}`,
    );
    const wanted =
      bounds.length > 0 ? [bounds.join(", "), ""] : [short(check.expected), short(check.tolerance)];
    const isRepeat = check.source === checks[k - 1]?.source && check.origin === checks[k - 1].origin;
    const source = isRepeat ? check.origin : `${check.origin}: ${check.source.trim().replace(/\s+/g, " ")}`;
    return [
      check.pass ? "ok" : "FAIL",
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

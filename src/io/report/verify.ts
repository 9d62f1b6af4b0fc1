import type { Origin } from "../../model/checks.ts";
import type { Scenario } from "../../model/loading/scenario.ts";
import type { Column } from "../../model/observables.ts";
import type { ParameterInfo } from "../../model/parameters.ts";
import type { SeriesSummary } from "../../studies/statistics.ts";
import { type CheckResult, tally } from "../../studies/verify/judge.ts";
import { BOUND_SIGNS, BOUNDS } from "../../studies/verify/measurement.ts";
import { type Content, markup } from "../markup.ts";
import { numberText } from "../pictures/wording.ts";
import { code, note, ReportPage, table, verdict } from "./page.ts";
import { introduce, parameterTable, seriesPlots } from "./sections.ts";

export interface JudgedGroup {
  name: string;
  checks: readonly CheckResult[];
  /** Absent in a group that makes no runs. */
  runs?: SeriesSummary & {
    replicates: number;
    seed: number;
    columns: readonly Column[];
    parameters: readonly ParameterInfo[];
  };
}

const ORIGINS: Record<Origin, string> = {
  published: "Published",
  exact: "Exact",
  peer: "Another engine",
  independent: "A separate solver",
  chosen: "Our choice",
};

/** `options` are the flags that chose or changed the groups. */
export function verifyReport(
  scenario: Scenario,
  groups: readonly JudgedGroup[],
  options: string,
): ReportPage {
  const { failed, knownMisses, summary } = tally(groups.flatMap((group) => group.checks));
  const skipped = scenario.checks.filter(({ name }) => !groups.some((group) => group.name === name));
  const page = new ReportPage({
    kind: "Verification",
    ...introduce(scenario),
    facts: {
      Outcome: verdict(failed.length === 0, summary.toLowerCase()),
      Groups: `${groups.length} of ${scenario.checks.length}`,
      Options: options ? code(options) : undefined,
    },
    alerts: [failed.length > 0 && ["These checks fail:", ...failed.map(({ name }) => name)].join("\n")],
  });
  const reasons = knownMisses.map(({ name, knownMiss }) => [name, knownMiss]);
  page.add("Known misses", reasons.length > 0 && table({ Check: "words", Reason: "words" }, reasons));
  for (const group of groups) {
    const about = scenario.checks.find(({ name }) => name === group.name)?.about;
    page.add(group.name, about && note(about), checkTable(group), runDetails(group));
  }
  return page.add(
    "Not run",
    skipped.length > 0 &&
      markup`<ul class="faint">${skipped.map(({ name }) => markup`<li>${name}</li>`)}</ul>`,
  );
}

/** Each source is written once, at the first of the rows that it covers. */
function checkTable({ name, checks }: JudgedGroup): Content {
  const rows = checks.map((check, k) => {
    const bounds = BOUNDS.flatMap((key) =>
      check[key] === undefined ? [] : `${BOUND_SIGNS[key]} ${numberText(check[key], 6)}`,
    );
    const isRepeat = check.source === checks[k - 1]?.source && check.origin === checks[k - 1].origin;
    return [
      [check.name.slice(name.length + 2), check.note && markup`<small>${check.note}</small>`],
      verdict(check.pass, check.pass ? "pass" : check.knownMiss ? "known miss" : "FAIL"),
      [
        numberText(check.value, 6),
        check.sd !== undefined && markup`<small>sd ${numberText(check.sd, 2)}</small>`,
      ],
      bounds.join(", ") || `${numberText(check.expected, 6)} ± ${numberText(check.tolerance, 3)}`,
      [ORIGINS[check.origin], !isRepeat && markup`<small>${check.source}</small>`],
    ];
  });
  return table(
    { Check: "words", Result: "name", Value: "number", Expected: "number", Origin: "words" },
    rows,
  );
}

/** Folded away, unless a check failed. */
function runDetails({ checks, runs }: JudgedGroup): Content {
  if (!runs) return false;
  const { replicates, seed, columns, mean, sd, parameters } = runs;
  const summary =
    replicates === 1
      ? `the run, with seed ${seed}`
      : `${replicates} runs from seed ${seed}, as mean and standard deviation`;
  const content = [seriesPlots(columns, mean, sd), parameterTable(parameters)];
  return markup`<details${checks.some(({ pass }) => !pass) && " open"}><summary>Series and parameters of ${summary}</summary>${content}</details>`;
}

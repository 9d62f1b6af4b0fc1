import type { Simulation } from "../../model/simulation.ts";
import type { Concluded } from "../../studies/study.ts";
import type { Content } from "../markup.ts";
import { numberText, unitText } from "../pictures/wording.ts";
import type { Provenance } from "../provenance.ts";
import { type Heading, note, paragraph, ReportPage, table, verdict } from "./page.ts";
import { checksNotRun, introduce, parameterTable } from "./sections.ts";

export interface StudyContext {
  /** A run of the scenario at its start, for its parameters and columns. */
  sample: Simulation;
  provenance: Provenance;
  /** What the scenario says of the study. */
  about?: string;
  mayFail?: boolean;
}

const MOST_FAILURES = 20;

/** The opening of any study's report: the heading, and the runs that failed. */
export function studyPage(
  kind: string,
  { seed, runs, outcomes, failed, failures, warned }: Concluded<object>,
  { sample, provenance, about, mayFail }: StudyContext,
  { facts = {}, alerts = [] }: Partial<Pick<Heading, "facts" | "alerts">> = {},
): ReportPage {
  const endings = Object.entries(outcomes).map(([outcome, count]) => `${count} ${outcome}`);
  const page = new ReportPage({
    kind,
    ...introduce(sample.scenario),
    facts: {
      Runs: verdict(failed === 0 || mayFail === true, endings.join(", ") || "none"),
      ...facts,
      Variant: provenance.variants.join(", ") || undefined,
      Seed: String(seed),
    },
    alerts: [
      ...sample.warnings.filter((text) => !warned.some(({ warning }) => warning === text)),
      ...warned.map((own) => `In ${own.runs} of ${runs} runs: ${own.warning}`),
      failed > 0 && `${failed} of ${runs} runs failed, and are left out of the statistics.`,
      ...alerts,
    ],
  });
  const rows = failures.slice(0, MOST_FAILURES).map(({ seed, set, error }) => {
    const values = Object.entries(set).map(([name, value]) => `${name} = ${numberText(value, 6)}`);
    return [String(seed), values.join(", "), error];
  });
  return page
    .add("This study", about && paragraph(about))
    .add(
      "Failed runs",
      table({ Seed: "name", Values: "words", Error: "words" }, rows),
      failed > MOST_FAILURES && note("failures.csv lists them all."),
    );
}

/** The close of a study's report. `varied` says in words what values each of those parameters took. */
export function closeStudyPage(
  page: ReportPage,
  varied: Readonly<Record<string, string>>,
  { sample, provenance }: StudyContext,
): ReportPage {
  const parameters = sample.parameters();
  const rows = parameters
    .filter(({ name }) => Object.hasOwn(varied, name))
    .map(({ name, unit, about }): Content[] => [name, varied[name], unitText(unit), about]);
  const fixed = parameters.filter(({ name }) => !Object.hasOwn(varied, name));
  return page
    .add("Varied parameters", table({ Name: "name", Values: "words", Unit: "name", Meaning: "words" }, rows))
    .add(rows.length > 0 ? "Other parameters" : "Parameters", parameterTable(fixed))
    .add("Checks", checksNotRun(provenance));
}

import { InputError, unknownName } from "../../core/errors.ts";
import type { CheckGroup } from "../../model/checks.ts";
import type { Overrides, Scenario } from "../../model/loading/scenario.ts";
import type { Column } from "../../model/observables.ts";
import type { ParameterInfo } from "../../model/parameters.ts";
import { blame, fail, pick } from "../../model/settings.ts";
import { Simulation } from "../../model/simulation.ts";
import type { StudyEntry } from "../../model/studies/schema.ts";
import type { Job, ParameterValues } from "../job.ts";
import { kindOf } from "../kinds.ts";
import { overridesOf, type PlannedStudy, planStudy } from "../study.ts";
import { Findings } from "./findings.ts";
import { checkScope, namedValue } from "./language.ts";
import { compileExpectation, type Measurement } from "./measurement.ts";
import { SeriesReader } from "./reader.ts";

/** Overrides are laid over each group's own. A variant that some groups name selects those groups instead. */
export interface PlanOptions extends Overrides {
  /** Replaces the seeds of the groups. */
  seed?: number;
  /** Only the groups marked quick. */
  quick?: boolean;
  /** Only the groups whose name holds this text. */
  only?: string;
}

export interface PlannedGroup {
  name: string;
  job: Job;
  /** 0 if the group only compares values that earlier ones found, or judges a study. Those of all cases count. */
  replicates: number;
  /** What each case sets. A group without cases has one, which sets nothing. */
  cases: ParameterValues[];
  parameters: ParameterInfo[];
  columns: Column[];
  measurements: Measurement[];
  /** Present if the group judges a study, which then makes its runs. */
  findings?: Findings;
}

/** Checks that have been validated and compiled, and are ready to run. */
export interface Plan {
  scenario: Scenario;
  groups: PlannedGroup[];
  reader: SeriesReader;
  /** The values named with `as`, filled in as they are found. */
  found: Map<string, number>;
  /** By a list of cases as JSON, the named values in each of them. `found` has their means. */
  foundInCases: Map<string, Map<string, number[]>>;
}

const DEFAULT_SEED = 1;

/** `scenario` is the file as it stands, without overrides. */
export function planChecks(scenario: Scenario, options: PlanOptions = {}): Plan {
  const asked = [options.variant ?? []].flat();
  const selecting = asked.filter((name) =>
    scenario.checks.some((group) => variantsIn(group, scenario).includes(name)),
  );
  const overrides = { ...options, variant: asked.filter((name) => !selecting.includes(name)) };
  const plan: Plan = {
    scenario,
    groups: [],
    reader: new SeriesReader(),
    found: new Map(),
    foundInCases: new Map(),
  };
  try {
    for (const group of select(scenario, { ...options, variant: selecting }))
      plan.groups.push(planGroup(plan, group, overrides));
  } catch (error) {
    throw scenario.locate(error);
  }
  return plan;
}

function variantsOf({ variant }: Pick<Overrides, "variant">): string[] {
  return [variant ?? []].flat();
}

/** Those of the group and of its study. */
function variantsIn(group: CheckGroup, { studies }: Scenario): string[] {
  const study = typeof group.study === "string" ? studies[group.study] : group.study;
  return [...variantsOf(study ?? {}), ...variantsOf(group)];
}

/** The groups asked for, and the earlier ones whose named values they read. */
function select(scenario: Scenario, options: PlanOptions): CheckGroup[] {
  const { checks, name } = scenario;
  if (checks.length === 0) throw new InputError(`${name} has no checks, so there is nothing to verify`);
  const { quick, only = "" } = options;
  const needed = new Set<string>();
  const chosen = checks.toReversed().filter((group) => {
    const isAsked =
      (!quick || group.quick) &&
      group.name.toLowerCase().includes(only.toLowerCase()) &&
      variantsOf(options).every((variant) => variantsIn(group, scenario).includes(variant));
    if (!isAsked && !group.expect.some(({ as }) => as && needed.has(as))) return false;
    for (const { value, expected, tolerance, above, below, least, most } of group.expect) {
      for (const written of [value, expected, tolerance, above, below, least, most].flat())
        for (const word of written?.text.match(/[\p{L}\p{N}_]+/gu) ?? []) needed.add(word);
    }
    return true;
  });
  if (chosen.length > 0) return chosen.reverse();
  const names = checks.map((group) => `"${group.name}"${group.quick ? " (quick)" : ""}`);
  throw new InputError(`no check of ${name} is selected; its groups are ${names.join(", ")}`);
}

function planGroup({ scenario, reader, found }: Plan, group: CheckGroup, options: PlanOptions): PlannedGroup {
  const planned = group.study === undefined ? undefined : planOwnStudy(scenario, group, options);
  const seed = planned?.seed ?? options.seed ?? group.seed ?? DEFAULT_SEED;
  const simulation =
    planned?.sample ??
    new Simulation(scenario.with(overridesOf(group, scenario), options), { seed, outline: true });
  const findings = planned && new Findings(planned);
  const parameters = simulation.parameters();
  const cases = readCases(group, parameters, options);
  const scope = checkScope(simulation, reader, findings, Object.keys(cases[0]));
  for (const name of found.keys())
    blame(group, () => scope.define(name, "a named value", namedValue(name, found)));

  const measurements: Measurement[] = [];
  for (const given of group.expect) {
    measurements.push(...compileExpectation(given, group, simulation, scope));
    const { as } = given;
    if (as === undefined) continue;
    blame([given, "as"], () => scope.define(as, "a named value", namedValue(as, found)));
    found.set(as, Number.NaN);
  }
  const needsRuns = !findings && measurements.some(({ readsSeries }) => readsSeries);
  const byOutcome = findings && group.expect.find(({ outcome, across }) => outcome ?? across);
  if (byOutcome) fail(byOutcome, 'a study has one result, so "outcome" and "across" do not apply to it');
  if (!needsRuns && group.replicates) fail([group, "replicates"], "nothing in this group reads a run");
  return {
    name: group.name,
    job: { scenario: simulation.scenario.data, seed, audit: true },
    replicates: needsRuns ? cases.length * (group.replicates ?? 1) : 0,
    cases,
    parameters,
    columns: [...simulation.columns],
    measurements,
    findings,
  };
}

function readCases(
  { cases = {}, set = {}, study }: CheckGroup,
  parameters: readonly ParameterInfo[],
  options: PlanOptions,
): ParameterValues[] {
  const lists = Object.entries(cases);
  const count = lists[0]?.[1].length ?? 1;
  for (const [name, values] of lists) {
    if (study !== undefined) fail(cases, "a study says itself which values it runs", "key");
    pick(parameters, name, "parameter", [cases, name], "key");
    if (Object.hasOwn(set, name)) fail([cases, name], `"${name}" is also under "set"`, "key");
    if (values.length !== count)
      fail(values, `expected a value for each of ${count} cases, but found ${values.length}`);
  }

  const free = lists.filter(([name]) => !Object.hasOwn(options.set ?? {}, name));
  return Array.from({ length: count }, (_, k) =>
    Object.fromEntries(free.map(([name, values]) => [name, values[k]])),
  );
}

function planOwnStudy(file: Scenario, group: CheckGroup, options: PlanOptions): PlannedStudy<unknown> {
  if (group.replicates) fail([group, "replicates"], "a study says itself how many runs it makes", "key");
  const { study } = group;
  const names = Object.keys(file.studies);
  if (typeof study === "string" && !names.includes(study))
    fail([group, "study"], unknownName("study", study, names));
  const entry = (typeof study === "string" ? file.studies[study] : study) as StudyEntry;
  return planStudy(kindOf(entry), file, {
    study: entry,
    overrides: [overridesOf(group, file), options],
    seed: options.seed ?? group.seed ?? entry.seed ?? DEFAULT_SEED,
  });
}

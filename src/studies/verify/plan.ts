import { InputError, unknownName } from "../../core/errors.ts";
import type { CheckGroup } from "../../model/checks.ts";
import { type Overrides, Scenario } from "../../model/loading/scenario.ts";
import type { Column } from "../../model/observables.ts";
import type { ParameterInfo } from "../../model/parameters.ts";
import { blame, fail, pathOf } from "../../model/settings.ts";
import { Simulation } from "../../model/simulation.ts";
import type { Job } from "../job.ts";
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
  /** 0 if the group only compares values that earlier ones found. */
  replicates: number;
  parameters: ParameterInfo[];
  columns: Column[];
  measurements: Measurement[];
}

/** Checks that have been validated and compiled, and are ready to run. */
export interface Plan {
  scenario: Scenario;
  groups: PlannedGroup[];
  reader: SeriesReader;
  /** The values named with `as`, filled in as they are found. */
  found: Map<string, number>;
}

const DEFAULT_SEED = 1;

/** `scenario` is the file as it stands, without overrides. */
export function planChecks(scenario: Scenario, options: PlanOptions = {}): Plan {
  const asked = [options.variant ?? []].flat();
  const selecting = asked.filter((name) => scenario.checks.some((group) => variantsOf(group).includes(name)));
  const overrides = { ...options, variant: asked.filter((name) => !selecting.includes(name)) };
  const plan: Plan = { scenario, groups: [], reader: new SeriesReader(), found: new Map() };
  try {
    for (const group of select(scenario, { ...options, variant: selecting }))
      plan.groups.push(planGroup(plan, group, overrides));
  } catch (error) {
    throw scenario.locate(error);
  }
  return plan;
}

function variantsOf({ variant }: Overrides | CheckGroup): string[] {
  return [variant ?? []].flat();
}

/** The groups asked for, and the earlier ones whose named values they read. */
function select({ checks, name }: Scenario, options: PlanOptions): CheckGroup[] {
  if (checks.length === 0) throw new InputError(`${name} has no checks, so there is nothing to verify`);
  const { quick, only = "" } = options;
  const needed = new Set<string>();
  const chosen = checks.toReversed().filter((group) => {
    const isAsked =
      (!quick || group.quick) &&
      group.name.toLowerCase().includes(only.toLowerCase()) &&
      variantsOf(options).every((variant) => variantsOf(group).includes(variant));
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
  const seed = options.seed ?? group.seed ?? DEFAULT_SEED;
  const simulation = startGroup(scenario, group, options, seed);
  const parameters = simulation.parameters();
  const scope = checkScope(simulation, reader);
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
  const needsRuns = measurements.some(({ readsSeries }) => readsSeries);
  if (!needsRuns && group.replicates) fail([group, "replicates"], "nothing in this group reads a run");
  return {
    name: group.name,
    job: { scenario: simulation.scenario.data, seed, audit: true },
    replicates: needsRuns ? (group.replicates ?? 1) : 0,
    parameters,
    columns: [...simulation.columns],
    measurements,
  };
}

function startGroup(base: Scenario, group: CheckGroup, options: Overrides, seed: number): Simulation {
  for (const name of variantsOf(group))
    if (!base.variants.includes(name)) fail([group, "variant"], unknownName("variant", name, base.variants));
  const observe = Object.entries(group.observe ?? {}).map(([name, { text }]) => [name, text]);
  const own: Overrides = {
    variant: group.variant,
    set: group.set,
    observe: Object.fromEntries(observe),
    until: group.until?.text,
    record: group.record?.text,
  };
  const scenario = new Scenario(base.document, base.systems, [{ ...own, writtenAt: pathOf(group) }, options]);
  return new Simulation(scenario, { seed });
}

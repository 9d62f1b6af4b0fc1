import { InputError } from "../../core/errors.ts";
import { bindingsOf } from "../../expr/tree.ts";
import { NoGradient } from "../../model/adjoint/adjoint.ts";
import { rehearsedLast, rehearsedStages } from "../../model/adjoint/stages.ts";
import type { Scenario } from "../../model/loading/scenario.ts";
import { observablesAmong } from "../../model/series.ts";
import { blame, fail } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { OptimizationSettings } from "../../model/studies/optimization.ts";
import type { Limits } from "../../numerics/optimisation/augmented-lagrangian.ts";
import { readVariables, type Variable } from "../variables.ts";
import { controlled } from "./controlled.ts";
import { type Control, readControls } from "./controls.ts";
import { type Goals, readGoals } from "./goals.ts";
import { firstGuessOf } from "./layout.ts";
import { differentiationOf } from "./slopes.ts";
import { Trials } from "./trials.ts";

export type Method = NonNullable<OptimizationSettings["method"]>;

/** One problem of a continuation. In `scenario`, the controls are at their first guess. */
export interface Phase {
  readonly scenario: Scenario;
  readonly controls: readonly Control[];
  /** Of the last stage. */
  readonly end: number;
  /** For a method whose runs go to the executor. */
  readonly trials?: Trials;
}

export interface Plan {
  readonly settings: OptimizationSettings;
  readonly goals: Goals;
  readonly limits: Limits;
  readonly method: Method;
  /** Why the reverse pass does not serve, if that chose the method. */
  readonly reason?: string;
  /** The last is the study's own. */
  readonly phases: readonly Phase[];
  /** By name, the problems on which the result is only run. */
  readonly replays: Readonly<Record<string, Phase>>;
  /** The parameters that are drawn for each seed. */
  readonly variables: readonly Variable[];
  /** Whether another seed may give another run. */
  readonly isRandom: boolean;
}

/** The keys that only one method has. */
const OWN_KEYS = {
  differences: ["differences"],
  evolution: ["runs", "population", "spread", "replicates", "fresh_seeds", "vary"],
} as const;
/** The covariance of more would not be learnt. */
const MOST_EVOLVED = 500;
const FRESH_SEEDS = 64;

/** Refuses bad input, and chooses the method. */
export function readPlan(sample: Simulation, settings: OptimizationSettings): Plan {
  const { tolerance = 1e-3, violation = 1e-4, iterations = 2000, continuation = [], replay = {} } = settings;
  const goals = readGoals(settings);
  const own = readPhase(sample.scenario, settings);
  const easier = continuation.map((set) =>
    blame(set, () => readPhase(sample.scenario.with({ set }), settings)),
  );
  const variables = readVariables(sample, settings, "vary");
  const isRandom = sample.usesSeed || variables.length > 0;
  const observables = observablesAmong(sample.columns).map(({ name }) => name);
  const withTrials = (phase: Phase): Required<Phase> => ({
    ...phase,
    trials: new Trials(phase.scenario, phase.controls, goals, observables),
  });
  const replays = Object.fromEntries(
    Object.entries(replay).map(([name, set]) => {
      const held = own.controls.find((control) => Object.hasOwn(set, control.name));
      if (held)
        fail([set, held.name], `${held.name} is a control, and keeps the values that were found`, "key");
      return [name, withTrials(blame(set, () => readPhase(sample.scenario.with({ set }), settings)))];
    }),
  );
  const common = {
    replays,
    settings,
    goals,
    limits: { tolerance, violation, iterations },
    variables,
    isRandom,
  };

  const asked = askedMethod(settings);
  let reason: string | undefined;
  try {
    if (asked === undefined || asked === "adjoint") {
      for (const phase of [own, ...easier]) requireReverse(phase, goals, settings);
      return { ...common, method: "adjoint", phases: [...easier, own] };
    }
  } catch (error) {
    if (asked || !(error instanceof NoGradient)) throw error;
    reason = error.message;
  }

  const method = asked ?? "evolution";
  const phases = [...easier, own].map(withTrials);
  refuseIdle(idleIn(phases[phases.length - 1], sample), settings);
  if (method === "evolution") checkEvolution(own, { ...common, reason });
  return { ...common, method, reason, phases };
}

/** Those of the judgement, or 0 if there is none. */
export function freshSeedsOf({ method, isRandom, settings }: Plan): number {
  return method === "evolution" && isRandom ? (settings.fresh_seeds ?? FRESH_SEEDS) : 0;
}

function askedMethod(settings: OptimizationSettings): Method | undefined {
  let { method } = settings;
  for (const [owner, keys] of Object.entries(OWN_KEYS)) {
    const key = keys.find((each) => settings[each] !== undefined);
    if (key && method && method !== owner)
      fail([settings, key], `"${key}" belongs to the method ${owner}, but the method is ${method}`, "key");
    if (key) method = owner as Method;
  }
  return method;
}

function readPhase(written: Scenario, settings: OptimizationSettings): Phase {
  const stage =
    rehearsedLast(written) ??
    fail(settings, "the shape of the last stage must not depend on earlier results");
  if (stage.end === 0) throw new InputError("the run has no length, so there is nothing to control");
  const controls = readControls(stage, settings);
  return { scenario: controlled(written, controls, firstGuessOf(controls)), controls, end: stage.end };
}

/** Builds the reverse pass once, so that what has no derivative is known before anything runs. */
function requireReverse({ scenario, controls }: Phase, goals: Goals, settings: OptimizationSettings): void {
  const names = controls.map(({ name }) => name);
  refuseIdle(differentiationOf(rehearsedStages(scenario, names), controls, goals).idle, settings);
}

/** The controls that are parameters of the file, and that nothing reads. */
function idleIn({ controls, trials }: Required<Phase>, sample: Simulation): string[] {
  const trees = trials.goals.terms.map((term) => term.tree(trials.stage.model));
  const read = [...bindingsOf(trees)].map(({ name }) => name);
  return sample
    .parameters()
    .filter(({ name, effect }) => effect === "none" && !read.includes(name))
    .map(({ name }) => name)
    .filter((name) => controls.some((control) => control.name === name));
}

function refuseIdle([idle]: readonly string[], { controls }: OptimizationSettings): void {
  if (idle) fail([controls, idle], `nothing in this model, its cost or its conditions reads ${idle}`, "key");
}

function checkEvolution(
  { controls }: Phase,
  { settings, variables, isRandom, reason }: Omit<Plan, "method" | "phases">,
): void {
  const count = controls.reduce((sum, { start }) => sum + start.length, 0);
  if (count > MOST_EVOLVED) {
    const limit = `evolution finds at most ${MOST_EVOLVED} values, but these controls have ${count}`;
    fail(settings.controls, reason ? `${reason}. Without one, ${limit}` : limit, "key");
  }
  const both = variables.find(({ name }) => controls.some((control) => control.name === name));
  if (both) fail([settings, "vary"], `${both.name} is a control, so it cannot be drawn`);
  for (const key of ["replicates", "fresh_seeds"] as const)
    if (!isRandom && settings[key] !== undefined)
      fail([settings, key], "nothing in this model is random, so one run tells all", "key");
}

import { TIME_SLACK } from "../../src/core/scheduler.ts";
import { NUMBER, TIME } from "../../src/expr/dimension.ts";
import { bindingsOf } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { GLOBALS, type Global } from "../globals/global.ts";
import { variableOf } from "../globals/reverse.ts";
import { withAdvection } from "./carriage.ts";
import { coupledSets } from "./dependence.ts";
import { type Equation, settleTransport } from "./equation.ts";
import { adaptiveMethod } from "./methods/adaptive.ts";
import { alternatingMethod } from "./methods/alternating.ts";
import { backwardMethod, type Method } from "./methods/backward.ts";
import { explicitMethod } from "./methods/explicit.ts";
import { ImplicitScheme } from "./methods/implicit.ts";
import { SplitScheme } from "./methods/split.ts";
import { DISCRETISATION } from "./operators/discretisation.ts";
import { derivationsIn, operandsOf } from "./operators/operator.ts";
import type { FieldSettings } from "./schema.ts";

const DEFAULT_TOLERANCE = 1e-4;
const [TIGHTEST, LOOSEST] = [1e-8, 0.1];

const FIXED_STEP_METHODS = {
  implicit: backwardMethod(ImplicitScheme),
  split: backwardMethod(SplitScheme),
  alternating: alternatingMethod,
  explicit: explicitMethod,
};
type FixedStepMethod = keyof typeof FIXED_STEP_METHODS;

/** Sorts the fields into groups that advance together, and gives each group a process. */
export function scheduleFields(model: Model, equations: readonly Equation[]): void {
  const adaptive: Equation[] = [];
  const fixed = new Map<string, { method: FixedStepMethod; step: number; members: Equation[] }>();
  for (const equation of equations) {
    const { settings } = equation.field;
    const { method = "adaptive" } = settings;
    if (method === "adaptive") {
      adaptive.push(equation);
      continue;
    }
    if (equation.field.domain.moving)
      fail(
        [settings, "method"],
        `the ${method} method cannot follow a domain that moves: leave "method" out`,
      );
    requirePlain(equation);
    const step = stepOf(model, settings);
    const group = fixed.get(`${method} ${step}`) ?? { method, step, members: [] };
    fixed.set(`${method} ${step}`, group);
    group.members.push(equation);
  }
  for (const { method, step, members } of fixed.values()) {
    const stepping = FIXED_STEP_METHODS[method](model, members, step);
    schedule(model, members, [], { ...stepping, endTick: () => settleTransport(members) });
  }
  scheduleAdaptive(model, adaptive);
}

function scheduleAdaptive(model: Model, equations: readonly Equation[]): void {
  const { motion } = model.need(DISCRETISATION);
  const globals = [...(model.find(GLOBALS) ?? []), ...(motion?.unknowns ?? [])];
  const unknowns = [
    ...equations.map(({ field, trees }) => ({ binding: field.binding, reads: bindingsOf(trees) })),
    ...globals.map((global) => ({ binding: global.binding, reads: bindingsOf([global.rate()]) })),
  ];
  // Moving walls touch every field, and all must stop together if the domain vanishes.
  for (const set of motion ? [unknowns] : coupledSets(unknowns)) {
    const bindings = new Set(set.map(({ binding }) => binding));
    const members = equations.filter(({ field }) => bindings.has(field.binding));
    if (members.length === 0) continue;
    const adopted = globals.filter(({ binding }) => bindings.has(binding));
    const asked = members.flatMap(({ field }) => toleranceOf(model, field.settings) ?? []);
    const tolerance = Math.min(...asked, asked.length < members.length ? DEFAULT_TOLERANCE : LOOSEST);
    schedule(model, members, adopted, adaptiveMethod(model, members, adopted, tolerance));
  }
}

function schedule(
  model: Model,
  equations: readonly Equation[],
  globals: readonly Global[],
  method: Method,
): void {
  const carriages = equations.flatMap(({ carriage }) => carriage ?? []);
  const advance = withAdvection(model, carriages, method.advance);
  model.schedule({
    name: `fields/${equations[0].field.name}`,
    phase: "fields",
    reverse: () => ({
      changes: [...equations.map(({ field }) => field), ...globals.map(variableOf)],
      reads: [...equations.flatMap(({ trees }) => trees), ...globals.map((global) => global.rate())],
      begin(adjoint): void {
        method.follow(adjoint);
        for (const carriage of carriages) carriage.follow(adjoint);
      },
    }),
    advance(span) {
      for (const { field } of equations) field.beginTick();
      method.beginTick?.();
      advance(span);
      method.endTick();
    },
  });
}

/** The fixed-step methods know only the stencil. */
function requirePlain({ field, flux, diffusivities, isExponential, reaction }: Equation): void {
  const { settings, binding, name } = field;
  const slopes = derivationsIn([reaction]).filter(({ kind }) => kind === "gradient");
  const refuse = (key: keyof FieldSettings, what: string): never =>
    fail([settings, key], `the ${settings.method} method does not take ${what}: leave "method" out`, "key");

  if (flux) refuse("flux", "a written flux");
  if (diffusivities.length > 1) refuse("diffusion", "a diffusivity for each axis");
  if (isExponential) refuse("upwinding", "exponential upwinding");
  if (bindingsOf(slopes.flatMap(operandsOf)).has(binding))
    refuse("reaction", `derivatives of ${name} in its reaction`);
}

function stepOf(model: Model, { step, tolerance, method }: FieldSettings): number {
  if (tolerance)
    fail(tolerance, `the ${method} method takes fixed steps: set its "step", or leave "method" out`, "key");
  const { tickLength } = model.world.clock;
  if (!step) return tickLength;
  const length = model.constant(step, TIME, { must: "positive" });
  if (length > tickLength * (1 + TIME_SLACK))
    fail(step, `a field's step (${length}) cannot be longer than the tick, time.step (${tickLength})`);
  return length;
}

function toleranceOf(model: Model, { step, tolerance }: FieldSettings): number | undefined {
  if (step) {
    const methods = Object.keys(FIXED_STEP_METHODS).join(", ");
    fail(
      step,
      `the adaptive method chooses its own steps: set a "tolerance", or a "method" (${methods})`,
      "key",
    );
  }
  if (!tolerance) return undefined;
  const value = model.constant(tolerance, NUMBER);
  if (value < TIGHTEST || value > LOOSEST)
    fail(tolerance, `a tolerance lies between ${TIGHTEST} and ${LOOSEST}, but this is ${value}`);
  return value;
}

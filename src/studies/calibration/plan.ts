import { unknownName } from "../../core/errors.ts";
import { compileValue } from "../../expr/compile.ts";
import { blame, type Expression, fail, type Place } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { CalibrationSettings, StepSettings } from "../../model/studies/calibration.ts";
import { type Distribution, parseDistribution } from "../distributions.ts";
import type { ParameterValues } from "../job.ts";
import { type Experiment, hasData, openTable, readExperiments, refuseStrayData } from "./experiments.ts";
import { LEAST_UNKNOWNS, obstacleIn } from "./gradients.ts";
import { type Layout, layOut, type Measured } from "./layout.ts";
import type { Carry } from "./prior.ts";
import type { Noise } from "./problem.ts";
import { parametersOf, readDraws, readUnknowns, type Unknowns } from "./unknowns.ts";

/** One fit of a calibration, with its input read and checked. */
export interface StepPlan extends Unknowns {
  /** Empty if the calibration has no steps. */
  name: string;
  /** The step whose posterior it takes up. */
  after?: string;
  method: "smc" | "least-squares";
  /** Whether least squares takes gradients from the reverse pass. */
  hasGradient: boolean;
  carry: Carry;
  experiments: Experiment[];
  layout: Layout;
  /** For each track. Where there is no `sd`, its prior follows from the data. */
  noises: Partial<Noise>[];
  derived: Derived[];
}

export interface Derived {
  name: string;
  unit: string;
  valueFor(set: ParameterValues): number;
}

type Shared = Pick<
  StepSettings,
  "experiments" | "fit" | "each" | "derive" | "noise" | "compare" | "carry" | "method"
>;

export function planSteps(sample: Simulation, whole: CalibrationSettings): StepPlan[] {
  refuseStrayData(whole);
  const written = Object.entries(whole.steps ?? {}).map(([name, settings]) => ({ name, settings }));
  if (whole.steps && written.length === 0) fail([whole, "steps"], "there are no steps");
  const plans: StepPlan[] = [];
  // Measurements for the first steps alone are not followed by synthetic data for the rest.
  const measured = written.findLastIndex(({ name, settings }) => hasData(whole, name, settings)) + 1;
  const skipped = whole.data === undefined ? [] : written.splice(Math.max(1, measured));
  for (const step of whole.steps ? written : [undefined]) plans.push(planStep(sample, whole, step, plans));
  for (const { name } of skipped)
    plans[plans.length - 1].notes.push(`the later step "${name}" has no data and is left out`);
  refuseIdleSettings(whole, plans);
  return plans;
}

function planStep(
  sample: Simulation,
  whole: CalibrationSettings,
  step: { name: string; settings: StepSettings } | undefined,
  earlier: readonly StepPlan[],
): StepPlan {
  const ownerOf = (key: keyof Shared): Shared => (step?.settings[key] === undefined ? whole : step.settings);
  const { compare = "value" } = ownerOf("compare");
  const comparisonOf = (output: string): Noise["compare"] =>
    typeof compare === "string" ? compare : Object.hasOwn(compare, output) ? compare[output] : "value";
  const experiments = readExperiments(
    sample.scenario,
    whole,
    step,
    (output) => comparisonOf(output) === "log",
  );
  if (experiments.every(({ isHeldOut }) => isHeldOut))
    fail([ownerOf("experiments"), "experiments"], "no experiment is left to be fitted", "key");
  const layout = layOut(experiments);
  const noises = readNoises(layout.tracks, comparisonOf, ownerOf("compare"), ownerOf("noise"));

  const names = earlier.map(({ name }) => name);
  const after = step?.settings.after ?? names.at(-1);
  const parent = earlier.find(({ name }) => name === after);
  if (step && after !== undefined && !parent)
    fail([step.settings, "after"], unknownName("earlier step", after, names));
  const { prior } = whole;
  const stored =
    prior && !parent
      ? blame([whole, "prior"], () =>
          readDraws(openTable(sample.scenario, prior), parametersOf(layout.setups)),
        )
      : [];

  const { method = "smc" } = ownerOf("method");
  const { carry = method === "smc" ? "joint" : "fixed" } = ownerOf("carry");
  if (method !== "smc" && carry !== "fixed")
    fail([ownerOf("carry"), "carry"], "least squares has no use for a prior");
  const unknowns = readUnknowns(layout.setups, ownerOf("fit"), ownerOf("each"), {
    fitted: parent ? [...parent.carried, ...parent.fresh] : stored,
    fixed: parent?.fixed ?? [],
    isSettled: carry === "fixed",
  });
  if (unknowns.fresh.length + unknowns.carried.length === 0)
    fail(step ? step.settings : [whole, "fit"], 'name the parameters to fit, with "fit" or --fit A,B');

  const derived = Object.entries(ownerOf("derive").derive ?? {}).map(([name, formula]) =>
    readDerived(experiments[0].sample, name, formula, unknowns),
  );
  const name = step?.name ?? "";
  return {
    name,
    after,
    method,
    hasGradient: method !== "smc" && usesGradient(whole, layout, noises, unknowns),
    carry: carry === "fixed" ? "joint" : carry,
    experiments,
    layout,
    noises,
    derived,
    ...unknowns,
  };
}

function usesGradient(
  whole: CalibrationSettings,
  layout: Layout,
  noises: readonly Partial<Noise>[],
  { carried, fresh }: Unknowns,
): boolean {
  const unknowns = [...carried, ...fresh];
  if (!(whole.gradients ?? unknowns.length >= LEAST_UNKNOWNS)) return false;
  const obstacle = noises.some(({ compare }) => compare === "correlation")
    ? "a correlation has no gradient"
    : obstacleIn(layout, unknowns);
  if (obstacle && whole.gradients) fail([whole, "gradients"], obstacle);
  return obstacle === undefined;
}

/** Tracks of one output share their noise, unless the data give each reading its own. */
function readNoises(
  tracks: readonly Measured[],
  comparisonOf: (output: string) => Noise["compare"],
  comparing: Pick<Shared, "compare">,
  settings: Pick<Shared, "noise">,
): Partial<Noise>[] {
  const shared = new Map<string, Partial<Noise>>();
  return tracks.map(({ output, unit: own, sites }) => {
    const compare = comparisonOf(output);
    if (compare === "correlation" && !sites[0].position)
      fail(
        [comparing, "compare"],
        `a correlation is taken over an image, but "${output}" has no coordinates`,
      );
    const isGiven = sites.every(({ readings }) => readings.every(({ sd }) => sd !== undefined));
    const isScaled = isGiven && compare !== "correlation";
    const [name, unit] = [
      isScaled ? `${output}_factor` : output,
      compare === "value" && !isScaled ? own : "",
    ];

    const { noise } = settings;
    const text = typeof noise !== "object" ? noise : Object.hasOwn(noise, output) ? noise[output] : undefined;
    const place: Place = typeof noise === "object" ? [noise, output] : [settings, "noise"];
    const sd = text === undefined ? (isScaled ? 1 : undefined) : readSd(String(text), unit, place);
    shared.set(name, shared.get(name) ?? { name, unit, compare, sd });
    return shared.get(name) as Partial<Noise>;
  });
}

function readSd(text: string, unit: string, place: Place): number | Distribution {
  const sd = blame(place, () => parseDistribution(text, { name: "", value: Number.NaN, unit }));
  if (sd.levels && sd.levels.length > 1)
    fail(place, "give one standard deviation, or a prior such as 0..0.1");
  if (sd.levels ? !(sd.low > 0) : sd.low < 0) fail(place, "a standard deviation is positive");
  return sd.levels ? sd.low : sd;
}

function readDerived(
  sample: Simulation,
  name: string,
  formula: Expression,
  { fresh, carried }: Unknowns,
): Derived {
  const model = sample.itinerary.reference;
  const { parameters, scope, units } = model;
  const declared = parameters.list().map((own) => own.name);
  if (declared.includes(name)) fail(formula, `"${name}" is a parameter: choose another name`, "key");
  const { tree, dimension } = model.term(formula, scope, undefined, { timing: "unread", draws: false });
  model.requireConstant(formula, tree);
  const words = formula.text.split(/[^\p{L}\p{N}_]+/u);
  const split = [...carried, ...fresh].find((own) => own.experiment && words.includes(own.parameter));
  if (split) fail(formula, `each experiment has its own "${split.parameter}"`);

  const evaluate = compileValue(tree);
  const valueFor = (set: ParameterValues): number => {
    const before = parameters.values.slice();
    parameters.assign(Object.fromEntries(Object.entries(set).filter(([own]) => declared.includes(own))));
    const value = evaluate();
    parameters.values.set(before);
    return value;
  };
  return { name, unit: units.label(dimension), valueFor };
}

function refuseIdleSettings(whole: CalibrationSettings, plans: readonly StepPlan[]): void {
  const refuse = (key: keyof CalibrationSettings, isIdle: boolean, reason: string): void => {
    if (isIdle && whole[key] !== undefined) fail([whole, key], reason);
  };
  const uses = (method: StepPlan["method"]): boolean => plans.some((plan) => plan.method === method);
  for (const key of ["emulate", "points"] as const) refuse(key, !uses("smc"), "this is for the method smc");
  refuse("points", whole.emulate === false, "this is for the emulator");
  for (const key of ["starts", "gradients"] as const)
    refuse(key, !uses("least-squares"), "this is for the method least-squares");
  refuse("carry", plans.length === 1 && !whole.prior, 'this needs "steps" or a "prior"');
  refuse("first_reading", !whole.cross_validate, "this is for cross-validation");

  const experiments = plans.flatMap((plan) => plan.experiments);
  const isUsed = (file: unknown): boolean => experiments.some((own) => own.file === file);
  const isDataUsed = isUsed(whole.data) || Object.values(whole.data ?? {}).some(isUsed);
  refuse("data", !isDataUsed, "each step or experiment has data of its own: replace them with NAME=FILE");
  refuse(
    "where",
    experiments.every(({ synthetic }) => synthetic),
    "synthetic data have no table to choose from",
  );

  const outputs = [...new Set(plans.flatMap(({ layout }) => layout.tracks.map(({ output }) => output)))];
  for (const settings of [whole, ...Object.values(whole.steps ?? {})]) {
    for (const map of [settings.noise, settings.compare]) {
      const stray = typeof map === "object" && Object.keys(map).find((output) => !outputs.includes(output));
      if (stray) fail([map, stray], unknownName("measured output", stray, outputs), "key");
    }
  }
  const parameters = plans.flatMap(({ layout }) => parametersOf(layout.setups).map(({ name }) => name));
  const { first_reading: start = "" } = whole;
  refuse("first_reading", !parameters.includes(start), unknownName("parameter", start, new Set(parameters)));
}

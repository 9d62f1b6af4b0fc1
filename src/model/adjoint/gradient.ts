import { InputError } from "../../core/errors.ts";
import type { Scenario } from "../loading/scenario.ts";
import { Expression, ScenarioError } from "../settings.ts";
import { LEVELS } from "./contract.ts";
import { Differentiation, type DifferentiationOptions, type Point, type Probe } from "./differentiation.ts";
import { openStages, type StageOptions } from "./stages.ts";

/** The cost is `final` at the end of the run, plus the integral of `running` over time. Both are in working units. */
export interface GradientOptions extends Partial<DifferentiationOptions>, StageOptions {
  final?: string;
  running?: string;
}

export interface Gradient {
  cost: number;
  /** The derivative by each parameter, for each of its declared units. */
  parameters: Record<string, number>;
  /** By each level of a schedule, in the order of the file. */
  levels: Record<string, number[]>;
  /** By each global's and each voxel's value at the start, if `initial` was set. */
  initial: Record<string, Float64Array>;
}

/** Builds the model once. The function returned gives the cost and its gradient, for new values of what is varied. */
export function costFunction(
  scenario: Scenario,
  { final, running, by = [], ...options }: GradientOptions,
): (values?: Readonly<Record<string, number | ArrayLike<number>>>) => Gradient {
  const probes = [...probeOf("final", "final", final), ...probeOf("running", "integral", running)];
  if (probes.length === 0) throw new InputError('a gradient needs a cost: give "final", "running" or both');
  const differentiation = new Differentiation(openStages(scenario, by, options), probes, { ...options, by });
  const hasLevels = (name: string): boolean => differentiation.stage.model.find(LEVELS)?.has(name) ?? false;

  return (values = {}) => {
    const stray = Object.keys(values).find((name) => !by.includes(name));
    if (stray)
      throw new InputError(`only what is listed under "by" can take new values, and "${stray}" is not`);
    const point: Point = Object.fromEntries(
      Object.entries(values).map(([name, value]) => [name, typeof value === "number" ? [value] : value]),
    );

    const cost = differentiation.run(point).reduce((sum, [value]) => sum + value, 0);
    const { by: slopes, initial } = differentiation.pull(probes.map(() => [1]));
    return {
      cost,
      parameters: Object.fromEntries(
        by.filter((name) => !hasLevels(name)).map((name) => [name, slopes[name][0]]),
      ),
      levels: Object.fromEntries(by.filter(hasLevels).map((name) => [name, [...slopes[name]]])),
      initial,
    };
  };
}

function probeOf(option: string, kind: Probe["kind"], text?: string): Probe[] {
  if (text === undefined) return [];
  const name = `the ${option} cost`;
  const tree: Probe["tree"] = (model) => {
    try {
      const written = new Expression(text);
      const formula = model.formula(written, model.scope);
      model.compileUniform(written, formula);
      return formula;
    } catch (error) {
      throw error instanceof ScenarioError ? new InputError(`${name}: ${error.reason}`) : error;
    }
  };
  return [{ name, kind, tree }];
}

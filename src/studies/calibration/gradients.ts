import { exp } from "../../core/maths/index.ts";
import { NoGradient } from "../../model/adjoint/adjoint.ts";
import { rehearsedStages } from "../../model/adjoint/stages.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import type { Runner } from "../runner.ts";
import { Weighing, type WeightedRows } from "../weighing.ts";
import { groupBy, type Layout, type Setup } from "./layout.ts";
import { applies, type Predictor } from "./predictor.ts";
import type { Unknown } from "./prior.ts";
import type { Prediction, Problem } from "./problem.ts";

/** With fewer unknowns a whole Jacobian is so cheap that gradients save no runs. */
export const LEAST_UNKNOWNS = 10;
/** Each has a reverse sweep of its own. */
const MOST_COLUMNS = 200;

/** Why the reverse pass cannot serve a fit of these parameters, if it cannot. */
export function obstacleIn(
  { setups }: Layout,
  unknowns: readonly Pick<Unknown, "parameter" | "experiment">[],
): string | undefined {
  const seen = new Set<Setup["scenario"]>();
  for (const setup of setups.filter(({ experiment }) => !experiment.isHeldOut)) {
    if (seen.has(setup.scenario)) continue;
    seen.add(setup.scenario);
    if (setup.columns.length > MOST_COLUMNS) return `a run is read at more than ${MOST_COLUMNS} places`;
    if (setup.experiment.sample.usesSeed) return "the model is random";
    const by = [...new Set(unknowns.filter((own) => applies(own, setup)).map(({ parameter }) => parameter))];
    const scenario = new Scenario(setup.scenario, setup.experiment.sample.scenario.systems);
    try {
      new Weighing(
        scenario,
        rehearsedStages(scenario, by),
        by,
        rowsOf(setup, () => 0),
      );
    } catch (error) {
      if (error instanceof NoGradient) return error.message;
      throw error;
    }
  }
  return undefined;
}

/** Each setup's reverse pass is one job. */
export function exactGradient(
  predictor: Predictor,
  unknowns: readonly Unknown[],
  isLog: readonly boolean[],
  runner: Runner,
): Problem["gradient"] {
  const { setups } = predictor.layout;
  return async (values: Float64Array, prediction: Prediction, weights: Float64Array, seed: number) => {
    const { setOf } = predictor.request(values, seed);
    const weightAt = (site: number): number => weights[site] / (isLog[site] ? exp(prediction[site]) : 1);
    const parts = [...setups.entries()].flatMap(([index, setup]) => {
      const own = [...unknowns.keys()].filter((k) => applies(unknowns[k], setup));
      if (setup.experiment.isHeldOut || own.length === 0) return [];
      const gradient = { by: own.map((k) => unknowns[k].parameter), rows: rowsOf(setup, weightAt) };
      return [{ own, job: { scenario: setup.scenario, seed: seed + index, set: setOf(setup), gradient } }];
    });

    const results = await runner.all(parts.map(({ job }) => job));
    const slopes = new Float64Array(unknowns.length);
    for (const [part, { taken }] of results.entries()) {
      if (!taken) return undefined;
      for (const [position, k] of parts[part].own.entries()) slopes[k] += taken[position][0];
    }
    return slopes;
  };
}

function rowsOf({ reads }: Setup, weightAt: (site: number) => number): WeightedRows[] {
  return groupBy(reads, ({ column }) => column).map((own) => {
    const sites = own.map(({ site }) => site).sort((a, b) => a.time - b.time);
    return {
      observable: own[0].column,
      times: sites.map(({ time }) => time),
      weights: sites.map(({ index }) => weightAt(index)),
    };
  });
}

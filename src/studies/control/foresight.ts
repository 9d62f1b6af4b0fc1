import { bindingsOf } from "../../expr/tree.ts";
import { LEVELS } from "../../model/adjoint/contract.ts";
import { Probing } from "../../model/probing.ts";
import type { Variable } from "../variables.ts";
import { constantsOf, type Values } from "./controlled.ts";
import type { Taken } from "./scoring.ts";
import type { Trials } from "./trials.ts";

/** The conditions that read nothing but the controls, parameters and the time, such as a total dose. They need no run. */
export class Foresight {
  /** For each condition, whether it is one. */
  readonly knows: readonly boolean[];
  /** The positions of their sides among the goals' terms. */
  private readonly terms: readonly number[];

  constructor(
    private readonly trials: Trials,
    drawn: readonly Variable[],
    hasChanges: boolean,
  ) {
    const { stage, controls, goals } = trials;
    const { model } = stage;
    const { parameters } = model;
    const lists = [...(model.find(LEVELS)?.values() ?? [])].map(({ binding }) => binding);
    const isSettled =
      !hasChanges &&
      !controls.some(
        ({ name, course }) => !course && (stage.overrides(name) || parameters.describe(name).isFixed),
      );

    this.knows = goals.conditions.map(({ sides }) => {
      const read = [...bindingsOf(sides.map((side) => side.tree(model)))];
      const isGiven = read.every((binding) =>
        parameters.has(binding)
          ? !drawn.some(({ name }) => name === binding.name)
          : binding === model.time || lists.includes(binding),
      );
      return (
        isSettled && isGiven && read.some(({ name }) => controls.some((control) => control.name === name))
      );
    });
    const first = goals.costs.length;
    this.terms = this.knows.flatMap((isKnown, k) => (isKnown ? [first + 2 * k, first + 2 * k + 1] : []));
  }

  /** Each of the runs, with these conditions as they are for the whole course of some controls. */
  over(runs: readonly Taken[], values: Values): readonly Taken[] {
    if (this.terms.length === 0) return runs;
    const { stage, controls, probes, times } = this.trials;
    const { model } = stage;
    model.parameters.assign(constantsOf(controls, values));
    for (const { name, course } of controls) if (course) model.find(LEVELS)?.get(name)?.set(values[name]);

    const probing = new Probing(
      stage,
      this.terms.map((k) => probes[k]),
    );
    for (const time of [0, ...times]) {
      model.world.clock.time = time;
      probing.take(time === stage.end);
    }
    return runs.map((taken) => taken.map((own, k) => probing.values[this.terms.indexOf(k)] ?? own));
  }
}

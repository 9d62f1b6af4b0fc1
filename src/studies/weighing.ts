import { parseUnit } from "../expr/unit.ts";
import { refuse } from "../model/adjoint/adjoint.ts";
import { Differentiation, type Probe } from "../model/adjoint/differentiation.ts";
import type { OpenStage } from "../model/adjoint/stages.ts";
import type { Scenario } from "../model/loading/scenario.ts";
import { Expression } from "../model/settings.ts";

/** Rows of one column of a series, each with a weight. The times rise. */
export interface WeightedRows {
  readonly observable: string;
  readonly times: readonly number[];
  readonly weights: readonly number[];
}

/** The gradient of a weighted sum of entries of a series, by some parameters. */
export class Weighing {
  private readonly differentiation: Differentiation;
  /** Of each column, by the working unit. */
  private readonly scales: readonly number[];

  /** Throws if there is no gradient. The stages are those of `scenario`, opened for `by`. */
  constructor(
    scenario: Scenario,
    stages: readonly OpenStage[],
    private readonly by: readonly string[],
    rows: readonly Omit<WeightedRows, "weights">[],
  ) {
    if (stages.length === 0 || scenario.stages.filter(({ prepare }) => !prepare).length > 1)
      refuse("more than one stage is recorded");
    const { model, end, stage } = stages[stages.length - 1].run;
    const { tickLength } = model.world.clock;
    const isOnTick = (time: number): boolean =>
      Math.abs(time / tickLength - Math.round(time / tickLength)) < 1e-9;
    const between = rows
      .flatMap(({ times }) => times)
      .find((time) => !isOnTick(time) && time < end * (1 - 1e-12));
    if (between !== undefined) refuse(`the reading at t = ${between} falls between two ticks`);

    const entries = { ...stage.settings.observables, ...stage.settings.observe };
    const written = rows.map(({ observable }) => entries[observable] ?? new Expression(observable));
    const probes = rows.map(({ observable, times }, k): Probe => {
      const entry = written[k];
      const text = entry instanceof Expression ? entry : entry.value;
      return { name: observable, kind: "path", times, tree: () => model.formula(text, model.scope) };
    });
    this.scales = written.map((entry) =>
      entry instanceof Expression || !entry.unit ? 1 : model.units.converterTo(parseUnit(entry.unit))(1),
    );
    this.differentiation = new Differentiation(stages, probes, { by });
  }

  /** For each parameter, its one derivative. */
  slopes(values: Readonly<Record<string, number>>, rows: readonly WeightedRows[]): number[][] {
    const { differentiation, by, scales } = this;
    differentiation.run(Object.fromEntries(by.map((name) => [name, [values[name]]])));
    const found = differentiation.pull(
      rows.map(({ weights }, k) => weights.map((weight) => weight * scales[k])),
    );
    return by.map((name) => [found.by[name][0]]);
  }
}

import type { Snapshot } from "../core/state.ts";
import type { Model } from "./model.ts";
import type { StageRun } from "./stage-run.ts";

/**
 * The way back to the state in which a model was built, so that it can make another run. It serves the models whose
 * building can cost more than a run: those of one stage with no space.
 */
export class Rewind {
  private readonly blank: Snapshot;
  /** The values that have gone into the model's structure. */
  private readonly builtIn: ReadonlyMap<string, number>;

  /** Called between building and starting. */
  static of({ stage, model }: StageRun): Rewind | undefined {
    const isPlain = stage.name === "" && !model.domain && !model.diagram;
    return isPlain && !model.world.hasDrawn ? new Rewind(model) : undefined;
  }

  private constructor(private readonly model: Model) {
    const { world, parameters } = model;
    const consumed = parameters.consumed();
    this.blank = world.state.snapshot();
    this.builtIn = new Map(
      parameters.list().flatMap(({ name, value }) => (consumed.includes(name) ? [[name, value]] : [])),
    );
  }

  /** Returns false if these values call for another model. */
  apply(values: Readonly<Record<string, number>>, seed: number): boolean {
    for (const [name, value] of this.builtIn)
      if (Object.hasOwn(values, name) && values[name] !== value) return false;
    const { world } = this.model;
    world.state.restore(this.blank);
    return world.reseed(seed);
  }
}

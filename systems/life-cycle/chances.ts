import type { Random } from "../../src/core/random.ts";
import { compileSiteValues, type Prepare, type SiteValues } from "../../src/expr/compile.ts";
import type { Cells } from "../cells/cells.ts";
import type { Transition } from "./transition.ts";

const NO_ARGUMENTS = new Float64Array(0);

/** A state's transitions by `chance`. They are evaluated together, so what they share is worked out once. */
export class Chances {
  private readonly prepareValues?: Prepare<SiteValues>;
  private evaluate?: SiteValues;
  private readonly values: Float64Array;

  constructor(
    private readonly cells: Cells,
    readonly transitions: readonly Transition[],
  ) {
    const trees = transitions.flatMap(({ timerTree }) => timerTree ?? []);
    if (trees.length > 0) this.prepareValues = compileSiteValues(trees);
    this.values = new Float64Array(trees.length);
  }

  prepare(): void {
    this.evaluate = this.prepareValues?.();
  }

  /** The chances exclude one another, so each is met exactly. */
  draw(entity: number, random: Random): Transition | undefined {
    const { transitions, values, evaluate } = this;
    if (!evaluate) return undefined;
    evaluate(entity, NO_ARGUMENTS, values);
    const draw = random.uniform();
    let total = 0;
    let drawn: Transition | undefined;
    for (let k = 0; k < transitions.length; k++) {
      const transition = transitions[k];
      if (!transition.isAllowed(entity)) continue;
      total += transition.checked(entity, values[k]);
      if (total > 1 + 1e-12)
        throw this.cells.faultIn(entity, transition.settings, `the chances add up to ${total}`);
      if (draw < total) drawn ??= transition;
    }
    return drawn;
  }
}

import { product, SPEED } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { placeText } from "../../src/model/settings.ts";
import type { OutletLoad, Pair } from "../../src/numerics/flow/options.ts";
import { loadAfter, storedAfter, type Windkessel } from "../../src/numerics/windkessel.ts";
import { sectionDimension } from "./dimensions.ts";
import type { Inputs } from "./inputs.ts";
import type { FlowSpace } from "./space.ts";
import { readWindkessel, type WindkesselSettings } from "./windkessel.ts";

/** A Windkessel behind one outlet of the flow. */
export class WindkesselOutlet implements OutletLoad {
  /** The one pressure in its compliance. */
  readonly stored: Float64Array;
  private readonly held: Float64Array;
  private readonly initial?: () => number;

  constructor(
    model: Model,
    private readonly space: FlowSpace,
    inputs: Inputs,
    settings: WindkesselSettings,
  ) {
    const { R1, R2, C, venous_pressure } = settings;
    for (const written of [R1, R2, C, venous_pressure ?? []].flat()) inputs.refuseOwnFlow(written);
    const read = readWindkessel(model, settings, product(SPEED, sectionDimension(space.domain)));
    this.initial = read.initial;
    this.stored = model.world.state.keep(`flow/windkessel/${placeText(settings)}`, new Float64Array(1));
    this.held = inputs.keep(4, (out) => {
      const now = read.elements();
      out.set([now.R1, now.R2, now.C, now.venousPressure]);
    });
  }

  start(): void {
    this.stored[0] = this.initial?.() ?? this.elements.venousPressure;
  }

  relation(dt: number, outflowBefore: number): Pair {
    const { pressure, resistance } = loadAfter(this.elements, this.stored[0], outflowBefore, dt);
    return [pressure, resistance];
  }

  accept(dt: number, outflowBefore: number, outflow: number): void {
    this.stored[0] = storedAfter(this.elements, this.stored[0], outflowBefore, outflow, dt);
  }

  /** For the solver, whose flows in a slab are per unit depth. */
  get elements(): Windkessel {
    const { depth } = this.space;
    const [R1, R2, C, venousPressure] = this.held;
    return { R1: R1 * depth, R2: R2 * depth, C: C / depth, venousPressure };
  }
}

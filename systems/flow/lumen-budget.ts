import type { Entry } from "../../src/core/ledger.ts";
import type { World } from "../../src/core/world.ts";
import type { MovingWall } from "../../src/numerics/flow/moving/wall.ts";
import type { Boundary } from "../../src/numerics/flow/options.ts";
import type { FlowSolution } from "../../src/numerics/flow/solution.ts";
import { changeOver, type TimeStep } from "../../src/numerics/flow/time-step.ts";

/** The lumen's volume in the ledger: what its walls or its surface have swept, against what has passed its inlets and outlets. */
export class LumenBudget {
  private readonly ways: readonly { readonly boundary: Boundary; readonly entry: Entry }[];
  /** The volume that came in by each way in the last step. */
  private readonly entered: Float64Array;

  /** `resting` is the flow before any wall has moved, and volumes are multiplied by `depth`. */
  constructor(
    world: World,
    resting: FlowSolution,
    private readonly depth: number,
    walls: readonly Pick<MovingWall, "volume" | "onPlace">[],
    names: ReadonlyMap<Boundary, string>,
  ) {
    const restingVolume = resting.faces.cut.volume.reduce((sum, volume) => sum + volume, 0);
    const account = world.ledger.account(
      "lumen",
      () => depth * walls.reduce((sum, wall) => sum + wall.volume, restingVolume),
    );
    this.ways = [...names].map(([boundary, name]) => ({ boundary, entry: account.entry(name) }));
    this.entered = world.state.keep("flow/entered", new Float64Array(this.ways.length));

    const remodelling = account.entry("remodelling");
    for (const wall of walls) wall.onPlace = (gain) => remodelling.post(depth * gain);
  }

  /** Flows are integrated by the same backward differences that advance the walls. */
  post(step: TimeStep, solution: FlowSolution): void {
    const { entered } = this;
    for (const [k, { boundary, entry }] of this.ways.entries()) {
      entered[k] = changeOver(step, -solution.outflow(boundary), entered[k]);
      entry.post(this.depth * entered[k]);
    }
  }
}

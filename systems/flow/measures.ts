import { unknownName } from "../../src/core/errors.ts";
import { type Dimension, PRESSURE, product, SPEED } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { ExpressionError } from "../../src/expr/parse.ts";
import { reducedTerm } from "../../src/model/language/reductions.ts";
import type { Model } from "../../src/model/model.ts";
import { axisOf, SIDES, type Side } from "../../src/numerics/flow/options.ts";
import { sectionDimension } from "./dimensions.ts";
import type { Fluid } from "./fluid.ts";
import type { FlowSettings } from "./schema.ts";
import type { FlowSpace } from "./space.ts";

type Test = (x: number, y: number) => boolean;

/** Adds `force_x` and `force_y` of an obstacle, a side or all `walls`, and the `outflow` of a side or outlet. */
export function defineFlowMeasures(model: Model, fluid: Fluid, settings: FlowSettings): void {
  const { space } = fluid;
  const section = sectionDimension(space.domain);

  const define = <T>(
    name: string,
    dimension: Dimension,
    kind: string,
    choices: ReadonlyMap<string, T>,
    measure: (choice: T) => number,
  ): void =>
    model.scope.defineForm(name, (call) => {
      requireArguments(call, 1);
      const [argument] = call.args;
      const word = argument.kind === "name" ? argument.name : "";
      const choice = choices.get(word);
      if (choice === undefined)
        throw new ExpressionError(unknownName(kind, word, choices.keys()), argument.at);
      return reducedTerm(
        `flow.${name}`,
        product(dimension, section),
        [],
        () => space.depth * measure(choice),
      );
    });

  const surfaces = namedSurfaces(space);
  for (const [axis, name] of ["force_x", "force_y"].entries()) {
    define(name, PRESSURE, "obstacle or wall", surfaces, (within) => fluid.solution.force(within)[axis]);
  }

  const outflows = new Map<string, () => number>(
    SIDES.map((side) => [side, () => fluid.solution.outflow(side)]),
  );
  for (const condition of Object.values(settings.boundaries ?? {}).flat()) {
    const name = typeof condition === "string" ? undefined : condition.name;
    if (name) outflows.set(name, () => fluid.outflowOf(name));
  }
  define("outflow", SPEED, "side", outflows, (outflow) => outflow());
}

function namedSurfaces({ mesh, obstacles, lumen }: FlowSpace): Map<string, Test> {
  const onSide = (side: Side): Test => {
    const { start, end } = mesh.axes[axisOf(side)];
    return (...point) => point[axisOf(side)] === (side.endsWith("max") ? end : start);
  };
  const sides = new Map(SIDES.map((side) => [side, onSide(side)]));
  const surfaces = new Map<string, Test>([["walls", () => true], ...sides]);
  for (const [name, obstacle] of obstacles) {
    // A point of a wall belongs to the obstacle that sets the distance there.
    surfaces.set(name, (x, y) => {
      const distance = obstacle.distance(x, y, 0);
      const width = mesh.x.widths[mesh.x.cellAt(x)] + mesh.y.widths[mesh.y.cellAt(y)];
      return (
        distance < width &&
        -distance === lumen?.distance(x, y, 0) &&
        ![...sides.values()].some((test) => test(x, y))
      );
    });
  }
  return surfaces;
}

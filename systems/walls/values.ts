import { argumentBinding, arrayBinding } from "../../src/expr/binding.ts";
import { compileSiteValues, compileValue, type Prepare, type SiteValues } from "../../src/expr/compile.ts";
import { type Dimension, LENGTH, NUMBER, PRESSURE, power, SPEED } from "../../src/expr/dimension.ts";
import { apply } from "../../src/expr/operations.ts";
import { type Binding, bindingsOf, number, read, substitute, type Tree } from "../../src/expr/tree.ts";
import { type GridValue, isGridValue } from "../../src/model/domain.ts";
import { atPoint } from "../../src/model/language/reductions.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, type Place } from "../../src/model/settings.ts";
import type { WallCurve } from "../../src/numerics/flow/moving/curve.ts";
import type { MovingWall } from "../../src/numerics/flow/moving/wall.ts";
import { perAxis } from "../../src/numerics/grid.ts";
import type { Fluid } from "../flow/fluid.ts";

/** The first argument of an expression that is compiled for nodes: the displacement at which to read it. */
const TRIAL = argumentBinding("displacement", LENGTH, 0);

/**
 * The values along one wall. At any point of the domain, each has the value of the wall straight across from it,
 * so `at`, `max_along` and the other reductions read a wall as they read a field.
 */
export class WallValues {
  private readonly curve: WallCurve;
  private readonly atNodes = new Map<Binding, () => Float64Array>();
  private readonly displacement: Binding;
  private readonly radius: Binding;
  private readonly resting: readonly Binding[];
  /** Those that change within a solve, as the wall moves. */
  private readonly motion: readonly Binding[];

  constructor(
    private readonly model: Model,
    private readonly fluid: Fluid,
    name: string,
    { curve, state }: MovingWall,
  ) {
    this.curve = curve;
    const define = (part: string, dimension: Dimension, valueAt: (node: number) => number): Binding => {
      const values = new Float64Array(curve.nodes);
      const value = this.add(`${name}.${part}`, dimension, () => {
        if (!part.startsWith("rest")) fluid.start();
        for (let node = 0; node < values.length; node++) values[node] = valueAt(node);
        return values;
      });
      fluid.space.domain.scope.define(value.name, "a value of a wall", value);
      return value;
    };

    const inner = (node: number): number => Math.max(1, Math.min(curve.nodes - 2, node));
    this.resting = [
      define("rest_radius", LENGTH, (node) => curve.rest[node]),
      define("rest_slope", NUMBER, (node) => curve.slope(curve.rest, node)),
      define("rest_bend", power(LENGTH, -1), (node) => curve.bend(curve.rest, inner(node))),
    ];
    this.displacement = define("displacement", LENGTH, (node) => state.displacement[node]);
    this.radius = define("radius", LENGTH, (node) => curve.rest[node] + state.displacement[node]);
    this.motion = [
      this.displacement,
      this.radius,
      define(
        "slope",
        NUMBER,
        (node) => curve.slope(curve.rest, node) + curve.slope(state.displacement, node),
      ),
      define("velocity", SPEED, (node) => state.velocity[node]),
      define("shear", PRESSURE, (node) => state.shear[node]),
      define("pressure", PRESSURE, (node) => state.pressure[node]),
    ];
  }

  add(name: string, dimension: Dimension, values: () => Float64Array): GridValue {
    const { curve } = this;
    const { domain, grid } = this.fluid.space;
    const [xs, ys] = grid.centres;
    let onGrid: Float64Array | undefined;
    const spread = (): Float64Array => {
      const own = values();
      onGrid ??= this.model.world.heap.float64(grid.voxels);
      for (let j = 0, voxel = 0; j < ys.length; j++) {
        for (let i = 0; i < xs.length; i++)
          onGrid[voxel++] = curve.valueAt(own, curve.stationOf(xs[i], ys[j]));
      }
      return onGrid;
    };
    const value = domain.gridValue(name, dimension, spread, undefined, (x, y) =>
      curve.valueAt(values(), curve.stationOf(x, y)),
    );
    this.atNodes.set(value, values);
    return value;
  }

  /** For values that mean nothing until the starting flow has been solved. */
  onceStarted(values: () => Float64Array): Float64Array {
    this.fluid.start();
    return values();
  }

  /** Fails unless a tree depends on parameters, the place and the resting shape alone. */
  requireFixed(place: Place, tree: Tree): void {
    this.model.requireConstant(place, tree, [...this.fluid.space.domain.coordinates, ...this.resting]);
  }

  owns(binding: Binding): boolean {
    return this.atNodes.has(binding);
  }

  /** The site is a node, and the first argument its displacement. Further arguments are the caller's own. */
  compile(place: Place, trees: readonly Tree[]): Prepare<SiteValues> {
    const { curve } = this;
    const byNode = (values: () => Float64Array): Tree => read(arrayBinding("node", NUMBER, values));
    const position = perAxis((axis) => {
      if (axis === 2) return number(0);
      const resting = curve.rest.map((_, node) => curve.position(node, 0)[axis]);
      return apply(
        "+",
        byNode(() => resting),
        apply("*", number(curve.outward[axis]), read(TRIAL)),
      );
    });

    const onWall = (binding: Binding): Tree | undefined => {
      if (binding === this.displacement) return read(TRIAL);
      if (binding === this.radius)
        return apply(
          "+",
          byNode(() => curve.rest),
          read(TRIAL),
        );
      const own = this.atNodes.get(binding);
      if (own) return byNode(own);
      return binding.name.startsWith("rings.") ? undefined : atPoint(read(binding), position, { at: 0 });
    };
    return compileSiteValues(blame(place, () => trees.map((tree) => substitute(tree, onWall))));
  }

  /** Has a flow that settles solved again whenever anything that these trees read has changed. */
  watch(trees: readonly Tree[]): void {
    const { curve, fluid } = this;
    for (const binding of bindingsOf(trees, "visible")) {
      if (this.motion.includes(binding) || binding === fluid.beats?.time) continue;
      if (!binding.varies) {
        const value = compileValue(read(binding));
        fluid.watch(1, (out) => out.fill(value()));
      } else if (isGridValue(binding)) {
        fluid.watch(curve.nodes, (out) =>
          out.set(out.map((_, node) => binding.at(...curve.position(node, 0), 0))),
        );
      }
    }
  }
}

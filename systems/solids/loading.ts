import { brief, pointText, RunError } from "../../src/core/errors.ts";
import { argumentBinding } from "../../src/expr/binding.ts";
import { type Dimension, LENGTH, NUMBER, PRESSURE, quotient } from "../../src/expr/dimension.ts";
import { Scope } from "../../src/expr/scope.ts";
import { bindingsOf, type Tree } from "../../src/expr/tree.ts";
import type { Domain, GridValue } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, placeText } from "../../src/model/settings.ts";
import { Loads, STRESS_XX, STRESS_YY, SURFACE_LOAD, TRACTION_X } from "../../src/numerics/solid/loads.ts";
import type { Mesh } from "../../src/numerics/solid/mesh.ts";
import { type Boundary, isFree } from "./boundaries.ts";
import type { SurfaceLoad, SurfacePoint } from "./solid.ts";
import { compileValuesAt, type ValuesAt } from "./values-at.ts";

export const FORCE_PER_VOLUME: Dimension = quotient(PRESSURE, LENGTH);

/** The names that can be read on the surface of a solid. `point` is the one that is being visited. */
export class Surface {
  readonly scope: Scope;
  point?: SurfacePoint;

  constructor(domain: Domain) {
    this.scope = new Scope(
      "can only be read in the loads on a boundary of a solid, and in reductions over one",
      domain.scope,
    );
    for (const [name, key] of [
      ["normal_x", "normalX"],
      ["normal_y", "normalY"],
    ] as const) {
      const normal: GridValue = { ...argumentBinding(name, NUMBER, 0), at: () => this.point?.[key] ?? 0 };
      this.scope.defineWeakly(name, normal);
    }
  }
}

/** Works out the loads on one body from their expressions. */
export class Loading {
  private readonly loads: Loads;
  private readonly writers: (() => void)[] = [];

  constructor(
    private readonly model: Model,
    private readonly solid: string,
    private readonly mesh: Mesh,
    private readonly surface: Surface,
  ) {
    this.loads = new Loads(mesh);
  }

  /** As they are now. The arrays are reused. */
  evaluate(): Loads {
    this.loads.all.fill(0);
    for (const write of this.writers) write();
    return this.loads;
  }

  addSurfaceLoad(points: readonly SurfacePoint[], prepare: () => SurfaceLoad): void {
    const places = points.map(({ index }) =>
      this.loads.surface.subarray(SURFACE_LOAD * index, SURFACE_LOAD * (index + 1)),
    );
    this.writers.push(() => {
      const load = prepare();
      for (const [k, point] of points.entries()) {
        this.surface.point = point;
        load(point, places[k]);
      }
    });
  }

  readBoundary({ settings, points, holds }: Boundary, scope: Scope): void {
    const { mesh, loads } = this;
    for (const [axis, written] of settings.displacement?.entries() ?? []) {
      if (isFree(written)) continue;
      const prepare = this.compile([written], scope, LENGTH);
      this.writers.push(() => {
        const valuesAt = prepare();
        for (const node of holds[axis])
          loads.displacements[2 * node + axis] = valuesAt(mesh.x[node], mesh.y[node])[0];
      });
    }

    const add = (
      written: Expression[] | undefined,
      apply: (values: Float64Array, load: Float64Array) => void,
    ): void => {
      if (!written) return;
      const prepare = this.compile(written, this.surface.scope, PRESSURE);
      this.addSurfaceLoad(points, () => {
        const valuesAt = prepare();
        return ({ x, y }, load) => apply(valuesAt(x, y), load);
      });
    };
    const from =
      (first: number) =>
      (values: Float64Array, load: Float64Array): void => {
        for (let k = 0; k < values.length; k++) load[first + k] += values[k];
      };
    add(settings.traction, from(TRACTION_X));
    add(settings.stress, from(STRESS_XX));
    add(settings.pressure && [settings.pressure], ([pressure], load) => {
      load[STRESS_XX] -= pressure;
      load[STRESS_YY] -= pressure;
    });
  }

  readForce(written: Expression[], scope: Scope): void {
    const { pointX, pointY } = this.mesh;
    const prepare = this.compile(written, scope, FORCE_PER_VOLUME);
    this.writers.push(() => {
      const valuesAt = prepare();
      for (let point = 0; point < pointX.length; point++)
        this.loads.forces.set(valuesAt(pointX[point], pointY[point]), 2 * point);
    });
  }

  /** Such a load looks like a spring, but it swings ever wider once it is stiffer than the body. */
  private warnOfLag(written: Expression, tree: Tree): void {
    const own = [...bindingsOf([tree], "visible")].find(({ name }) =>
      name.startsWith(`${this.solid}.displacement`),
    );
    if (!own) return;
    const lag = `${placeText(written)}: this reads ${own.name} as it was a tick before, which can be unstable`;
    this.model.warnings.push(() => `${lag}. For an elastic bed, give the body a soft layer`);
  }

  /** Refuses any value that is not a number. */
  private compile(written: Expression[], scope: Scope, dimension: Dimension): () => ValuesAt {
    const { model } = this;
    const trees = written.map((each) => model.formula(each, scope, dimension));
    for (const [k, tree] of trees.entries()) this.warnOfLag(written[k], tree);
    const prepare = compileValuesAt(written[0], trees);
    return () => {
      const valuesAt = prepare();
      return (x, y) => {
        const values = valuesAt(x, y);
        for (let k = 0; k < values.length; k++) {
          if (Number.isFinite(values[k])) continue;
          const when = `at t = ${brief(model.world.clock.time)}`;
          throw new RunError(`${placeText(written[k])}: ${when}, this is ${values[k]} at ${pointText(x, y)}`);
        }
        return values;
      };
    };
  }
}

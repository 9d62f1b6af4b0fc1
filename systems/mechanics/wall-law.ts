import type { Prepare, SiteValues } from "../../src/expr/compile.ts";
import { LENGTH, SPEED } from "../../src/expr/dimension.ts";
import { add, apply, divide, multiply, raise, subtract } from "../../src/expr/operations.ts";
import { Scope } from "../../src/expr/scope.ts";
import { number, read, type Tree } from "../../src/expr/tree.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import type { Cells } from "../cells/cells.ts";
import { CHANGING } from "../cells/names.ts";
import type { Material } from "./material.ts";
import type { WallSettings } from "./schema.ts";
import { compileForce, DISTANCE } from "./written-law.ts";

/** The force with which a wall pushes a sphere away. */
export class WallLaw {
  /** The force and its slope against distance, as of the last `evaluate`. */
  readonly results = new Float64Array(2);

  private readonly prepare: Prepare<SiteValues>;
  private readonly cutoff?: number;
  private force: SiteValues = () => {};
  private readonly args = new Float64Array(1);

  constructor(
    private readonly cells: Cells,
    private readonly material: Material,
    private readonly settings: WallSettings,
  ) {
    const { model, domain } = cells;
    const { force, cutoff, repulsion, adhesion } = settings;
    if (!domain.region && domain.periodic.slice(0, domain.dimensions).every(Boolean))
      fail(settings, "the domain has no walls: all its axes are periodic", "key");
    if (!force === !(repulsion || adhesion))
      fail(settings, 'give either "force", or "repulsion" and "adhesion"', "key");
    if (cutoff && !force) fail(cutoff, 'a cutoff goes with "force"; this law ends at the reach', "key");
    const scope = new Scope("belongs to a force law", cells.scope);
    scope.defineWeakly("distance", DISTANCE);
    this.prepare = compileForce(settings, force ? model.formula(force, scope, SPEED) : this.quadratic());
    this.cutoff = cutoff && model.constant(cutoff, LENGTH, { must: "positive" });
  }

  refresh(): void {
    this.force = this.prepare();
  }

  reachOf(entity: number): number {
    return this.cutoff ?? this.cells.size.radius[entity] * this.material.reach.at(entity);
  }

  evaluate(entity: number, distance: number): void {
    this.args[0] = distance;
    this.force(entity, this.args, this.results);
    if (Number.isFinite(this.results[0])) return;
    throw this.cells.faultIn(
      entity,
      this.settings,
      `the force at distance ${distance} is ${this.results[0]}`,
    );
  }

  /** Lima et al. (2021): repulsion (1 - q / reach)+^2 - adhesion [(1 - q)+^2 + q (core - q)+], q = distance / radius. */
  private quadratic(): Tree {
    const { model, scope } = this.cells;
    const { reach, core } = this.material;
    const strength = (written?: Expression): Tree =>
      written ? model.formula(written, scope, SPEED) : number(0);
    const excess = (a: Tree, b: Tree): Tree => apply("max", subtract(a, b), number(0));
    const q = divide(read(DISTANCE), read(model.need(CHANGING).radius));
    const outer = raise(excess(number(1), divide(q, reach.tree)), number(2));
    const inner = add(raise(excess(number(1), q), number(2)), multiply(q, excess(core.tree, q)));
    return subtract(
      multiply(strength(this.settings.repulsion), outer),
      multiply(strength(this.settings.adhesion), inner),
    );
  }
}

import { argumentBinding } from "../../src/expr/binding.ts";
import { compileSiteValues, type Prepare, type SiteValues } from "../../src/expr/compile.ts";
import { derivative } from "../../src/expr/derivative.ts";
import { LENGTH, SPEED } from "../../src/expr/dimension.ts";
import { type Macro, Scope } from "../../src/expr/scope.ts";
import { type Binding, read, type Tree } from "../../src/expr/tree.ts";
import { blame, type Place } from "../../src/model/settings.ts";
import { CellValues } from "../cells/cell-values.ts";
import type { Cells } from "../cells/cells.ts";
import type { Packing, PairLaw } from "./packing.ts";
import type { WrittenLawSettings } from "./schema.ts";

/** The first argument of a compiled force. */
export const DISTANCE: Binding = argumentBinding("distance", LENGTH, 0);

/** Compiles a force and its slope against distance, which bounds the stable step. */
export function compileForce(place: Place, force: Tree): Prepare<SiteValues> {
  return compileSiteValues([force, blame(place, () => derivative(force, DISTANCE))]);
}

/** Adds `distance`, and every name of a cell as `a.NAME` and `b.NAME`; arguments 1 and 2 are their entities. */
class PairScope extends Scope {
  /** By name, the cells' values that have been asked for. */
  readonly values = new Map<string, CellValues>();

  constructor(private readonly cells: Cells) {
    super("belongs to a force law", cells.model.scope);
    this.defineWeakly("distance", DISTANCE);
  }

  override lookUp(written: string): Binding | Macro | undefined {
    const { cells } = this;
    const [, side, name] = /^([ab])\.(.+)$/.exec(written) ?? [];
    if (!side || !cells.scope.lookUp(name)) return super.lookUp(written);
    return (checker) => {
      const { tree, dimension } = checker.within(cells.scope).check({ kind: "name", at: 0, name });
      const values = this.values.get(name) ?? new CellValues(cells, tree);
      this.values.set(name, values);
      const emit: Binding["emit"] = (emitter) => `${emitter.host(values)}.at(args[${side === "a" ? 1 : 2}])`;
      return { tree: read({ name: written, dimension, varies: true, reads: [tree], emit }), dimension };
    };
  }

  override explainMissing(name: string): string {
    if (this.cells.scope.lookUp(name)) return `"${name}" belongs to one cell: write a.${name} or b.${name}`;
    return super.explainMissing(name.replace(/^[ab]\./, ""));
  }
}

/** A force that the scenario gives as an expression. Cell `a` is the one with the lower id. */
export class WrittenLaw implements PairLaw {
  readonly cutoff?: number;

  private readonly scope: PairScope;
  private readonly prepare: Prepare<SiteValues>;
  private evaluate: SiteValues = () => {};
  private readonly args = new Float64Array(3);
  private readonly results = new Float64Array(2);

  constructor(
    private readonly cells: Cells,
    private readonly settings: WrittenLawSettings,
  ) {
    const { model } = cells;
    this.scope = new PairScope(cells);
    this.prepare = compileForce(settings.force, model.formula(settings.force, this.scope, SPEED));
    this.cutoff = settings.cutoff && model.constant(settings.cutoff, LENGTH, { must: "positive" });
  }

  refresh(spheres: Int32Array): void {
    for (const values of this.scope.values.values()) values.refresh(spheres);
    this.evaluate = this.prepare();
  }

  addForces({ list: { pairCount, pairs, items }, centres, forces, reaches }: Packing): boolean {
    const { args, results, evaluate } = this;
    const { id } = this.cells.cell;
    let coincide = false;
    for (let k = 0; k < pairCount; k++) {
      const a = 4 * pairs[2 * k];
      const b = 4 * pairs[2 * k + 1];
      const first = items[a >> 2];
      const second = items[b >> 2];
      const dx = centres[b] - centres[a];
      const dy = centres[b + 1] - centres[a + 1];
      const dz = centres[b + 2] - centres[a + 2];
      const distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
      if (distance === 0) coincide = true;
      if (distance === 0 || distance >= reaches[first] + reaches[second]) continue;
      const isInOrder = id[first] < id[second];
      args[0] = distance;
      args[1] = isInOrder ? first : second;
      args[2] = isInOrder ? second : first;
      evaluate(0, args, results);
      if (!Number.isFinite(results[0]))
        throw this.cells.faultIn(
          first,
          this.settings.force,
          `the force at distance ${distance} is ${results[0]}`,
        );
      const perLength = results[0] / distance;
      // Along the line of centres the stiffness is the slope; across it, that of a taut string.
      const stiffness = Math.max(Math.abs(results[1]) || 0, -perLength);
      forces[a] -= perLength * dx;
      forces[a + 1] -= perLength * dy;
      forces[a + 2] -= perLength * dz;
      forces[a + 3] += stiffness;
      forces[b] += perLength * dx;
      forces[b + 1] += perLength * dy;
      forces[b + 2] += perLength * dz;
      forces[b + 3] += stiffness;
    }
    return coincide;
  }
}

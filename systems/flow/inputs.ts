import { brief, pointText, RunError } from "../../src/core/errors.ts";
import { argumentBinding } from "../../src/expr/binding.ts";
import { compileSiteValue } from "../../src/expr/compile.ts";
import { type Dimension, NUMBER } from "../../src/expr/dimension.ts";
import { type Binding, bindingsOf, call, read, type Tree, varies } from "../../src/expr/tree.ts";
import type { Domain } from "../../src/model/domain.ts";
import { compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, type Place, placeText } from "../../src/model/settings.ts";
import type { Mesh } from "../../src/numerics/flow/mesh.ts";
import type { Varying, ViscosityLaw } from "../../src/numerics/flow/options.ts";
import type { Beats } from "./beats.ts";

export const SHEAR_RATE = "flow.shear_rate";
/** What the solver itself supplies to an expression, in this order. */
const ARGUMENTS = ["x", "y", "t", SHEAR_RATE, "beat.time"];

/** A part of an expression whose value is kept from one solve to the next: one number, or one for each cell. */
interface Held {
  readonly values: Float64Array;
  readonly fresh: Float64Array;
  evaluate(out: Float64Array): void;
}

/**
 * The expressions that drive the flow. Whatever they read from the rest of the model (fields, globals, parameters) is
 * copied into the state before a solve. So a steady flow can tell when it is out of date, and what is read from a
 * flow does not depend on when it is read.
 */
export class Inputs {
  /** Whether any of the expressions reads `t`. */
  readsTime = false;
  private readonly held: Held[] = [];
  private readonly arguments: ReadonlyMap<unknown, Binding>;
  private readonly point = new Float64Array(ARGUMENTS.length);

  constructor(
    private readonly model: Model,
    private readonly domain: Domain,
    private readonly mesh: Mesh,
    private readonly beats?: Beats,
  ) {
    // To a flow on a fast clock of its own, the model's time is one more value that is held.
    const supplied = ARGUMENTS.filter((name) => name !== "t" || !beats?.repeat);
    this.arguments = new Map(
      supplied.map((name) => [
        domain.scope.lookUp(name),
        argumentBinding(name, NUMBER, ARGUMENTS.indexOf(name)),
      ]),
    );
  }

  /** A function of place and time. */
  varying(written: Expression, dimension: Dimension): Varying {
    const tree = this.formula(written, dimension);
    const value = compileSiteValue(this.hold(written, tree))();
    const { point, mesh } = this;
    const local = [...bindingsOf([tree], "visible")].some(
      (binding) => binding.varies && !this.arguments.has(binding),
    );
    return (x, y, t) => {
      point[0] = x;
      point[1] = y;
      this.setTime(t);
      const result = value(local ? mesh.cellAt(x, y) : 0, point);
      if (Number.isFinite(result)) return result;
      throw new RunError(
        `${placeText(written)}: this must be a finite number, but it is ${result} at ${pointText(x, y)}, t = ${brief(t)}`,
      );
    };
  }

  viscosityLaw(written: Expression, dimension: Dimension): ViscosityLaw {
    const value = compileSiteValue(this.hold(written, this.formula(written, dimension, SHEAR_RATE)))();
    const { point } = this;
    return (shearRate, viscosity, { x, y, cell }, t) => {
      this.setTime(t);
      for (let site = 0; site < viscosity.length; site++) {
        point[0] = x[site];
        point[1] = y[site];
        point[3] = shearRate[site];
        viscosity[site] = value(cell[site], point);
      }
    };
  }

  /** A value for each cell of the mesh, brought up to date by `accept`. */
  perCell(place: Place, tree: Tree): Float64Array {
    const { x, y } = this.mesh;
    const prepare = compileAtPoints(place, tree);
    return this.keep(this.mesh.cells, (out) => {
      const value = prepare();
      for (let j = 0, cell = 0; j < y.cells; j++) {
        for (let i = 0; i < x.cells; i++) out[cell++] = value(x.centres[i], y.centres[j]);
      }
    });
  }

  /** Checks an expression, which may not read the flow that it drives. */
  formula(written: Expression, dimension?: Dimension, allowed?: string): Tree {
    const tree = this.model.formula(written, this.domain.scope, dimension);
    const inSight = bindingsOf([tree], "visible");
    for (const binding of bindingsOf([tree])) {
      if (!binding.name.startsWith("flow.") || (binding.name === allowed && inSight.has(binding))) continue;
      fail(
        written,
        `this drives the flow, so it cannot read ${binding.name}; let a global or a field follow that, and read it here`,
      );
    }
    return tree;
  }

  /** For an expression that is read elsewhere, and held for a whole solve. */
  refuseOwnFlow(written: Expression): void {
    const bindings = bindingsOf([this.formula(written)]);
    if (this.beats && bindings.has(this.beats.time))
      fail(written, "this is read once a tick, so it cannot follow beat.time");
  }

  /** Values that are brought up to date by `accept`. */
  keep(length: number, evaluate: Held["evaluate"]): Float64Array {
    const values = this.model.world.state.keep(`flow/input/${this.held.length}`, new Float64Array(length));
    this.held.push({ values, fresh: new Float64Array(length), evaluate });
    return values;
  }

  /** Reads the model again, and says whether anything differs from what is held, by more than a share of it. */
  poll(share: number = 0): boolean {
    for (const { evaluate, fresh } of this.held) evaluate(fresh);
    const isNear = (held: number, now: number): boolean =>
      Object.is(held, now) || Math.abs(now - held) < share * Math.min(Math.abs(held), Math.abs(now));
    return this.held.some(({ values, fresh }) => !values.every((held, k) => isNear(held, fresh[k])));
  }

  /** Holds what the last `poll` found. */
  accept(): void {
    for (const { values, fresh } of this.held) values.set(fresh);
  }

  /** Replaces each largest part of a tree that reads none of the solver's arguments by a held value. */
  private hold(place: Place, tree: Tree): Tree {
    if (tree.kind === "number") return tree;
    const argument = tree.kind === "binding" && this.arguments.get(tree.binding);
    if (argument) {
      this.readsTime ||= argument.name === "t";
      return read(argument);
    }
    if (
      tree.kind === "call" &&
      [...bindingsOf([tree], "visible")].some((binding) => this.arguments.has(binding))
    ) {
      return call(tree.operation, ...tree.args.map((arg) => this.hold(place, arg)));
    }
    const uniform = varies(tree) ? undefined : this.model.compileUniform(place, tree);
    const values = uniform ? this.keep(1, (out) => out.fill(uniform())) : this.perCell(place, tree);
    return read({
      name: "held",
      dimension: NUMBER,
      varies: true,
      emit: (code) => `${code.host(values)}[${uniform ? 0 : "i"}]`,
    });
  }

  private setTime(t: number): void {
    this.point[2] = t;
    this.point[4] = this.beats?.timeWithin(t) ?? 0;
  }
}

export function sameValues(a: Float64Array, b: Float64Array): boolean {
  for (let k = 0; k < a.length; k++) if (!Object.is(a[k], b[k])) return false;
  return true;
}

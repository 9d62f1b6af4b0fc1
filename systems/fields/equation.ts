import type { Entry } from "../../src/core/ledger.ts";
import { quotient, TIME } from "../../src/expr/dimension.ts";
import { add } from "../../src/expr/operations.ts";
import { number, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { firstNotFinite } from "../../src/numerics/ode/system.ts";
import { PRODUCTION } from "../reactions/production.ts";
import { type Carriage, carriageOf } from "./carriage.ts";
import { Diffusivity } from "./diffusivity.ts";
import type { GridField } from "./grid-field.ts";
import { refreshWalls, Wall } from "./wall.ts";

/** du/dt = div(D grad u) + reaction + source - sink u, with the conditions on the walls. Every method solves this. */
export class Equation {
  readonly diffusivity: Diffusivity;
  /** Present if the field is also carried along, which is done between the steps of its method. */
  readonly carriage?: Carriage;
  readonly walls: readonly Wall[];
  readonly reaction: Tree;
  /** The ledger's entry for the reaction, if there is one. */
  readonly reacted?: Entry;
  /** Whether the coefficients of transport stay as they are all through a tick. */
  readonly hasSteadyTransport: boolean;

  private wallLosses?: Float64Array;

  constructor(
    model: Model,
    readonly field: GridField,
    fields: readonly GridField[],
  ) {
    const { reaction } = field.settings;
    const dimension = quotient(field.binding.dimension, TIME);
    this.diffusivity = new Diffusivity(model, field, fields);
    this.carriage = carriageOf(model, field);
    const production = model.find(PRODUCTION)?.get(field.binding);
    const written = reaction ? model.formula(reaction, field.domain.scope, dimension) : number(0);
    this.reaction = add(written, production?.rate ?? number(0));
    this.reacted = (reaction ?? production) && field.entry("reaction");
    this.walls = field.boundary.openings.map(
      (opening) => new Wall(model, field, this.diffusivity, opening, fields),
    );
    this.hasSteadyTransport = this.diffusivity.isSteady && this.walls.every((wall) => wall.isSteady);
  }

  /** All the expressions that it evaluates. */
  get trees(): Tree[] {
    const { diffusivity, reaction, walls, carriage } = this;
    return [diffusivity.tree, reaction, ...walls.map((wall) => wall.tree), ...(carriage?.trees ?? [])];
  }

  /** out = the rate of change by transport. `inflows` gets the sum for each wall. */
  transport(u: Float64Array, out: Float64Array, inflows: Float64Array): void {
    this.diffusivity.stencil.apply(u, out);
    for (let k = 0; k < this.walls.length; k++) inflows[k] = this.walls[k].addRates(out);
  }

  /** A bound on the rate at which transport drains any voxel. No mode decays more than twice as fast. */
  fastestTransport(): number {
    const inner = this.diffusivity.stencil.largestSum;
    if (this.walls.length === 0) return inner;
    this.wallLosses ??= new Float64Array(this.field.grid.voxels);
    const { wallLosses } = this;
    let largest = 0;
    for (const { voxels } of this.walls) for (const voxel of voxels) wallLosses[voxel] = 0;
    for (const { voxels, loss } of this.walls) {
      for (let k = 0; k < voxels.length; k++) {
        wallLosses[voxels[k]] += loss[k];
        largest = Math.max(largest, wallLosses[voxels[k]]);
      }
    }
    return inner + largest;
  }

  /** Throws if the coefficients of transport make no sense. */
  checkTransport(): void {
    const flaw = this.diffusivity.flaw();
    if (flaw) throw this.field.fault(`has a diffusivity that is ${flaw[0]}`, flaw[1]);
    for (const { name, gain, voxels } of this.walls) {
      const face = firstNotFinite(gain);
      if (face >= 0)
        throw this.field.fault(`has a condition on ${name} that is not a finite number`, voxels[face]);
    }
  }
}

/** Brings the coefficients of transport up to date with the state and the time, and checks them. */
export function refreshTransport(equations: readonly Equation[]): void {
  for (const { diffusivity } of equations) diffusivity.refresh();
  refreshWalls(equations.flatMap(({ walls }) => walls));
  for (const equation of equations) equation.checkTransport();
}

import type { Entry } from "../../src/core/ledger.ts";
import { product, quotient, TIME } from "../../src/expr/dimension.ts";
import { add } from "../../src/expr/operations.ts";
import { number, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { firstNotFinite } from "../../src/numerics/ode/system.ts";
import type { Flow } from "../flow/flow.ts";
import { PRODUCTION } from "../reactions/production.ts";
import { readCarrier } from "./advection.ts";
import { Carriage } from "./carriage.ts";
import { readsHere } from "./dependence.ts";
import { Diffusivity } from "./diffusivity.ts";
import type { GridField } from "./grid-field.ts";
import { type Derivation, derivationsIn, holds } from "./operators/operator.ts";
import { readVector } from "./vectors.ts";
import { flowFor } from "./velocity.ts";
import { refreshWalls, Wall } from "./wall.ts";

/**
 * du/dt = div(D grad u - v u - flux) + reaction + source - sink u, with the conditions on the walls. The stencil and
 * `walls` serve where there is one diffusivity, no written flux and no velocity; the graph serves for all.
 */
export class Equation {
  /** One for all axes, or one for each. */
  readonly diffusivities: readonly Diffusivity[];
  readonly diffusivity: Diffusivity;
  readonly flux?: readonly Tree[];
  /** A field that is carried has one of these three: a velocity or the flow in its equation, or carriage between its steps. */
  readonly velocity?: readonly Tree[];
  readonly flow?: Flow;
  readonly carriage?: Carriage;
  readonly isExponential: boolean;
  /** By side, what fluid brings in, and the ledger's entries for the sides that fluid crosses within the equation. */
  readonly inflows: ReadonlyMap<string, Tree>;
  readonly crossings: ReadonlyMap<string, Entry>;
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
    const { binding, domain } = field;
    const { diffusion, flux, upwinding, reaction } = field.settings;

    if (Array.isArray(diffusion) && domain.edge)
      fail(diffusion, 'where the edge moves, give one diffusivity, and write any other part as a "flux"');
    if (Array.isArray(diffusion)) domain.perAxis(diffusion, undefined, () => undefined);
    this.diffusivities = Array.isArray(diffusion)
      ? diffusion.map((written, axis) => new Diffusivity(model, field, fields, written, axis))
      : [new Diffusivity(model, field, fields, diffusion)];
    this.diffusivity = this.diffusivities[0];
    this.flux =
      flux && readVector(model, domain, flux, (length) => product(binding.dimension, quotient(length, TIME)));

    this.walls = field.boundary.openings.map(
      (opening) => new Wall(model, field, this.diffusivity, opening, fields),
    );
    this.hasSteadyTransport = this.diffusivity.isSteady && this.walls.every((wall) => wall.isSteady);

    const carrier = readCarrier(model, field, this.walls);
    const within = carrier?.isApart ? undefined : carrier;
    this.carriage = carrier?.isApart ? new Carriage(model, field, carrier) : undefined;
    this.velocity = within?.velocity;
    this.flow = within && !within.velocity ? flowFor(model, field) : undefined;
    this.isExponential = upwinding === "exponential";
    this.inflows = carrier?.inflows ?? new Map();
    this.crossings = new Map(within?.sides.map((name) => [name, field.entry(`advection ${name}`)]));

    const production = model.find(PRODUCTION)?.get(binding);
    const written = reaction
      ? model.formula(reaction, domain.scope, quotient(binding.dimension, TIME))
      : number(0);
    this.reaction = add(written, production?.rate ?? number(0));
    this.reacted = (reaction ?? production) && field.entry("reaction");
  }

  /** All the expressions that it evaluates. */
  get trees(): Tree[] {
    return [...this.ownTrees, ...(this.carriage?.trees ?? [])];
  }

  /** Those that its method evaluates. */
  get ownTrees(): Tree[] {
    const { diffusivities, reaction, walls, flux = [], velocity = [], carriage, inflows } = this;
    const ofCarrier = carriage ? [] : [...velocity, ...inflows.values()];
    return [...[...diffusivities, ...walls].map(({ tree }) => tree), reaction, ...flux, ...ofCarrier];
  }

  /** Whether its flux through a wall depends on its gradient there. */
  get feelsWalls(): boolean {
    const { settings, binding } = this.field;
    const isOwnSlope = (derivation: Derivation): boolean =>
      derivation.kind === "gradient" &&
      readsHere(derivation.operand, binding) &&
      !holds(derivation.operand, "divergence");
    return settings.diffusion !== undefined || derivationsIn(this.flux ?? []).some(isOwnSlope);
  }

  diffusivityAlong(axis: number): Diffusivity {
    return this.diffusivities[axis] ?? this.diffusivity;
  }

  /** Nothing if the wall is closed. */
  conditionOn(wall: string): Pick<Wall, "tree" | "isFlux"> | undefined {
    return this.walls.find(({ name }) => name === wall);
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
    this.check(this.diffusivity);
    for (const { name, gain, voxels } of this.walls) {
      const face = firstNotFinite(gain);
      if (face >= 0)
        throw this.field.fault(`has a condition on ${name} that is not a finite number`, voxels[face]);
    }
  }

  /** Evaluates those diffusivities that stay as they are through a tick, or the others, and throws if one makes no sense. */
  checkDiffusivities(which: "steady" | "unsteady"): void {
    for (const diffusivity of this.diffusivities) {
      if (diffusivity.isSteady !== (which === "steady")) continue;
      diffusivity.refresh();
      this.check(diffusivity);
    }
  }

  private check(diffusivity: Diffusivity): void {
    const flaw = diffusivity.flaw();
    if (flaw) throw this.field.fault(`has a diffusivity that is ${flaw[0]}`, flaw[1]);
  }
}

/** Brings the coefficients of transport up to date with the state and the time, and checks them. */
export function refreshTransport(equations: readonly Equation[]): void {
  for (const { diffusivity } of equations) diffusivity.refresh();
  refreshWalls(equations.flatMap(({ walls }) => walls));
  for (const equation of equations) equation.checkTransport();
}

/** At the end of a tick: checks the state, and leaves the values on the walls as `at` should find them. */
export function settleTransport(equations: readonly Equation[]): void {
  refreshTransport(
    equations.filter(
      ({ hasSteadyTransport, walls }) => !hasSteadyTransport || walls.some((wall) => wall.isFlux),
    ),
  );
}

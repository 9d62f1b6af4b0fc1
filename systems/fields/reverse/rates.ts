import { read, type Tree } from "../../../src/expr/tree.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import type { Node } from "../../../src/numerics/graph/node.ts";
import type { ReverseSweep } from "../../../src/numerics/graph/reverse-sweep.ts";
import type { Equation } from "../equation.ts";
import { rateOf } from "../methods/graph-rates.ts";
import { DISCRETISATION } from "../operators/discretisation.ts";

export function ownerOf(equations: readonly Equation[]): string {
  const names = equations.map(({ field }) => field.name);
  return `the equation${names.length > 1 ? "s" : ""} of ${names.join(", ")}`;
}

/** Whether its transport is the stencil's, with coefficients that depend on neither the time, the state nor what is varied. */
export function hasGivenTransport(adjoint: Adjoint, equation: Equation): boolean {
  const { flux, velocity, flow, diffusivities, walls, hasSteadyTransport, field } = equation;
  if (flux || velocity || flow || diffusivities.length > 1 || field.domain.moving) return false;
  return hasSteadyTransport && !adjoint.isActive(...[...diffusivities, ...walls].map(({ tree }) => tree));
}

export function cotangentOf(adjoint: Adjoint, { field }: Equation): Float64Array {
  return adjoint.cotangentOf(field.binding) as Float64Array;
}

/** The transpose of the derivative of some fields' rates. Given transport goes through the stencil, and the rest through the graph. */
export class ReverseRates {
  private readonly sweep: ReverseSweep;
  private readonly byStencil: number[];
  private readonly scratch: Float64Array[];

  /** The seeds of a pull are those of the fields, and then those of the `further` nodes. */
  constructor(
    private readonly adjoint: Adjoint,
    private readonly equations: readonly Equation[],
    terms: "all" | "transport" | "reaction",
    further: readonly Node[] = [],
  ) {
    const { model } = adjoint;
    const space = model.need(DISCRETISATION);
    const moves = terms !== "reaction";
    this.byStencil = [...equations.keys()].filter((k) => moves && hasGivenTransport(adjoint, equations[k]));
    this.scratch =
      this.byStencil.length > 0 ? [0, 1].map(() => model.world.heap.float64(space.grid.voxels)) : [];

    const rates = equations.map((equation, k) =>
      rateOf(space, equation, {
        transport: moves && !this.byStencil.includes(k),
        reaction: terms !== "transport",
      }),
    );
    this.sweep = adjoint.sweep(ownerOf(equations), [...rates, ...further]);
  }

  /** The stencil's coefficients must be those of the present parameters. */
  linearise(): void {
    this.sweep.linearise();
  }

  /** Adds to the cotangents of all that the rates read. No seed may be one of those. */
  pull(seeds: readonly (Float64Array | undefined)[], factor: number = 1): void {
    this.sweep.pull(seeds, factor);
    for (const k of this.byStencil) this.pullTransport(this.equations[k], seeds[k] as Float64Array, factor);
  }

  /** Transport is W^-1 K - loss, and K is symmetric. */
  private pullTransport(equation: Equation, seed: Float64Array, factor: number): void {
    const [shares, spread] = this.scratch;
    const { weights } = equation.field.grid;
    const cotangent = cotangentOf(this.adjoint, equation);
    shares.set(seed);
    if (weights) for (let i = 0; i < shares.length; i++) shares[i] /= weights[i];
    equation.diffusivity.stencil.applySymmetric(shares, spread);

    for (let i = 0; i < cotangent.length; i++) cotangent[i] += factor * spread[i];
    for (const { voxels, loss } of equation.walls) {
      for (let k = 0; k < voxels.length; k++) cotangent[voxels[k]] -= factor * loss[k] * seed[voxels[k]];
    }
  }
}

/** A node for a tree in the voxels of a field. */
export function onField(adjoint: Adjoint, { field }: Equation, tree: Tree): Node {
  const space = adjoint.model.need(DISCRETISATION);
  const { sites } = space.meshOf([read(field.binding)]);
  return space.graph.sum(field.values.length, [{ tree: space.onVoxels(tree), sites }]);
}

/** Solves A^T x = b in place, given how to solve A x = b, where A is W^-1 times a symmetric matrix. */
export function solveTransposed({ field }: Equation, values: Float64Array, solve: () => void): void {
  const { weights } = field.grid;
  if (weights) for (let i = 0; i < values.length; i++) values[i] /= weights[i];
  solve();
  if (weights) for (let i = 0; i < values.length; i++) values[i] *= weights[i];
}

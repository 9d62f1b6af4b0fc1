import { Gmres, type GmresResult, type LinearMap } from "../linear/gmres.ts";
import type { Equations } from "./equations.ts";

/** Residuals this small beside the velocity are rounding errors. */
const ROUNDING = 1e-13;

/** Solves for velocity and pressure together by flexible GMRES. Every equation is scaled to a velocity. */
export class CoupledSolve {
  private readonly krylov: Gmres;
  private readonly scale: Float64Array;
  private readonly inverseScale: Float64Array;
  private readonly scaled: Float64Array;
  private readonly unscaled: Float64Array;

  constructor(private readonly equations: Equations) {
    const { space, unknowns, faces } = equations;
    this.krylov = new Gmres(space, unknowns);
    this.scale = space.float64(unknowns).fill(1);
    this.scaled = space.float64(unknowns);
    this.unscaled = space.float64(unknowns);
    const { x, y } = faces.mesh;
    equations.pressureOf(this.scale).forEach((_, cell, scale) => {
      const [i, j] = [cell % x.cells, Math.floor(cell / x.cells)];
      scale[cell] = 1 / (Math.max(x.widths[i], y.widths[j]) * faces.mesh.depth(y.centres[j]));
    });
    this.inverseScale = space.float64(this.scale.map((scale) => 1 / scale));
  }

  /** Finds the correction to `unknowns` that leaves at most the share `reduction` of their residual. */
  solve(
    operator: LinearMap,
    precondition: LinearMap,
    unknowns: Float64Array,
    residual: Float64Array,
    correction: Float64Array,
    reduction: number,
    maxIterations: number,
  ): GmresResult {
    const { equations, scale, inverseScale, scaled, unscaled } = this;
    const { space, diagonal } = equations;
    for (let face = 0; face < diagonal.length; face++) scale[face] = 1 / diagonal[face];
    inverseScale.set(diagonal);
    space.product(scale, residual, scaled);
    return this.krylov.solve(
      (x, out) => {
        operator(x, out);
        space.product(scale, out, out);
      },
      (x, out) => {
        space.product(inverseScale, x, unscaled);
        precondition(unscaled, out);
      },
      scaled,
      correction,
      Math.max(reduction * space.norm(scaled), ROUNDING * space.norm(equations.velocityOf(unknowns))),
      maxIterations,
    );
  }
}

import { log2, pow } from "../../core/maths/index.ts";
import { Gmres, type GmresResult } from "../linear/gmres.ts";
import { Multigrid } from "../linear/multigrid.ts";
import { buildMatrix, type SparseMatrix } from "../linear/sparse-matrix.ts";
import type { Workspace } from "../linear/workspace.ts";
import { clear, copy } from "../vectors.ts";
import type { Equations } from "./equations.ts";
import { FlowFailure } from "./failure.ts";

const MAX_ITERATIONS = 200;
/** The net outflows of all cells, in the Euclidean norm, as a share of the flow through a section. */
const DIVERGENCE_TOLERANCE = 5e-9;
/** The share of its residual that the viscous half of a split step may leave. */
const VISCOUS_TOLERANCE = 1e-4;

/**
 * Solves for velocity and pressure in turn:
 *
 *     A u* = r,    (D W D^T) phi = r_p - D u*,    u = u* + W D^T phi,    p = phi + mu (r_p - D u*) / V
 *
 * W is the inverse of A without its viscous part. With one multigrid cycle for each solve this is Cahouet and Chabard's
 * preconditioner; with both solves converged it is a step of the rotational projection method. Elastic
 * walls and loaded outlets answer phi within the second solve, which keeps the fluid's added mass implicit.
 */
export class Projection {
  private readonly velocitySpace: Workspace;
  private readonly pressureSpace: Workspace;
  private readonly velocityKrylov: Gmres;
  private readonly pressureKrylov: Gmres;
  private velocityCycle?: Multigrid;
  private pressureCycle!: Multigrid;
  private poisson!: SparseMatrix;
  private edition = -1;
  /** W times `inertia`, which without drag is the same for every time step. */
  private readonly mobility: Float64Array;
  private inertia = 0;
  /** For each moving wall, roughly its outflow per area and unit phi, as the multigrid hierarchy has it. */
  private leaks: number[] = [];
  private readonly force: Float64Array;
  private readonly excess: Float64Array;
  private readonly remainder: Float64Array;
  private readonly phi: Float64Array;
  /** 1 for each cell that has a path to an opening. */
  private readonly open: Float64Array;

  constructor(private readonly equations: Equations) {
    const { space, faces, links } = equations;
    this.velocitySpace = space.child();
    this.pressureSpace = space.child();
    this.velocityKrylov = new Gmres(space, links.size);
    this.pressureKrylov = new Gmres(space, faces.mesh.cells);
    this.mobility = new Float64Array(faces.free);
    this.force = space.float64(faces.free);
    this.excess = space.float64(faces.mesh.cells);
    this.remainder = space.float64(faces.mesh.cells);
    this.phi = space.float64(faces.mesh.cells);
    this.open = space.float64(equations.regions.sealed.map((sealed) => 1 - sealed));
  }

  /** Rebuilds whichever hierarchy the last assembly made stale. */
  prepare(): void {
    const moved = this.edition !== this.equations.edition && this.updateMobility();
    // Rounded to a power of 4, a leak seldom changes, and yet depends on the present step alone.
    const leaks = this.equations.contacts.map(({ yields, mobility }) =>
      yields ? pow(4, Math.round(log2(mobility * this.inertia) / 2)) : 0,
    );
    const leaksDiffer = leaks.some((leak, k) => leak !== this.leaks[k]);
    this.leaks = leaks;
    if (moved || leaksDiffer) this.buildPoisson();
  }

  /** Gives elastic walls the velocity that the pressure among the unknowns asks for. */
  letWallsFollow(unknowns: Float64Array): void {
    for (const contact of this.equations.contacts) {
      if (contact.yields) contact.follow(this.equations.pressureOf(unknowns), unknowns);
    }
  }

  /** With `bySweeps`, Gauss-Seidel stands in for the velocity's multigrid cycle, which is dear to set up. */
  precondition(residual: Float64Array, correction: Float64Array, bySweeps: boolean = false): void {
    const { equations, excess } = this;
    clear(correction);
    if (bySweeps) equations.momentum.relax(equations.diagonal, residual, correction);
    else {
      this.velocityCycle ??= new Multigrid(this.velocitySpace, equations.symmetricPart());
      this.velocityCycle.cycle(residual, correction);
    }
    copy(excess, equations.pressureOf(residual));
    equations.divergence.multiplyAdd(-1, correction, excess);
    this.pressureCycle.cycle(excess, this.phi);
    this.correct(correction, 1);
    this.letWallsGiveWay(equations.pressureOf(correction), 1, correction);
  }

  /** Solves A du = r at fixed pressure, for the velocity part of a residual. Inertia must dominate A. */
  diffuse(residual: Float64Array, change: Float64Array): void {
    const { momentum, diagonal, space } = this.equations;
    const result = this.velocityKrylov.solve(
      (x, out) => this.equations.resist(x, out),
      (x, out) => momentum.relax(diagonal, x, out.fill(0)),
      residual,
      change,
      VISCOUS_TOLERANCE * space.norm(residual),
      MAX_ITERATIONS,
    );
    requireConvergence(result, "viscous");
  }

  /**
   * Removes the divergence of the velocity. `rotation` is the share of the viscous term that the pressure takes,
   * and `guess` an estimate of the change in pressure.
   */
  project(unknowns: Float64Array, rotation: number, guess?: Float64Array): void {
    const { excess, equations, remainder } = this;
    const { area, closed, mesh } = equations.faces;
    let flux = 0;
    for (let face = 0; face < closed; face++) flux += Math.abs(area[face] * unknowns[face]);
    excess.fill(0);
    equations.divergence.multiplyAdd(-1, unknowns, excess);
    this.letWallsFollow(unknowns);
    if (guess) this.outflowOf(guess, remainder);
    else remainder.fill(0);
    equations.divergence.multiplyAdd(this.inertia, unknowns, remainder);
    equations.space.combine(-1 / this.inertia, remainder, 0, remainder, remainder);

    const result = this.pressureKrylov.solve(
      (x, out) => this.outflowOf(x, out),
      (x, out) => this.pressureCycle.cycle(x, out),
      remainder,
      this.phi,
      (DIVERGENCE_TOLERANCE * flux) / (mesh.x.cells + mesh.y.cells),
      MAX_ITERATIONS,
    );
    requireConvergence(result, "pressure");
    if (guess) equations.space.combine(1, this.phi, 1 / this.inertia, guess, this.phi);
    if (equations.contacts.length > 0) this.closeBudget(unknowns);
    this.correct(unknowns, rotation);
    this.letWallsGiveWay(this.phi, this.inertia, unknowns);
  }

  /** Takes W from the last assembly, and says whether it has changed. */
  private updateMobility(): boolean {
    const { equations, mobility } = this;
    const { free } = equations.faces;
    this.edition = equations.edition;
    this.velocitySpace.release();
    this.velocityCycle = undefined;
    this.inertia = equations.inertia + this.wallFriction();
    let changed = false;
    for (let face = 0; face < free; face++) {
      const value = 1 / (equations.filled[face] + equations.drag[face] / this.inertia);
      changed ||= value !== mobility[face];
      mobility[face] = value;
    }
    return changed;
  }

  /** The outflow of each cell that phi drives. */
  private outflowOf(phi: Float64Array, out: Float64Array): void {
    const { mobility, inertia } = this;
    const { contacts, outlets } = this.equations;
    this.poisson.multiply(phi, out);
    for (const contact of contacts) if (contact.yields) contact.addOutflow(phi, inertia, out);
    for (const outlet of outlets) outlet.holdBackOutflow(outlet.rise(phi, mobility, inertia), mobility, out);
  }

  /** Raises phi evenly, so that what the solve has left of the cells' divergences sums to nothing. */
  private closeBudget(unknowns: Float64Array): void {
    const { phi, remainder, open, equations } = this;
    if (!open.includes(1)) return;
    this.outflowOf(open, remainder);
    const conductance = equations.space.dot(open, remainder);

    this.outflowOf(phi, remainder);
    equations.divergence.multiplyAdd(1, unknowns, remainder);
    equations.space.combine(1, phi, -equations.space.dot(open, remainder) / conductance, open, phi);
  }

  private letWallsGiveWay(rise: Float64Array, scale: number, u: Float64Array): void {
    for (const contact of this.equations.contacts) if (contact.yields) contact.giveWay(rise, scale, u);
  }

  private correct(unknowns: Float64Array, rotation: number): void {
    const { equations, force, mobility, phi, excess, inertia } = this;
    const { volume } = equations.faces.cut;
    const { linkViscosity: viscosity } = equations.stress;
    const pressure = equations.pressureOf(unknowns);
    equations.pressureForce.multiply(phi, force);
    for (let face = 0; face < force.length; face++) unknowns[face] += mobility[face] * force[face];
    for (const outlet of equations.outlets)
      outlet.holdBack(outlet.rise(phi, mobility, inertia), mobility, unknowns);
    for (let cell = 0; cell < pressure.length; cell++) {
      if (volume[cell] > 0)
        pressure[cell] += inertia * phi[cell] + (rotation * viscosity[cell] * excess[cell]) / volume[cell];
    }
  }

  /** Without inertia, the walls of the box resist a uniform flow roughly as a drag of mu / width^2 would. */
  private wallFriction(): number {
    const { faces, stress, inertia } = this.equations;
    if (inertia > 0) return 0;
    const width = Math.min(...faces.mesh.axes.map(({ start, end }) => end - start));
    const least = stress.viscosity.reduce((low, value) => (value > 0 ? Math.min(low, value) : low), Infinity);
    return (12 * least) / (width * width);
  }

  private buildPoisson(): void {
    const { divergence, pressureForce, faces, regions, contacts } = this.equations;
    const { starts, columns, values } = divergence;
    const { cells } = faces.mesh;
    const space = this.pressureSpace;
    space.release();
    this.poisson = buildMatrix(space, cells, cells, (cell, row) => {
      row.add(cell, 0);
      for (let k = starts[cell]; k < starts[cell + 1]; k++) {
        if (columns[k] < faces.free)
          row.addRow(values[k] * this.mobility[columns[k]], pressureForce, columns[k]);
      }
    });

    const leak = new Float64Array(cells);
    for (const [k, { sweeps }] of contacts.entries()) {
      for (const { cell, area } of sweeps) leak[cell] += this.leaks[k] * area;
    }

    // The preconditioner ties down one cell of each sealed region, since multigrid needs a definite matrix.
    const { poisson } = this;
    const definite = buildMatrix(space, cells, cells, (cell, row) => {
      row.addRow(1, poisson, cell);
      row.add(cell, leak[cell]);
      if (regions.sealed[cell] && regions.label[cell] === cell)
        row.add(cell, poisson.values[poisson.starts[cell]] || 1);
    });
    this.pressureCycle = new Multigrid(space, definite);
  }
}

export function requireConvergence({ converged, iterations, residual }: GmresResult, solve: string): void {
  if (converged) return;
  const cause = Number.isFinite(residual)
    ? `its residual was still ${residual.toExponential(1)} after ${iterations} iterations`
    : "it met a value that is not finite; check the inlets, pressures and forces, or shorten the time step";
  throw new FlowFailure("not-converged", `the flow's ${solve} solve did not converge: ${cause}`);
}

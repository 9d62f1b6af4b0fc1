import type { Axis } from "../axis.ts";
import type { Equations } from "./equations.ts";
import type { Faces } from "./faces.ts";
import { Interpolant } from "./interpolant.ts";
import { LocalFits } from "./local-fit.ts";
import type { Mesh } from "./mesh.ts";
import type { Boundary, Pair, Side } from "./options.ts";
import type { History } from "./unsteady.ts";
import { WallSamples } from "./walls.ts";

/**
 * Everything that can be read from a flow. Each quantity is computed when first asked for, and kept until the flow
 * changes; its array is then reused. Planar flows are per unit depth, and axisymmetric ones over the full circle.
 */
export class FlowSolution {
  readonly mesh: Mesh;
  /** Rises whenever the flow changes. */
  edition = 0;

  /** The volume that crosses each face in unit time. Faces are indexed as in `Mesh.node`. */
  readonly fluxes: () => Pair<Float64Array>;
  /** At the nodes, from 0 at the first. The flux through an x face is the rise of this along it. */
  readonly streamFunction: () => Float64Array;
  /** In each cell; 0 where there is no fluid. */
  readonly velocity: () => Pair<Float64Array>;
  readonly pressure: () => Float64Array;
  readonly shearRate: () => Float64Array;
  readonly viscosity: () => Float64Array;
  readonly walls: () => WallSamples;
  private readonly isAllFluid: boolean;
  private readonly interpolants: readonly (() => Interpolant)[];

  constructor(
    private readonly equations: Equations,
    private readonly history: History,
  ) {
    const { faces, stress, links } = equations;
    const { present, clock } = history;
    const { cells, nodes } = faces.mesh;
    const pair = (length: number): Pair<Float64Array> => [new Float64Array(length), new Float64Array(length)];
    const fits = new LocalFits(links);
    this.mesh = faces.mesh;
    this.isAllFluid = !equations.options.surface && this.fraction.every((fraction) => fraction > 0.999);
    this.interpolants = [0, 1, undefined].map((component) =>
      this.derive(
        () => new Interpolant(equations, fits, component),
        (interpolant) => interpolant.update(present),
      ),
    );
    this.fluxes = this.derive(() => pair(nodes), this.writeFluxes);
    this.streamFunction = this.derive(() => new Float64Array(nodes), this.writeStreamFunction);
    this.velocity = this.derive(
      () => pair(cells),
      (velocity) => [0, 1].map((axis) => this.sampleCells(axis, velocity[axis])),
    );
    this.pressure = this.derive(
      () => new Float64Array(cells),
      (pressure) => this.sampleCells(2, pressure),
    );
    this.shearRate = this.derive(
      () => new Float64Array(cells),
      (shearRate) => stress.shearRate(present, shearRate),
    );
    this.viscosity = this.derive(
      () => new Float64Array(cells),
      (viscosity) => {
        stress.update(present, clock[0]);
        viscosity.set(stress.viscosity);
      },
    );
    this.walls = this.derive(
      () => new WallSamples(equations, fits),
      (walls) => walls.update(present, clock[0]),
    );
  }

  get faces(): Faces {
    return this.equations.faces;
  }

  /** The share of each cell that the walls leave open. */
  get fraction(): Float64Array {
    return this.equations.faces.cut.fraction;
  }

  /** One component of the velocity; 0 beyond the walls. */
  velocityAt(axis: number, x: number, y: number): number {
    return this.isBeyondWall(x, y) ? 0 : this.interpolants[axis]().at(x, y);
  }

  pressureAt(x: number, y: number): number {
    return this.fraction[this.mesh.cellAt(x, y)] > 0 || !this.isBeyondWall(x, y)
      ? this.interpolants[2]().at(x, y)
      : 0;
  }

  streamFunctionAt(x: number, y: number): number {
    const { mesh } = this;
    const psi = this.streamFunction();
    const i = mesh.x.cellAt(x);
    const j = mesh.y.cellAt(y);
    const s = (mesh.x.fold(x) - mesh.x.edges[i]) / mesh.x.widths[i];
    // The share of the cell's section that lies below y.
    const [low, high, at] = [mesh.y.edges[j], mesh.y.edges[j + 1], mesh.y.fold(y)];
    const t = ((at - low) * mesh.depth(at + low)) / ((high - low) * mesh.depth(high + low));
    const node = mesh.node(0, i, j);
    const above = mesh.node(0, i, j + 1);
    const lower = psi[node] + s * (psi[node + 1] - psi[node]);
    return lower + t * (psi[above] + s * (psi[above + 1] - psi[above]) - lower);
  }

  /** Interpolates values that belong to cells, such as the shear rate, among the cells that hold fluid. */
  between(values: Float64Array, x: number, y: number): number {
    const { mesh, fraction } = this;
    const [i, s] = mesh.x.straddle(x);
    const [j, t] = mesh.y.straddle(y);
    let [sum, total] = [0, 0];
    for (let corner = 0; corner < 4; corner++) {
      const cell = mesh.cell(0, within(mesh.x, i + (corner & 1)), within(mesh.y, j + (corner >> 1)));
      const weight = (corner & 1 ? s : 1 - s) * (corner >> 1 ? t : 1 - t) * fraction[cell];
      sum += weight * values[cell];
      total += weight;
    }
    return total > 0 ? sum / total : 0;
  }

  /** The volume that leaves in unit time through a side, or through one boundary on it. */
  outflow(way: Side | Boundary): number {
    const { ports, area } = this.faces;
    const own = ports.filter(({ boundary }) => boundary === way || boundary.side === way);
    return own.reduce((sum, { face, outward }) => sum + outward * area[face] * this.history.present[face], 0);
  }

  /** The fluid's force on the walls and the obstructions within a region. */
  force(within: (x: number, y: number) => boolean): Pair {
    const { equations } = this;
    const { free, axis, position } = equations.faces;
    const walls = this.walls();
    const force: [number, number] = [0, 0];
    for (let k = 0; k < walls.x.length; k++) {
      if (within(walls.x[k], walls.y[k])) for (const i of [0, 1]) force[i] += walls.force(k, i);
    }
    if (equations.obstruction.resistance.some((resistance) => resistance > 0)) {
      this.viscosity();
      equations.spreadDrag();
      for (let face = 0; face < free; face++) {
        if (within(position[0][face], position[1][face]))
          force[axis[face]] += equations.dragForce(face, this.history.present);
      }
    }
    // Radial forces cancel round the axis.
    return this.mesh.axisymmetric ? [force[0], 0] : force;
  }

  private isBeyondWall(x: number, y: number): boolean {
    if (this.isAllFluid) return false;
    const { mesh } = this;
    const { surface } = this.equations.options;
    const cell = mesh.cellAt(x, y);
    const tolerance = 1e-9 * mesh.x.widths[cell % mesh.x.cells];
    if (surface && y > surface.heightAt(x) + tolerance) return true;
    if (this.fraction[cell] > 0.999) return false;
    return this.equations.faces.cut.distance(mesh.x.fold(x), mesh.y.fold(y)) > tolerance;
  }

  private derive<T>(create: () => T, update: (this: FlowSolution, value: T) => unknown): () => T {
    let value: T | undefined;
    let edition = -1;
    return () => {
      value ??= create();
      if (edition !== this.edition) update.call(this, value);
      edition = this.edition;
      return value;
    };
  }

  /** A cut cell is sampled at the centroid of its fluid. */
  private sampleCells(quantity: number, out: Float64Array): void {
    const { centroid, volume } = this.equations.faces.cut;
    const interpolant = this.interpolants[quantity]();
    for (let cell = 0; cell < out.length; cell++) {
      if (volume[cell] > 0) out[cell] = interpolant.at(centroid[0][cell], centroid[1][cell]);
    }
  }

  private writeFluxes(fluxes: Pair<Float64Array>): void {
    const { numbers, area } = this.equations.faces;
    const { present } = this.history;
    for (const axis of [0, 1]) {
      const [flux, faces] = [fluxes[axis], numbers[axis]];
      for (let node = 0; node < flux.length; node++) flux[node] = area[faces[node]] * present[faces[node]];
    }
  }

  private writeStreamFunction(psi: Float64Array): void {
    const [alongX, alongY] = this.fluxes();
    const stride = this.mesh.x.cells + 1;
    for (let i = 1; i < stride; i++) psi[i] = psi[i - 1] - alongY[i - 1];
    for (let node = stride; node < psi.length; node++) psi[node] = psi[node - stride] + alongX[node - stride];
  }
}

/** Beyond a side of the box, the last cell stands in. */
function within(axis: Axis, cell: number): number {
  return axis.wrap(cell) < 0 ? Math.min(Math.max(cell, 0), axis.cells - 1) : cell;
}

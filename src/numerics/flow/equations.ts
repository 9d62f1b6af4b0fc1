import { type AddTerm, Assembler } from "../linear/assembler.ts";
import { buildMatrix, type SparseMatrix } from "../linear/sparse-matrix.ts";
import type { Workspace } from "../linear/workspace.ts";
import { Convection } from "./convection.ts";
import { CutCells } from "./cut-cells.ts";
import { Faces, type Port } from "./faces.ts";
import { FlowFailure } from "./failure.ts";
import { Links } from "./links.ts";
import { type LoadedOutlet, loadedOutlets } from "./loaded-outlet.ts";
import { WallContact } from "./moving/contact.ts";
import { Wetness } from "./moving/wetness.ts";
import type { FlowOptions, Pair } from "./options.ts";
import { Regions } from "./regions.ts";
import { ViscousStress } from "./viscous-stress.ts";

/** 1/K of a solid cell, times the square of its width. */
const SOLID_RESISTANCE = 1e6;
/** Past this, a porous cell counts as solid: the pressure across it would leave no digits for the rest of the flow. */
const MOST_RESISTANCE = 1e11;
/** A solid cell resists at least this many times more than any porous one. */
const SOLID_OVER_POROUS = 100;

/** The drag (mu / K)(u - velocity) in each cell of the mesh. */
export interface Obstruction {
  /** 1/K: 0 in open fluid, Infinity in a solid cell. */
  readonly resistance: Float64Array;
  readonly velocity: Pair<Float64Array>;
}

/**
 * The discrete equations, integrated over each face's volume V and over each cell:
 *
 *     A u - D^T p = f + convection,    D u = 0,    A = (inertia + mu / K) V - div(2 mu D)
 *
 * D u is the net outflow of each cell, with what moving walls sweep.
 * A vector of unknowns holds the velocity vector (see `Links`), then the pressures.
 */
export class Equations {
  readonly faces: Faces;
  readonly links: Links;
  readonly regions: Regions;
  readonly stress: ViscousStress;
  readonly convection?: Convection;
  readonly contacts: readonly WallContact[];
  readonly outlets: readonly LoadedOutlet[];
  readonly divergence: SparseMatrix;
  /** D^T: the force of the pressure on each free face. */
  readonly pressureForce: SparseMatrix;
  readonly unknowns: number;
  /** The volume of fluid at each face: under a free surface, only a share of V. */
  readonly filled: Float64Array;
  /** (mu / K) V on each face. */
  readonly drag: Float64Array;
  readonly diagonal: Float64Array;
  hasDrag = false;
  /** The coefficient of u in rho du/dt. */
  inertia = Number.NaN;
  /** Counts the times that A has been assembled, so that what is built from it can tell when it is stale. */
  edition = 0;
  readonly momentum: SparseMatrix;
  private readonly wetness?: Wetness;
  private readonly dragSource: Float64Array;
  /** What A is linear in: the viscosities, then inertia and drag on each free face. */
  private readonly coefficients: Float64Array;
  private readonly assembler: Assembler;
  private symmetricAssembler?: Assembler;

  constructor(
    readonly space: Workspace,
    readonly options: FlowOptions,
    readonly obstruction: Obstruction,
  ) {
    const { cells } = options.mesh;
    const faces = new Faces(new CutCells(options.mesh, options.distance), options);
    if (faces.free === 0)
      throw new FlowFailure("no-fluid", "the walls leave no fluid that the grid can resolve");
    const links = new Links(faces, options);
    this.faces = faces;
    this.links = links;
    this.unknowns = links.size + cells;
    this.regions = new Regions(faces);
    this.coefficients = space.float64(links.count + faces.closed + 1 + faces.free);
    this.wetness = options.surface && new Wetness(options.surface, links);
    this.filled = this.wetness ? faces.volume.slice() : faces.volume;
    this.stress = new ViscousStress(links, options.viscosity, this.coefficients, this.wetness);
    if (!options.stokes) this.convection = new Convection(links, options.density);
    this.contacts = (options.walls ?? []).map(
      (wall, k) => new WallContact(wall, links, links.firstNodes[k], options.density),
    );
    this.outlets = loadedOutlets(faces);

    const swept = new Map<number, [entry: number, area: number][]>();
    for (const { sweeps, first } of this.contacts) {
      for (const { cell, node, area } of sweeps)
        swept.set(cell, [...(swept.get(cell) ?? []), [first + node, area]]);
    }
    this.divergence = buildMatrix(space, cells, links.size, (cell, row) => {
      for (const link of [cell, cells + cell]) {
        if (links.from[link] < faces.closed) row.add(links.from[link], -faces.area[links.from[link]]);
        if (links.to[link] < faces.closed) row.add(links.to[link], faces.area[links.to[link]]);
      }
      for (const [entry, area] of swept.get(cell) ?? []) row.add(entry, area);
    });
    const scratch = space.child();
    const transpose = this.divergence.transposed(scratch);
    this.pressureForce = buildMatrix(space, faces.free, cells, (face, row) => row.addRow(1, transpose, face));
    scratch.release();
    this.drag = new Float64Array(faces.free);
    this.dragSource = new Float64Array(faces.free);
    this.diagonal = space.float64(faces.free);
    this.assembler = new Assembler(space, faces.free, links.size, (face, add) => {
      this.listSymmetric(face, add);
      if (this.stress.varies && options.surface?.isSymmetric !== false) this.stress.listTranspose(face, add);
    });
    this.momentum = this.assembler.matrix;
  }

  velocityOf(unknowns: Float64Array): Float64Array {
    return unknowns.subarray(0, this.links.size);
  }

  pressureOf(unknowns: Float64Array): Float64Array {
    return unknowns.subarray(this.links.size);
  }

  /** Writes the velocities of inlets and walls. */
  prescribe(u: Float64Array, t: number): void {
    u.fill(0, this.faces.closed, this.links.size);
    for (const { index, value } of this.faces.inflows) u[index] = value(t);
    for (const { index, value } of this.links.sliding) u[index] = value(t);
    for (const contact of this.contacts) contact.impose(u);
    this.regions.requireOutlets(u, this.contacts);
  }

  /** Makes the next `assemble` read the obstruction again. */
  invalidate(): void {
    this.inertia = Number.NaN;
  }

  /** Brings A up to date, with the viscosity that the velocity u gives. */
  assemble(inertia: number, u: Float64Array, t: number): void {
    const { stress, coefficients, drag, filled, wetness } = this;
    const { free, volume } = this.faces;
    if (inertia === this.inertia && !stress.varies) return;
    wetness?.update();
    for (let face = 0; wetness && face < free; face++) filled[face] = volume[face] * wetness.ofFaces[face];
    stress.update(u, t);
    this.inertia = inertia;
    this.edition++;
    this.spreadDrag();
    for (let face = 0, first = coefficients.length - free; face < free; face++)
      coefficients[first + face] = inertia * filled[face] + drag[face];
    this.assembler.assemble(coefficients).diagonal(this.diagonal);
  }

  /** The part of A that is symmetric and keeps the components apart, among the free faces. */
  symmetricPart(): SparseMatrix {
    const { free } = this.faces;
    this.symmetricAssembler ??= new Assembler(this.space, free, free, (face, add) =>
      this.listSymmetric(face, add),
    );
    return this.symmetricAssembler.assemble(this.coefficients);
  }

  /** out = A u */
  resist(u: Float64Array, out: Float64Array): void {
    this.momentum.multiply(u, out);
    for (const outlet of this.outlets) outlet.addResistance(u, out);
  }

  /** out = (A u - D^T p, D u) */
  apply(unknowns: Float64Array, out: Float64Array): void {
    this.resist(unknowns, out);
    this.pressureForce.multiplyAdd(-1, this.pressureOf(unknowns), out);
    this.divergence.multiplyAdd(1, unknowns, this.pressureOf(out));
  }

  /** What the unknowns leave unbalanced, with the share `convected` of the convection. */
  residual(unknowns: Float64Array, t: number, convected: number, out: Float64Array): void {
    const { free, axis, position, area, ports } = this.faces;
    const { bodyForce } = this.options;
    this.apply(unknowns, out);
    this.space.combine(-1, out, 0, out, out);
    for (let face = 0; this.hasDrag && face < free; face++) out[face] += this.dragSource[face];
    for (let face = 0; bodyForce && face < free; face++) {
      out[face] += this.filled[face] * bodyForce[axis[face]](position[0][face], position[1][face], t);
    }
    for (const { face, outward, boundary } of ports) {
      if (boundary.kind !== "opening" || !boundary.pressure) continue;
      out[face] -= outward * area[face] * boundary.pressure(position[0][face], position[1][face], t);
    }
    for (const port of ports) this.addShear(port, t, out);
    for (const outlet of this.outlets) outlet.addBase(out);
    if (convected === 0 || !this.convection) return;
    this.convection.addForce(unknowns, unknowns, unknowns, convected, out, this.wetness?.ofFaces);
    for (const contact of this.contacts)
      contact.addConvection(unknowns, convected * this.options.density, out);
  }

  /** The force along an opening is shared by the two faces of its cell that stand square to it. */
  private addShear({ face, cell, boundary }: Port, t: number, out: Float64Array): void {
    if (boundary.kind !== "opening" || !boundary.shear) return;
    const { free, axis, position, area, mesh } = this.faces;
    const force = area[face] * boundary.shear(position[0][face], position[1][face], t);
    const link = (1 - axis[face]) * mesh.cells + cell;
    for (const beside of [this.links.from[link], this.links.to[link]])
      if (beside < free) out[beside] += force / 2;
  }

  /** The force of the fluid on the obstruction at a face. */
  dragForce(face: number, u: Float64Array): number {
    return this.drag[face] * u[face] - this.dragSource[face];
  }

  /** Each face takes the mean drag of its two cells, so every face of a solid cell is held. */
  spreadDrag(): void {
    const { resistance, velocity } = this.obstruction;
    const { free, below, above, axis, volume } = this.faces;
    if (!this.hasDrag && largest(resistance) === 0) return;
    let tightest = 0;
    for (let cell = 0; cell < resistance.length; cell++)
      if (resistance[cell] > tightest && !this.isSolid(cell)) tightest = resistance[cell];
    const cellDrag = (cell: number): number =>
      this.stress.viscosity[cell] *
      (this.isSolid(cell)
        ? Math.max(SOLID_RESISTANCE / this.squaredWidth(cell), SOLID_OVER_POROUS * tightest)
        : resistance[cell]);
    this.hasDrag = false;
    for (let face = 0; face < free; face++) {
      const first = (cellDrag(below[face]) * volume[face]) / 2;
      const second = (cellDrag(above[face]) * volume[face]) / 2;
      this.drag[face] = first + second;
      this.dragSource[face] =
        first * velocity[axis[face]][below[face]] + second * velocity[axis[face]][above[face]];
      if (first + second > 0) this.hasDrag = true;
    }
  }

  isSolid(cell: number): boolean {
    const resistance = this.obstruction.resistance[cell];
    return resistance > 0 && resistance * this.squaredWidth(cell) > MOST_RESISTANCE;
  }

  private squaredWidth(cell: number): number {
    const { x, y } = this.faces.mesh;
    const width = Math.min(x.widths[cell % x.cells], y.widths[Math.floor(cell / x.cells)]);
    return width * width;
  }

  private listSymmetric(face: number, add: AddTerm): void {
    add(face, this.coefficients.length - this.faces.free + face, 1);
    this.stress.listLaplacian(face, add);
  }
}

/** The largest magnitude among the values. */
export function largest(values: Float64Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) most = Math.max(most, Math.abs(values[k]));
  return most;
}

import { PottsCell } from "../../components/potts.ts";
import type { Columns, Component, ComponentShape } from "../../src/core/component.ts";
import { TIME } from "../../src/expr/dimension.ts";
import { divide, multiply, raise } from "../../src/expr/operations.ts";
import { number, read, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { defineService } from "../../src/model/system.ts";
import type { Cells } from "../cells/cells.ts";
import { CHANGING } from "../cells/names.ts";
import type { CellState } from "../cells/types.ts";
import { Coefficients } from "./coefficients.ts";
import { BodyForces } from "./forces.ts";
import { countNeighbours, planSites } from "./geometry.ts";
import { Lattice } from "./lattice.ts";
import { Patches } from "./patches.ts";
import type { PottsSettings } from "./schema.ts";
import { Kernel } from "./sweep/kernel.ts";
import type { EnergyTerm } from "./term.ts";
import { Walls } from "./walls.ts";

/** The lattice and its energy, as terms and other systems see them. */
export class Potts {
  readonly model: Model;
  /** The states of the types with a potts body. */
  readonly states: readonly CellState[];
  readonly lattice: Lattice;
  readonly walls: Walls;
  /** Offsets to the sites that can copy into one, and to those that have a bond with it. */
  readonly copyNeighbours: Int32Array;
  readonly contactNeighbours: Int32Array;
  readonly kernel: Kernel;
  /** Absent if the domain has no grid. */
  readonly patches?: Patches;
  readonly coefficients: Coefficients;
  readonly forces: BodyForces = new BodyForces(this);
  /** The number of sites that a cell's size stands for. In a slab they make up its cross-section. */
  readonly targetSites: Tree;
  /** The time that one Monte Carlo step stands for. */
  readonly stepLength: number;
  readonly terms: EnergyTerm[] = [];

  private readonly tallies: Columns[] = [];
  private readonly stepCount: Float64Array;

  constructor(
    readonly cells: Cells,
    readonly settings: PottsSettings,
  ) {
    const { model, domain } = cells;
    const { state } = model.world;
    this.model = model;
    this.states = cells.states.filter(({ type }) => type.bodyName === "potts");
    this.lattice = new Lattice(model.world, planSites(model, settings));
    this.walls = new Walls(model, this.lattice, settings.walls);
    [this.copyNeighbours, this.contactNeighbours] = (["copy", "contact"] as const).map((kind) =>
      this.lattice.offsets(countNeighbours(model, domain.dimensions, settings.neighbours?.[kind])),
    );
    this.kernel = new Kernel(this);
    this.patches = domain.grid && new Patches(this.lattice, domain.grid);
    this.coefficients = new Coefficients(cells);
    const { volume, radius } = model.need(CHANGING);
    const crossSection = multiply(number(Math.PI), raise(read(radius), number(2)));
    const size = domain.volumeAxes > domain.dimensions ? crossSection : read(volume);
    this.targetSites = divide(size, number(this.lattice.siteSize));
    this.stepLength = settings.step
      ? model.constant(settings.step, TIME, { must: "positive" })
      : model.world.clock.tickLength;
    this.stepCount = state.keep("potts/steps", new Float64Array(1));
  }

  /** Monte Carlo steps done. */
  get steps(): number {
    return this.stepCount[0];
  }

  /** The entities of the cells on the lattice, in ascending order. */
  all(): Int32Array {
    return this.cells.entities.select(PottsCell);
  }

  sumOverCells(value: (entity: number) => number): number {
    return this.all().reduce((sum, entity) => sum + value(entity), 0);
  }

  /** While the model is built. The names of a term's state start with "potts", so that `cooled` puts it back. */
  addTerm(term: EnergyTerm): void {
    this.terms.push(term);
  }

  /** Columns of sums over a cell's sites, which a term keeps up. A new daughter starts them at 0. */
  addTally<Shape extends ComponentShape>(component: Component<Shape>): Columns<Shape> {
    const columns = this.cells.entities.columns(component);
    this.tallies.push(columns);
    return columns;
  }

  /** Makes a copy of a cell into one that has no sites yet. */
  clearTallies(entity: number): void {
    const { sites, first, sumX, sumY, sumZ } = this.lattice.cells;
    for (const tally of [{ sites, first, sumX, sumY, sumZ }, ...this.tallies])
      for (const column of Object.values(tally)) column[entity] = 0;
  }

  /** The one way in which a site changes hands. `source` is the neighbour that is copied, if there is one. */
  give(site: number, gainer: number, source: number = site): void {
    this.kernel.exports.give(site, source, gainer, this.lattice.owners[site]);
    this.lattice.version++;
  }

  /** Brings the energy up to date with the cells' states, their variables and the fields. */
  prepare(): void {
    this.coefficients.refresh(this.all());
    for (const term of this.terms) {
      term.prepare?.();
      if (term.kernelInputs) this.kernel.set(term.kernelInputs());
    }
    this.kernel.exports.repriceAll(this.cells.entities.extent);
  }

  endStep(): void {
    this.stepCount[0]++;
    this.lattice.version++;
    for (const term of this.terms) term.afterStep?.();
  }
}

export const POTTS = defineService<Potts>("potts");

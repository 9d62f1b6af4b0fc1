import { perAxis, type Triple } from "../../src/numerics/grid.ts";
import { MEDIUM } from "./lattice.ts";
import type { Potts } from "./potts.ts";
import type { OfCopy } from "./term.ts";

/** A force on each cell as a whole: a copy that shifts a centroid by dX sites changes the energy by -force . dX. */
export class CentroidForce {
  /** By axis and entity. */
  components: Triple<Float64Array>;
  readonly change: OfCopy<number>;

  constructor(private readonly potts: Potts) {
    const { lattice } = potts;
    const { cells, dimensions } = lattice;
    this.components = perAxis(() => potts.model.world.heap.float64(0));

    /** A cell of a sites at X that gains (+1) or loses (-1) a site at x moves by sign (x - X) / (a + sign). */
    const work = (entity: number, sign: number, site: number, source: number): number => {
      const sites = cells.sites[entity];
      if (entity === MEDIUM || sites + sign === 0) return 0;
      const force = this.components;
      let sum = force[0][entity] * (sites * lattice.coordinateBeside(0, site, source) - cells.sumX[entity]);
      sum += force[1][entity] * (sites * lattice.coordinateBeside(1, site, source) - cells.sumY[entity]);
      if (dimensions === 3)
        sum += force[2][entity] * (sites * lattice.coordinateBeside(2, site, source) - cells.sumZ[entity]);
      return (sign * sum) / (sites * (sites + sign));
    };
    this.change = (site, source, gainer, loser) =>
      -work(gainer, 1, site, source) - work(loser, -1, site, site);
  }

  clear(): void {
    const { capacity } = this.potts.cells.entities;
    if (this.components[0].length < capacity)
      this.components = perAxis((axis) =>
        this.potts.model.world.heap.resize(this.components[axis], capacity),
      );
    for (const component of this.components) component.fill(0);
  }

  /** -force . X, summed over the cells and counted afresh. */
  potential(): number {
    const { lattice } = this.potts;
    return this.potts.sumOverCells((entity) => {
      const sites = lattice.sitesOf(entity);
      const along = (site: number): number =>
        this.components.reduce(
          (sum, force, axis) => sum + force[entity] * lattice.coordinates[axis][site],
          0,
        );
      return -sites.reduce((sum, site) => sum + along(site) / sites.length, 0);
    });
  }
}

/** Adds to the force on each cell, by axis and entity, as energy per site that its centroid moves. */
export type Push = (force: Triple<Float64Array>, entities: Int32Array) => void;

/** The sum of the forces that the scenario and other systems put on the cells. */
export class BodyForces {
  private readonly pushes: Push[] = [];

  constructor(private readonly potts: Potts) {}

  /** While the model is built. `push` is called once a tick, and the force then holds for that tick. */
  add(push: Push): void {
    const { potts, pushes } = this;
    pushes.push(push);
    if (pushes.length > 1) return;
    const force = new CentroidForce(potts);
    potts.addTerm({
      prepare() {
        force.clear();
        for (const each of pushes) each(force.components, potts.all());
      },
      change: force.change,
      kernelInputs() {
        const [forceX, forceY, forceZ] = force.components;
        return { forceX, forceY, forceZ };
      },
      total: () => force.potential(),
    });
  }
}

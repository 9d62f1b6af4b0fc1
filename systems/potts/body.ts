import { PottsCell } from "../../components/potts.ts";
import { multiply } from "../../src/expr/operations.ts";
import { number, read, type Tree } from "../../src/expr/tree.ts";
import type { GridValue } from "../../src/model/domain.ts";
import { AXES, type Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";
import { ballRadiusTree } from "../cells/ball.ts";
import type { Body, Footprint, Split } from "../cells/body.ts";
import { cleave } from "./cleavage.ts";
import { MEDIUM } from "./lattice.ts";
import type { Potts } from "./potts.ts";
import { planSeed } from "./seeding.ts";
import { SHAPE_NAMES } from "./shape/names.ts";

const LAPS = ["lapsX", "lapsY", "lapsZ"] as const;

/** A cell that is a set of lattice sites. */
export class PottsBody implements Body {
  readonly name = "potts";
  readonly component: Body["component"] = PottsCell;
  readonly takesRoom = true;
  readonly actualVolume: Tree;
  readonly insteadOfMotion =
    'under "energy", write "persistence" or "act" for crawling, "chemotaxis" for a gradient or "force" for a drift';

  constructor(private readonly potts: Potts) {
    const { lattice, cells, model } = potts;
    const size = multiply(read(model.need(SHAPE_NAMES).sites), number(lattice.siteSize));
    // In a slab the sites are the cross-section of a ball.
    const ball = multiply(multiply(number(4 / 3), size), ballRadiusTree(size, 2));
    this.actualVolume = cells.domain.volumeAxes > lattice.dimensions ? ball : size;
  }

  get version(): number {
    return this.potts.lattice.version;
  }

  get lattice(): Grid {
    return this.potts.lattice.grid;
  }

  /** A cell fits if its centre and at least half of its shape are free. */
  place(entity: number): boolean {
    const { wanted, free } = planSeed(this.potts, entity);
    return 2 * free.size >= wanted && this.placeOn(entity, [...free.values()]);
  }

  placeOn(entity: number, points: readonly Triple[]): boolean {
    const { potts } = this;
    const { lattice } = potts;
    const sites = points.flatMap((point) => lattice.siteAt(point) ?? []);
    if (sites.length < points.length || sites.some((site) => lattice.owners[site] !== MEDIUM)) return false;
    for (const [k, site] of sites.entries()) {
      for (const [axis, coordinates] of lattice.coordinates.entries()) coordinates[site] = points[k][axis];
      potts.give(site, entity);
    }
    followCentroids(potts, [entity]);
    return true;
  }

  /** On a lattice of the same spacing a cell keeps those of its sites that are there and free. */
  placeLike(entity: number, from: Body, old: number, scale: number): boolean {
    const { potts } = this;
    const { lattice } = potts;
    if (!(from instanceof PottsBody)) return false;
    const source = from.potts.lattice;
    if (Math.abs((scale * source.spacing) / lattice.spacing - 1) > 1e-9) return false;

    const shift = perAxis((axis) => {
      const gap = Math.round(
        (scale * source.grid.origin[axis] - lattice.grid.origin[axis]) / lattice.spacing,
      );
      return gap - source.cells[LAPS[axis]][old] * source.grid.shape[axis];
    });
    for (const oldSite of source.sitesOf(old)) {
      const point = perAxis((axis) => source.coordinates[axis][oldSite] + shift[axis]);
      const site = lattice.siteAt(point);
      if (site === undefined || lattice.owners[site] !== MEDIUM) continue;
      for (const [axis, coordinates] of lattice.coordinates.entries()) coordinates[site] = point[axis];
      potts.give(site, entity);
    }
    if (lattice.cells.sites[entity] === 0) return false;
    followCentroids(potts, [entity]);
    return true;
  }

  isClear(entity: number): boolean {
    return !planSeed(this.potts, entity).meetsCell;
  }

  canDivide(entity: number): boolean {
    return this.potts.lattice.cells.sites[entity] > 1;
  }

  divide(mother: number, daughter: number, split: Split): void {
    cleave(this.potts, mother, daughter, split);
    followCentroids(this.potts, [mother, daughter]);
  }

  remove(entity: number): void {
    this.potts.lattice.forEachSiteOf(entity, (site) => this.potts.give(site, MEDIUM));
  }

  cover(entity: number, footprint: Footprint): void {
    this.potts.patches?.cover(entity, footprint);
  }

  /** A cell that is being placed has no sites yet, and reads the value at its centre. */
  sample(entity: number, value: GridValue): number {
    const { patches, lattice, cells } = this.potts;
    if (patches && lattice.cells.sites[entity] > 0) return patches.mean(entity, value);
    return value.at(cells.position.x[entity], cells.position.y[entity], cells.position.z[entity]);
  }
}

/** Puts each cell's position at its centroid, within the box, and shifts its departure with it across a seam. */
export function followCentroids({ lattice, cells }: Potts, entities: ArrayLike<number>): void {
  const { origin, size, shape } = lattice.grid;
  for (let axis = 0; axis < lattice.dimensions; axis++) {
    const [position, departure] = [cells.position[AXES[axis]], cells.departure[AXES[axis]]];
    const laps = lattice.cells[LAPS[axis]];
    for (let k = 0; k < entities.length; k++) {
      const entity = entities[k];
      const centre = lattice.centroid(axis, entity) + 0.5;
      const lap = Math.floor(centre / shape[axis]);
      position[entity] = origin[axis] + (centre - lap * shape[axis]) * lattice.spacing;
      departure[entity] -= (lap - laps[entity]) * size[axis];
      laps[entity] = lap;
    }
  }
}

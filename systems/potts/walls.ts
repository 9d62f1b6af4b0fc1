import { PottsWall } from "../../components/potts.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { buildRegion } from "../../src/model/shape.ts";
import { AXES } from "../../src/numerics/grid.ts";
import { CELLS } from "../cells/cells.ts";
import { type Lattice, MEDIUM } from "./lattice.ts";
import { SIDES, type WallSettings } from "./schema.ts";

export interface Wall {
  readonly name: string;
  readonly entity: number;
  readonly settings: WallSettings;
}

/** Bits for what a site lies beyond: one for each of `SIDES`, and this for the domain's shape. */
const BEYOND_SHAPE = 1 << SIDES.length;

/** The owners of the sites that never change. */
export class Walls {
  /** Has what lies beyond the closed edges and the domain's shape, where no named wall does. It counts as medium. */
  readonly edge: number;
  readonly named: readonly Wall[];
  /** Walls are made before any cell, so cells are the owners above this. */
  readonly last: number;

  constructor(
    private readonly model: Model,
    private readonly lattice: Lattice,
    settings: Readonly<Record<string, WallSettings>> = {},
  ) {
    const { entities } = model.world;
    this.edge = entities.spawn(PottsWall);
    this.named = Object.entries(settings).map(([name, own]) => ({
      name,
      entity: entities.spawn(PottsWall),
      settings: own,
    }));
    this.last = this.named.at(-1)?.entity ?? this.edge;
    const beyond = this.findOutside();
    for (let site = 1; site < beyond.length; site++) if (beyond[site]) lattice.owners[site] = this.edge;
    for (const wall of this.named) this.paint(wall, beyond);
  }

  has(owner: number): boolean {
    return owner !== MEDIUM && owner <= this.last;
  }

  private findOutside(): Uint8Array {
    const { lattice } = this;
    const { grid, coordinates } = lattice;
    const region = this.model.domain?.region;
    const beyond = new Uint8Array(lattice.owners.length);
    for (let site = 1; site < beyond.length; site++) {
      for (let axis = 0; axis < grid.dimensions; axis++) {
        if (grid.periodic[axis]) continue;
        if (coordinates[axis][site] < 0) beyond[site] |= 1 << (2 * axis);
        if (coordinates[axis][site] >= grid.shape[axis]) beyond[site] |= 2 << (2 * axis);
      }
      if (
        region &&
        !region.contains(lattice.centre(0, site), lattice.centre(1, site), lattice.centre(2, site))
      )
        beyond[site] |= BEYOND_SHAPE;
    }
    return beyond;
  }

  private paint({ name, entity, settings }: Wall, beyond: Uint8Array): void {
    const { lattice } = this;
    const { grid } = lattice;
    if (name === "medium" || this.model.find(CELLS)?.groups.has(name))
      fail(settings, `the name "${name}" is taken in the contact table: give the wall another`, "key");
    if (!settings.sides && !settings.region)
      fail(settings, 'say where the wall is: give "sides" or "region"', "key");
    const sides = this.sideBits(settings);
    const region =
      settings.region && buildRegion(this.model, this.model.needDomain(settings), settings.region);
    // A site beyond a side goes by the nearest one in the box.
    const inBox = (axis: number, site: number): number =>
      grid.centres[axis][grid.fold(axis, lattice.coordinates[axis][site])];
    let painted = 0;
    for (let site = 1; site < beyond.length; site++) {
      if (settings.sides && !(beyond[site] & sides)) continue;
      if (region && !region.contains(inBox(0, site), inBox(1, site), inBox(2, site))) continue;
      lattice.owners[site] = entity;
      painted++;
    }
    if (painted === 0) fail(settings, "no site of the lattice lies in this wall", "key");
  }

  private sideBits({ sides = [] }: WallSettings): number {
    const { grid } = this.lattice;
    return sides.reduce((bits, side, k) => {
      if (side === "all") return bits | (2 * BEYOND_SHAPE - 1);
      if (side === "shape")
        return this.model.domain?.region ? bits | BEYOND_SHAPE : fail([sides, k], "the domain has no shape");
      const axis = SIDES.indexOf(side) >> 1;
      if (axis >= grid.dimensions) fail([sides, k], `the domain has no ${AXES[axis]} axis`);
      if (grid.periodic[axis]) fail([sides, k], `the ${AXES[axis]} axis is periodic, so it has no sides`);
      return bits | (1 << SIDES.indexOf(side));
    }, 0);
  }
}

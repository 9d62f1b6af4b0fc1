import type { StateRegistry } from "../../src/core/state.ts";
import { add } from "../../src/expr/operations.ts";
import { number, type Tree } from "../../src/expr/tree.ts";
import { byPosition } from "../../src/model/axes.ts";
import { fail, type Place } from "../../src/model/settings.ts";
import { type Piece, WALLS } from "../../src/model/walls.ts";
import { type Face, outwardSign } from "../../src/numerics/diffusion/faces.ts";
import type { Triple } from "../../src/numerics/grid.ts";
import type { GridField } from "./grid-field.ts";
import type { Condition } from "./schema.ts";

/** A wall, or a piece of one, that is not closed. All fields cut a wall into the same pieces. */
export interface Opening {
  readonly name: string;
  /** Empty where there are only reactions. */
  readonly condition: Condition;
  /** What reactions on the wall add to the flux. */
  production: Tree;
  /** Whether the value on the wall is taken to be that of the voxel. */
  readonly readsVoxel: boolean;
  readonly faces: readonly Face[];
  /** The field's value on each face, as last worked out. */
  readonly values: Float64Array;
}

type Slot = readonly [opening: Opening, index: number];

/** Where a field meets walls that are not closed, and its values there. */
export class Boundary {
  readonly openings: Opening[] = [];
  /** For each voxel, a bit for each side that is open. */
  private readonly openSides: Uint8Array;
  /** By 6 voxel + side: the parts of that face that are open. */
  private readonly slots = new Map<number, Slot[]>();

  constructor(
    private readonly field: GridField,
    private readonly state: StateRegistry,
  ) {
    const { domain, grid, settings } = field;
    const patches = domain.walls.patches.map(({ name }) => name);
    const conditions = byPosition(domain.meanings, settings.boundary ?? {}, ["edge", "all", ...patches]);
    for (const condition of Object.values(conditions)) {
      if (Object.keys(condition).length !== 1) fail(condition, 'give either a "value" or a "flux"');
    }
    this.openSides = new Uint8Array(grid.voxels);

    // A patch's own condition comes before its wall's, and that before "all".
    for (const name of [...patches, ...WALLS]) {
      const condition = conditions[name] ?? (patches.includes(name) ? undefined : conditions.all);
      if (!condition) continue;
      const pieces = domain.walls.piecesNamed(name, field);
      if (typeof pieces !== "string") for (const piece of pieces) this.open(piece, condition);
      else if (conditions[name]) fail(condition, pieces, "key");
    }
    // A closed wall that moves sweeps the field along, so the field has a value of its own there.
    for (const name of WALLS.filter((wall) => domain.moving?.moves(wall) && !settings.advection)) {
      for (const piece of domain.walls.piecesOf(name, field)) this.open(piece, {});
    }
    if (conditions.all && this.openings.length === 0)
      fail(conditions.all, "every axis is periodic, so the field meets no wall", "key");
  }

  /** Adds the flux of reactions on a wall or a patch. It comes before the field's equation is built. */
  addProduction(wall: string, flux: Tree, place: Place): void {
    const { field } = this;
    const pieces = field.domain.walls.piecesNamed(wall, field);
    if (typeof pieces === "string") fail(place, `${field.name} cannot react on ${wall}: ${pieces}`);
    for (const piece of pieces) {
      const opening = this.open(piece, {});
      if (opening.condition.value)
        fail(
          place,
          `${field.name} is held at a value on ${piece.name}, so a reaction there cannot change it`,
        );
      opening.production = add(opening.production, flux);
    }
  }

  /** Gives each face the value of its voxel, until the conditions have been evaluated. */
  copyInnerValues(inner: Float64Array): void {
    for (const { faces, values } of this.openings) values.set(faces.map(({ voxel }) => inner[voxel]));
  }

  /** The value on a face of a piece of wall. Where that is closed, it is the voxel's. */
  valueOn({ voxel, side }: Face, piece: string): number {
    const slots = this.openSides[voxel] & (1 << side) ? this.slots.get(6 * voxel + side) : undefined;
    for (const [{ name, values }, index] of slots ?? []) if (name === piece) return values[index];
    return this.field.values[voxel];
  }

  /** Carries a value that was interpolated between voxel centres on towards the walls' own values. */
  extend(inner: number, x: number, y: number, z: number): number {
    if (this.openings.length === 0) return inner;
    const { grid, mask } = this.field;
    const holder = grid.voxelAt(x, y, z);
    const voxel = mask ? mask.nearest[holder] : holder;
    if (this.openSides[voxel] === 0) return inner;
    const centre = grid.centreOf(voxel);
    const offset = [x, y, z].map((coordinate, axis) => {
      const gap = axis < grid.dimensions ? coordinate - centre[axis] : 0;
      return grid.periodic[axis] ? gap - grid.size[axis] * Math.round(gap / grid.size[axis]) : gap;
    }) as unknown as Triple;
    // Weighting by odds is linear towards one wall, and near a corner lets each wall hold right up to the other.
    let [sum, total] = [inner, 1];
    for (let side = 0; side < 2 * grid.dimensions; side++) {
      const slot = this.slots.get(6 * voxel + side)?.[0];
      const share = slot ? (outwardSign(side) * offset[side >> 1]) / slot[0].faces[slot[1]].depth : 0;
      if (share <= 0) continue;
      const odds = share / Math.max(1 - share, 1e-18);
      sum += odds * this.alongWall(voxel, side, offset);
      total += odds;
    }
    return sum / total;
  }

  /** Interpolates between a face and those beside it. */
  private alongWall(voxel: number, side: number, offset: Triple): number {
    const { grid } = this.field;
    let [sum, total] = [0, 0];
    for (let corner = 0; corner < 4; corner++) {
      let [neighbour, weight] = [voxel, 1];
      for (let k = 0; k < 2; k++) {
        const axis = ((side >> 1) + 1 + k) % 3;
        const towards = 2 * axis + Number(offset[axis] > 0);
        const share =
          Math.min(Math.abs(offset[axis]), grid.widthOf(axis, voxel) / 2) / grid.spanOf(voxel, towards);
        const index = grid.indexAlong(axis, voxel);
        const isAcross = (corner >> k) & 1;
        const beside = grid.fold(axis, index + Math.sign(offset[axis])) - index;
        const own = beside === 0 ? 1 : 1 - share;
        weight *= isAcross ? 1 - own : own;
        if (isAcross) neighbour += beside * grid.stride[axis];
      }
      const value = this.meanOn(neighbour, side);
      if (value === undefined) continue;
      sum += weight * value;
      total += weight;
    }
    return sum / total;
  }

  /** The mean over a face, if any of it is open. */
  private meanOn(voxel: number, side: number): number | undefined {
    const slots = this.slots.get(6 * voxel + side);
    if (!slots) return undefined;
    const whole = this.field.grid.areaOf(voxel, side);
    let [sum, closed] = [0, 1];
    for (const [{ faces, values }, index] of slots) {
      const share = faces[index].area / whole;
      sum += share * values[index];
      closed -= share;
    }
    return sum + closed * this.field.values[voxel];
  }

  /** A piece that is open already keeps its condition. */
  private open({ name, faces, patch }: Piece, condition: Condition): Opening {
    const known = this.openings.find((opening) => opening.name === name);
    if (known) return known;

    const values = this.state.keep(`fields/${this.field.name}/${name}`, new Float64Array(faces.length));
    const readsVoxel = patch?.settings.values === "voxel" || !this.field.settings.diffusion;
    const opening = { name, condition, production: number(0), readsVoxel, faces, values };
    this.openings.push(opening);
    for (const [index, { voxel, side }] of faces.entries()) {
      this.openSides[voxel] |= 1 << side;
      this.slots.set(6 * voxel + side, [...(this.slots.get(6 * voxel + side) ?? []), [opening, index]]);
    }
    return opening;
  }
}

import type { StateRegistry } from "../../src/core/state.ts";
import { fail } from "../../src/model/settings.ts";
import { edgeFaces, type Face, outwardSign, SIDES, sideFaces } from "../../src/numerics/diffusion/faces.ts";
import type { Region } from "../../src/numerics/geometry.ts";
import { AXES, type Grid, radialAxis, type Triple } from "../../src/numerics/grid.ts";
import type { Mask } from "../../src/numerics/mask.ts";
import type { Condition, FieldSettings } from "./schema.ts";

/** A side of the box, or the edge of the mask, that is not closed. */
export interface Opening {
  readonly name: string;
  readonly condition: Condition;
  readonly faces: readonly Face[];
  /** The field's value on each face, as last worked out. */
  readonly values: Float64Array;
}

/** Where a field meets walls that are not closed, and its values there. */
export class Boundary {
  readonly openings: Opening[] = [];
  /** For each voxel, a bit for each side that is open. */
  private readonly openSides: Uint8Array;
  /** By 6 voxel + side. */
  private readonly places = new Map<number, [opening: Opening, index: number]>();

  constructor(
    private readonly grid: Grid,
    private readonly mask: Mask | undefined,
    region: Region | undefined,
    settings: NonNullable<FieldSettings["boundary"]>,
  ) {
    for (const condition of Object.values(settings)) {
      if (Object.keys(condition).length !== 1) fail(condition, 'give either a "value" or a "flux"');
    }
    this.openSides = new Uint8Array(grid.voxels);
    for (const [side, name] of [...SIDES, "edge" as const].entries()) {
      const condition = settings[name] ?? settings.all;
      if (!condition) continue;
      const faces = name === "edge" ? facesOfEdge(mask, region) : facesOfSide(grid, side, mask);
      if (typeof faces !== "string")
        this.open({ name, condition, faces, values: new Float64Array(faces.length) });
      else if (settings[name]) fail(condition, faces, "key");
    }
    if (settings.all && this.openings.length === 0)
      fail(settings.all, "every axis is periodic, so the field meets no wall", "key");
  }

  register(state: StateRegistry, prefix: string): void {
    for (const { name, values } of this.openings) state.keep(`${prefix}/${name}`, values);
  }

  /** Gives each face the value of its voxel, until the conditions have been evaluated. */
  copyInnerValues(inner: Float64Array): void {
    for (const { faces, values } of this.openings) values.set(faces.map(({ voxel }) => inner[voxel]));
  }

  /** The value on one side of a voxel, if that is open. */
  valueOn(voxel: number, side: number): number | undefined {
    const place = this.openSides[voxel] & (1 << side) ? this.places.get(6 * voxel + side) : undefined;
    return place?.[0].values[place[1]];
  }

  /** Carries a value that was interpolated between voxel centres on towards the walls' own values. */
  extend(inner: number, x: number, y: number, z: number): number {
    const { grid, mask } = this;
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
      const place = this.places.get(6 * voxel + side);
      const share = place ? (outwardSign(side) * offset[side >> 1]) / place[0].faces[place[1]].depth : 0;
      if (share <= 0) continue;
      const odds = share / Math.max(1 - share, 1e-18);
      sum += odds * this.alongWall(voxel, side, offset);
      total += odds;
    }
    return sum / total;
  }

  /** Interpolates between a face and those beside it. */
  private alongWall(voxel: number, side: number, offset: Triple): number {
    const { grid } = this;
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
      const value = this.valueOn(neighbour, side);
      if (value === undefined) continue;
      sum += weight * value;
      total += weight;
    }
    return sum / total;
  }

  private open(opening: Opening): void {
    this.openings.push(opening);
    for (const [index, { voxel, side }] of opening.faces.entries()) {
      this.openSides[voxel] |= 1 << side;
      this.places.set(6 * voxel + side, [opening, index]);
    }
  }
}

/** The faces, or why there are none. */
function facesOfSide(grid: Grid, side: number, mask?: Mask): Face[] | string {
  const axis = side >> 1;
  if (axis >= grid.dimensions) return `the domain has no ${AXES[axis]} axis`;
  if (grid.periodic[axis]) return `the ${AXES[axis]} axis is periodic, so it has no walls`;
  if (side === 2 * radialAxis(grid) && grid.origin[axis] === 0)
    return "the radius is 0 here, so this side is no wall";
  const faces = sideFaces(grid, side, mask);
  return faces.length > 0
    ? faces
    : 'the field does not reach this side of the box; its own edge is called "edge"';
}

function facesOfEdge(mask?: Mask, region?: Region): Face[] | string {
  const faces = mask && region ? edgeFaces(mask, region) : [];
  return faces.length > 0 ? faces : 'the field fills the box, so it has no edge: name a side, or "all"';
}

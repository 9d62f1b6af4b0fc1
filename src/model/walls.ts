import * as z from "zod";
import { unknownName } from "../core/errors.ts";
import { edgeFaces, type Face, SIDES, sideFaces } from "../numerics/diffusion/faces.ts";
import { partOf, restOf, SLIVER } from "../numerics/diffusion/patches.ts";
import type { Region } from "../numerics/geometry.ts";
import { AXES, type Grid, radialAxis } from "../numerics/grid.ts";
import type { Mask } from "../numerics/mask.ts";
import type { Domain } from "./domain.ts";
import type { Model } from "./model.ts";
import { about, fail, identifier, type Place } from "./settings.ts";
import { buildRegion, shapeSchema } from "./shape.ts";

/** The sides of the box, and the edge of a shape within it. */
export const WALLS = [...SIDES, "edge"] as const;
export type WallName = (typeof WALLS)[number];

const patchSchema = z.strictObject({
  about,
  wall: identifier.describe("The wall that it is part of: xmin to zmax, or edge"),
  where: shapeSchema.optional().describe("The shape that cuts it out. Default: the whole wall"),
  values: z
    .enum(["wall", "voxel"])
    .optional()
    .describe("Whether fluxes there read fields on the wall itself (the default), or in the voxel beside it"),
});

export const patchesSchema = z
  .record(identifier, patchSchema)
  .describe("Named parts of walls, which have conditions and reactions of their own");

export interface Patch {
  readonly name: string;
  readonly wall: WallName;
  readonly region?: Region;
  readonly settings: z.output<typeof patchSchema>;
}

/** A patch, or what the patches leave of a wall. */
export interface Piece {
  readonly name: string;
  readonly wall: WallName;
  readonly patch?: Patch;
  readonly faces: readonly Face[];
}

/** Where something exists, if not in the whole box. */
export interface Extent {
  readonly mask?: Mask;
  readonly region?: Region;
}

/** The walls of a domain, and the patches on them. */
export class Walls {
  readonly patches: readonly Patch[];

  constructor(
    model: Model,
    private readonly domain: Domain,
    written: z.output<typeof patchesSchema> = {},
  ) {
    this.patches = Object.entries(written).map(([name, settings]) => {
      if (name === "all" || this.wallNamed(name)) fail(settings, `"${name}" already names a wall`, "key");
      domain.needGrid(settings);
      const wall =
        this.wallNamed(settings.wall) ??
        fail([settings, "wall"], unknownName("wall", settings.wall, this.wallNames));
      return { name, wall, region: settings.where && buildRegion(model, domain, settings.where), settings };
    });

    // The edge may be that of a field's own region, so it waits for a field.
    for (const { name, wall, settings } of this.patches) {
      const pieces = wall === "edge" ? [] : this.piecesNamed(name, domain);
      if (typeof pieces === "string") fail(settings, pieces, "key");
    }
  }

  /** The name by position of a wall, or that of a patch. */
  nameOf(written: string, refuse: (reason: string) => never): string {
    const patches = this.patches.map(({ name }) => name);
    if (patches.includes(written)) return written;
    return this.wallNamed(written) ?? refuse(unknownName("wall", written, [...this.wallNames, ...patches]));
  }

  /** A patch, or all the pieces of a wall; or why there are none. */
  piecesNamed(name: string, extent: Extent): Piece[] | string {
    const patch = this.patches.find((each) => each.name === name);
    const wall = patch?.wall ?? (name as WallName);
    const { grid, edge } = this.domain;
    const faces = edge ? rimOf(edge.grid, wall) : facesOf(grid as Grid, wall, extent);
    if (typeof faces === "string") return faces;

    const pieces = this.divide(wall, faces).filter((piece) => piece.faces.length > 0);
    const own = patch ? pieces.filter((piece) => piece.patch === patch) : pieces;
    return own.length > 0 ? own : `the shape of ${name} holds no part of the wall ${wall}`;
  }

  /** The same, with an empty list where there are none. */
  piecesOf(name: string, extent: Extent): Piece[] {
    const pieces = this.piecesNamed(name, extent);
    return typeof pieces === "string" ? [] : pieces;
  }

  private divide(wall: WallName, faces: readonly Face[]): Piece[] {
    const grid = this.domain.grid as Grid;
    const patches = this.patches.filter((patch) => patch.wall === wall);
    const parts = patches.map(({ region }) =>
      faces.map((face) => (region ? partOf(grid, face, region) : face)),
    );

    const rest = faces.flatMap((face, k) => {
      const covering = parts.flatMap((ofPatch) => ofPatch[k] ?? []);
      if (covering.reduce((sum, { area }) => sum + area, 0) > (1 + SLIVER) * face.area)
        refuseOverlap(patches.filter((_, index) => parts[index][k]));
      return restOf(face, covering) ?? [];
    });
    const named = patches.map((patch, index) => ({
      name: patch.name,
      wall,
      patch,
      faces: parts[index].flatMap((part) => part ?? []),
    }));
    return [{ name: wall, wall, faces: rest }, ...named];
  }

  private get wallNames(): string[] {
    const { meanings, dimensions } = this.domain;
    return [...meanings.slice(0, dimensions).flatMap(({ name }) => [`${name}min`, `${name}max`]), "edge"];
  }

  private wallNamed(written: string): WallName | undefined {
    const [, name, end] = /^(.+)(min|max)$/.exec(written) ?? [];
    const axis = this.domain.axisNamed(name);
    return WALLS.find((wall) => wall === (axis < 0 ? written : `${AXES[axis]}${end}`));
  }
}

function refuseOverlap([first, second]: readonly Patch[]): never {
  const place: Place = second.settings;
  return fail(place, `this overlaps the patch ${first.name}`, "key");
}

/** The same as `facesOf`, for the disc that a moving edge stretches. */
function rimOf(disc: Grid, wall: WallName): Face[] | string {
  return wall === "edge"
    ? sideFaces(disc, SIDES.indexOf("ymax"))
    : 'the only wall of this domain is its "edge"';
}

/** The faces, or why there are none. */
function facesOf(grid: Grid, wall: WallName, { mask, region }: Extent): Face[] | string {
  if (wall === "edge") {
    const faces = mask && region ? edgeFaces(mask, region) : [];
    return faces.length > 0 ? faces : 'the field fills the box, so it has no edge: name a side, or "all"';
  }

  const side = SIDES.indexOf(wall);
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

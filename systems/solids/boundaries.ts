import { pointText } from "../../src/core/errors.ts";
import { LENGTH } from "../../src/expr/dimension.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { buildRegion } from "../../src/model/shape.ts";
import { SIDE_PLACES, SIDE_POINTS, SIDE_WEIGHTS } from "../../src/numerics/solid/element.ts";
import { spanOf } from "../../src/numerics/solid/loads.ts";
import type { Facet, Mesh } from "../../src/numerics/solid/mesh.ts";
import { extentOf, findLoosePart } from "../../src/numerics/solid/supports.ts";
import { type BoundarySettings, SIDE_NAMES, type SolidSettings } from "./schema.ts";
import type { SolidBoundary, SurfacePoint } from "./solid.ts";

export interface Boundary extends SolidBoundary {
  /** By axis, the nodes whose displacement it prescribes. A node that two boundaries hold belongs to the later. */
  readonly holds: readonly [number[], number[]];
}

export function isFree(displacement: Expression): boolean {
  return displacement.text === "free";
}

/** The boundaries of a body, and all the unknowns that are held. Refuses a body that they leave loose. */
export function readBoundaries(
  model: Model,
  domain: Domain,
  mesh: Mesh,
  solid: SolidSettings,
): { boundaries: Boundary[]; held: number[] } {
  const owners = new Map<number, number[]>();
  const boundaries = Object.entries(solid.boundaries ?? {}).map(([name, settings]): Boundary => {
    const facets = settings.at ? [] : chooseFacets(model, domain, mesh, name, settings);
    const nodes = settings.at
      ? [chooseNode(model, mesh, settings, settings.at)]
      : facets.flatMap(({ nodes }) => nodes);
    const holds: Boundary["holds"] = [[], []];
    for (const [axis, displacement] of settings.displacement?.entries() ?? []) {
      if (!isFree(displacement)) for (const node of nodes) owners.set(2 * node + axis, holds[axis]);
    }
    return { name, settings, holds, points: facets.flatMap((facet) => pointsOf(mesh, facet)) };
  });

  // What lies on the axis stays there.
  for (const [node, y] of mesh.y.entries())
    if (mesh.depth === "circle" && y === 0) owners.set(2 * node + 1, []);
  for (const [unknown, nodes] of owners) nodes.push(unknown >> 1);

  for (const { settings, holds } of boundaries) {
    if (settings.displacement?.some((each) => !isFree(each)) && holds.flat().length === 0)
      fail(
        settings.displacement,
        "this holds nothing, because later boundaries or the axis hold all its nodes",
      );
  }

  const loose = findLoosePart(mesh, new Set(owners.keys()));
  if (loose) {
    const [[left, right], [bottom, top]] = [mesh.x, mesh.y].map((along) => extentOf(loose.nodes, along));
    const what =
      mesh.parts.length > 1
        ? `the part from ${pointText(left, bottom)} to ${pointText(right, top)}`
        : "the body";
    const advice = `give a boundary a "displacement" that stops this${mesh.parts.length > 1 ? ', or keep one part with "near"' : ""}`;
    fail(
      solid.boundaries ?? solid,
      `${what} is unsupported and can bear no load: it is free to ${loose.motion}; ${advice}`,
      "key",
    );
  }
  return { boundaries, held: [...owners.keys()] };
}

function chooseFacets(
  model: Model,
  domain: Domain,
  mesh: Mesh,
  name: string,
  settings: BoundarySettings,
): Facet[] {
  const named = SIDE_NAMES.find((side) => side === name);
  if (!(settings.side ?? named ?? settings.where))
    fail(
      settings,
      `say where this is with "side", "where" or "at", or name it ${SIDE_NAMES.join(", ")}`,
      "key",
    );

  const surface = mesh.facets.filter(({ nodes }) => mesh.depth !== "circle" || mesh.y[nodes[1]] > 0);
  const sides = [settings.side ?? named ?? "all"].flat();
  const absent = sides.find((side) => side !== "all" && !surface.some((facet) => facet.side === side));
  if (absent) {
    const present = [...new Set(surface.map(({ side }) => side))].sort().join(", ");
    fail([settings, "side"], `the body has no surface on the side ${absent}; its sides are ${present}`);
  }

  const onSides = surface.filter(({ side }) => sides.includes("all") || sides.includes(side));
  if (!settings.where) return onSides;
  const region = buildRegion(model, domain, settings.where);
  const facets = onSides.filter(({ nodes }) => region.contains(mesh.x[nodes[1]], mesh.y[nodes[1]], 0));
  if (facets.length === 0) fail(settings.where, "no piece of the surface has its middle in this shape");
  return facets;
}

function chooseNode(model: Model, mesh: Mesh, settings: BoundarySettings, at: Expression[]): number {
  const other = Object.keys(settings).find((key) => !["about", "at", "displacement"].includes(key));
  if (other) fail([settings, other], `a single point takes a "displacement" and no "${other}"`, "key");
  if (!settings.displacement) fail(settings, 'a single point needs a "displacement"', "key");

  const [x, y] = at.map((written) => model.constant(written, LENGTH));
  const squared = (dx: number, dy: number): number => dx * dx + dy * dy;
  const gap = (node: number): number => squared(mesh.x[node] - x, mesh.y[node] - y);
  const nearest = mesh.parts.flat().reduce((best, node) => (gap(node) < gap(best) ? node : best));
  if (mesh.facets.every((facet) => squared(...spanOf(mesh, facet)) < gap(nearest)))
    fail(
      at,
      `this is outside the body, whose nearest node is at ${pointText(mesh.x[nearest], mesh.y[nearest])}`,
    );
  return nearest;
}

function pointsOf(mesh: Mesh, facet: Facet): SurfacePoint[] {
  const [run, rise] = spanOf(mesh, facet);
  const length = Math.sqrt(run * run + rise * rise);
  const first = SIDE_POINTS * mesh.facets.indexOf(facet);
  return SIDE_PLACES.map((share, k) => {
    const [x, y] = [mesh.x[facet.nodes[0]] + share * run, mesh.y[facet.nodes[0]] + share * rise];
    const area = SIDE_WEIGHTS[k] * length * mesh.depthAt(y);
    return {
      x,
      y,
      normalX: rise / length,
      normalY: -run / length,
      area,
      element: facet.element,
      index: first + k,
    };
  });
}

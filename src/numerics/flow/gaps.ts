import { brief, pointText } from "../../core/errors.ts";
import type { Faces } from "./faces.ts";
import { FlowFailure } from "./failure.ts";
import { type Mesh, point } from "./mesh.ts";
import { connectedRegions } from "./regions.ts";

/** Fluid that is thinner than this share of a cell is taken for two walls that touch. */
const TOUCHING = 0.05;
/** Points along each side of a cell at which to look for hidden solid. */
const SAMPLES = 8;
/** The most cells by which a sharp tip may outrun the mesh. */
const TIP = 6;

/**
 * Fails if a passage is narrower than a cell. A wedge of fluid also narrows to nothing, but leads nowhere: a passage
 * is a run of unresolved cells that meets resolved fluid, or an open side, in two separate places. The shortest is
 * a throat: a single face between resolved cells. Walls that have `moved` can have made one only close to fluid.
 */
export function requireResolvedGaps(faces: Faces, moved: boolean): void {
  const thinnest = hangsOnContact(faces) ? 1e-4 : TOUCHING;
  const { mesh } = faces;
  const nx = mesh.x.cells;
  const fail = (cell: number): never => {
    throw tooFine("narrow-gap", "a gap", mesh, cell);
  };
  const resolved = resolvedCells(faces);
  const seen = new Uint8Array(mesh.cells);

  /** The places, as column and row, that fluid can pass to from a cell. */
  const exits = (cell: number, throatsOnly: boolean): [number, number][] =>
    [0, 1].flatMap((axis) => {
      const [along, across] = point(axis, cell % nx, Math.floor(cell / nx));
      return [0, 1].flatMap((end): [number, number][] => {
        const kind = faces.boundaryOf(axis, along + end, across)?.kind;
        if (kind === "wall" || kind === "symmetry") return [];
        const open = faces.aperture[faces.at(axis, along + end, across)];
        const passes =
          open > 0
            ? open > thinnest && (!throatsOnly || isThroat(faces, axis, along + end, across))
            : hidesFluid(faces, axis, along + end, across, thinnest);
        return passes ? [[...point(axis, along + 2 * end - 1, across)]] : [];
      });
    });

  for (let start = 0; start < mesh.cells; start++) {
    if (seen[start] || faces.cut.fraction[start] === 1) continue;
    if (moved && isDeepInSolid(faces, start)) continue;
    if (resolved[start]) {
      if (exits(start, true).some(([i, j]) => resolved[mesh.cell(0, i, j)])) fail(start);
      continue;
    }
    const run = [start];
    const mouths: [number, number][] = [];
    seen[start] = 1;
    for (const cell of run) {
      for (const [i, j] of exits(cell, false)) {
        const next = mesh.cell(0, i, j);
        if (next < 0 || resolved[next]) mouths.push([i, j]);
        else if (!seen[next]) {
          seen[next] = 1;
          run.push(next);
        }
      }
    }
    const apart = ([i, j]: [number, number]): boolean =>
      mouths.some(([k, l]) => Math.abs(i - k) > 1 || Math.abs(j - l) > 1);
    if (mouths.some(apart)) fail(run[run.length >> 1]);
  }
}

function isDeepInSolid({ mesh, cut }: Faces, cell: number): boolean {
  const [i, j] = [cell % mesh.x.cells, Math.floor(cell / mesh.x.cells)];
  return cut.level[mesh.node(0, i, j)] > 2 * (mesh.x.widths[i] + mesh.y.widths[j]);
}

/** Whether the sides would be cut off from each other if the thinnest gaps were taken for contacts. */
function hangsOnContact(faces: Faces): boolean {
  const thin = (cell: number): boolean => faces.cut.fraction[cell] < 2 * TOUCHING;
  const label = connectedRegions(faces, thin);
  return new Set(faces.ports.filter(({ cell }) => !thin(cell)).map(({ cell }) => label[cell])).size > 1;
}

/** 1 for each cell with a corner at which the fluid is at least a cell wide, along both axes. */
function resolvedCells(faces: Faces): Uint8Array {
  const { mesh } = faces;
  const resolved = new Uint8Array(mesh.cells);
  for (let j = 0; j <= mesh.y.cells; j++) {
    for (let i = 0; i <= mesh.x.cells; i++) {
      if (!isWide(faces, 0, i, j) || !isWide(faces, 1, j, i)) continue;
      for (let corner = 0; corner < 4; corner++) {
        const cell = mesh.cell(0, i - (corner & 1), j - (corner >> 1));
        if (cell >= 0) resolved[cell] = 1;
      }
    }
  }
  return resolved;
}

/** Whether a node lies in fluid that is at least a cell wide along the line of faces square to `axis`. */
function isWide({ mesh, cut }: Faces, axis: number, along: number, across: number): boolean {
  if (cut.level[mesh.node(axis, along, across)] >= 0) return false;
  const tangent = mesh.axes[1 - axis];
  let open = 0;
  for (let step = -1; step <= 0; step++) {
    const at = tangent.wrap(across + step);
    if (at >= 0) open += cut.openLength(axis, mesh.node(axis, along, at)) / tangent.widths[at];
  }
  return open > 0.999;
}

function isThroat(faces: Faces, axis: number, along: number, across: number): boolean {
  return !isWide(faces, axis, along, across) && !isWide(faces, axis, along, across + 1);
}

/** Whether fluid crosses a face between its two dry ends, by a ternary search for the least distance. */
function hidesFluid(
  { mesh, cut }: Faces,
  axis: number,
  along: number,
  across: number,
  thinnest: number,
): boolean {
  const { edges, widths } = mesh.axes[1 - axis];
  const line = cut.lineWithin(axis, along);
  const level = (at: number): number => cut.distance(...point(axis, line, at));
  const [first, second] = [0, 1].map((end) => cut.level[mesh.node(axis, along, across + end)]);
  let [low, high] = [edges[across], edges[across + 1]];
  // Far from a wall, the distance in the middle is no lower than at both ends.
  if (Math.min(first, second) > 2 * widths[across] && level((low + high) / 2) >= Math.min(first, second))
    return false;
  for (let round = 0; round < 24; round++) {
    const third = (high - low) / 3;
    if (level(low + third) < level(high - third)) high -= third;
    else low += third;
  }
  return level((low + high) / 2) < (-thinnest * widths[across]) / 2;
}

/**
 * Fails if a piece of solid lies wholly between the nodes, so that fluid would pass through it. A sharp tip is let
 * through, because it leads on to solid that the mesh does see.
 */
export function requireResolvedWalls({ mesh, cut }: Faces): void {
  const nx = mesh.x.cells;
  const hidden = (cell: number): boolean => {
    const [i, j] = [cell % nx, Math.floor(cell / nx)];
    const [x, y, dx, dy] = [mesh.x.edges[i], mesh.y.edges[j], mesh.x.widths[i], mesh.y.widths[j]];
    if (cut.distance(x + dx / 2, y + dy / 2) < -Math.max(dx, dy)) return false;
    for (let k = 0; k < SAMPLES * SAMPLES; k++) {
      const [s, t] = [((k % SAMPLES) + 0.5) / SAMPLES, (Math.floor(k / SAMPLES) + 0.5) / SAMPLES];
      if (cut.distance(x + s * dx, y + t * dy) > 0) return true;
    }
    return false;
  };
  const walled = new Set(cut.segments.map(({ cell }) => cell));
  for (let cell = 0; cell < mesh.cells; cell++) {
    if (cut.volume[cell] === 0 || walled.has(cell) || !hidden(cell)) continue;
    const [i, j] = [cell % nx, Math.floor(cell / nx)];
    let seen = false;
    for (let dj = -TIP; dj <= TIP; dj++) {
      for (let di = -TIP; di <= TIP; di++) seen ||= walled.has(mesh.cell(0, i + di, j + dj));
    }
    if (!seen) throw tooFine("thin-wall", "a wall", mesh, cell);
  }
}

function tooFine(kind: "narrow-gap" | "thin-wall", what: string, { x, y }: Mesh, cell: number): FlowFailure {
  const [i, j] = [cell % x.cells, Math.floor(cell / x.cells)];
  return new FlowFailure(
    kind,
    `${what} near ${pointText(x.centres[i], y.centres[j])} is narrower than the grid, whose cells there measure ` +
      `${brief(x.widths[i], 4)} by ${brief(y.widths[j], 4)}: refine the grid, or make it wider`,
  );
}

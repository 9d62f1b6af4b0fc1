import { type Mesh, point } from "./mesh.ts";
import type { Pair } from "./options.ts";
import type { FlowSolution } from "./solution.ts";

/** A node whose stream function is tied to that of another, so many periods away along each axis. */
interface Tie {
  readonly node: number;
  readonly anchor: number;
  readonly periods: Pair;
}

/**
 * A flow's face fluxes on any other mesh over the same box, as differences of the stream function. So each cell's
 * fluxes cancel to rounding. The stream function is level along every run of closed faces, which keeps the whole
 * flow within the cells that are `inside` even where they make a staircase of a curved wall.
 */
export class GridFluxes {
  private readonly fluxes: Pair<Float64Array>;
  private readonly closed: Pair<Uint8Array>;
  private readonly psi: Float64Array;
  private readonly ties: Tie[] = [];
  private edition = -1;

  /** Fluxes are multiplied by `depth`. Without `inside`, a face is closed if both its ends lie in a wall. */
  constructor(
    private readonly solution: FlowSolution,
    private readonly mesh: Mesh,
    private readonly depth: number,
    inside?: Uint8Array,
  ) {
    const { faces } = solution;
    const { x, y, nodes } = mesh;
    this.fluxes = [new Float64Array(nodes), new Float64Array(nodes)];
    this.closed = [new Uint8Array(nodes), new Uint8Array(nodes)];
    this.psi = new Float64Array(nodes);
    const level = this.psi.map((_, node) =>
      faces.cut.distance(x.edges[node % (x.cells + 1)], y.edges[Math.floor(node / (x.cells + 1))]),
    );
    const touching = 1e-9 * (x.end - x.start);
    for (const axis of [0, 1]) {
      mesh.forEachFace(axis, (along, across, face) => {
        const cells = [mesh.cell(axis, along - 1, across), mesh.cell(axis, along, across)];
        const side =
          cells.includes(-1) && faces.boundaryAt(axis, along > 0, mesh.axes[1 - axis].centres[across]).kind;
        const dry =
          Math.min(level[face], level[mesh.node(axis, along, across + 1)]) > (side ? touching : -touching);
        const blocked = inside ? cells.some((cell) => inside[cell] === 0) : dry;
        this.closed[axis][face] = Number(blocked || side === "wall" || side === "symmetry");
      });
    }
    this.tieNodes(level);
  }

  /** The volume that crosses each face in unit time. Faces are indexed as in `Mesh.node`. */
  get(): Pair<Float64Array> {
    const { mesh, psi, fluxes, closed, depth, solution } = this;
    if (this.edition === solution.edition) return fluxes;
    this.edition = solution.edition;
    const stride = mesh.x.cells + 1;
    if (mesh === solution.mesh) psi.set(solution.streamFunction());
    else {
      for (let node = 0; node < psi.length; node++) {
        psi[node] = solution.streamFunctionAt(
          mesh.x.edges[node % stride],
          mesh.y.edges[Math.floor(node / stride)],
        );
      }
    }
    const [jumpX, jumpY] = [psi[stride - 1] - psi[0], psi[mesh.nodes - stride] - psi[0]];
    for (const { node, anchor, periods } of this.ties)
      psi[node] = psi[anchor] + periods[0] * jumpX + periods[1] * jumpY;
    for (let node = 0; node + stride < psi.length; node++) {
      fluxes[0][node] = closed[0][node] ? 0 : depth * (psi[node + stride] - psi[node]);
    }
    for (let row = 0; row < psi.length; row += stride) {
      for (let node = row; node < row + stride - 1; node++) {
        fluxes[1][node] = closed[1][node] ? 0 : depth * (psi[node] - psi[node + 1]);
      }
      if (mesh.x.periodic) fluxes[0][row + stride - 1] = fluxes[0][row];
    }
    if (mesh.y.periodic) fluxes[1].copyWithin(mesh.nodes - stride, 0, stride);
    return fluxes;
  }

  /** Ties the nodes of each run of closed faces to the one that lies deepest in the wall. */
  private tieNodes(level: Float64Array): void {
    const { mesh, closed } = this;
    const stride = mesh.x.cells + 1;
    const seen = new Uint8Array(mesh.nodes);
    const onWall = Array.from(level.keys()).filter(
      (node) => closed[0][node] || closed[1][node] || closed[0][node - stride] || closed[1][node - 1],
    );
    for (const anchor of onWall.sort((a, b) => Number(level[b] > level[a]) - Number(level[b] < level[a]))) {
      if (seen[anchor]) continue;
      seen[anchor] = 1;
      const run: Tie[] = [{ node: anchor, anchor, periods: [0, 0] }];
      for (const tie of run) {
        const join = (node: number, shift: Pair = [0, 0]): void => {
          if (seen[node]) return;
          seen[node] = 1;
          run.push({ node, anchor, periods: [tie.periods[0] + shift[0], tie.periods[1] + shift[1]] });
        };
        for (const axis of [0, 1]) {
          const [along, across] = point(axis, tie.node % stride, Math.floor(tie.node / stride));
          const { periodic, cells } = mesh.axes[axis];
          if (closed[axis][tie.node]) join(mesh.node(axis, along, across + 1));
          if (across > 0 && closed[axis][mesh.node(axis, along, across - 1)])
            join(mesh.node(axis, along, across - 1));
          if (periodic && along % cells === 0)
            join(mesh.node(axis, cells - along, across), point(axis, along ? -1 : 1, 0));
        }
        this.ties.push(tie);
      }
    }
  }
}

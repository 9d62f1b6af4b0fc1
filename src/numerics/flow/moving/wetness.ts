import type { Links } from "../links.ts";
import type { FreeSurface } from "./surface.ts";

/** Above the surface the fluid keeps this share of its density and viscosity, so that the velocity is defined there. */
const TRACE = 1e-4;

/**
 * The share of each face's and each link's volume that lies under a free surface. With mass and viscosity weighted by
 * these, the flow makes stationary the liquid's own energy and dissipation, of which a surface free of stress is the
 * natural condition (Batty and Bridson, Symposium on Computer Animation, 2008).
 */
export class Wetness {
  readonly ofFaces: Float64Array;
  readonly ofLinks: Float64Array;
  /** The wet area of each quarter of a cell, row by row. */
  private readonly quarters: Float64Array;

  constructor(
    private readonly surface: FreeSurface,
    private readonly links: Links,
  ) {
    this.ofFaces = new Float64Array(links.faces.closed + 1).fill(1);
    this.ofLinks = new Float64Array(links.count).fill(1);
    this.quarters = new Float64Array(4 * surface.mesh.cells);
  }

  /** Follows the surface's `expected` place. */
  update(): void {
    const { ofFaces, ofLinks, links } = this;
    const { mesh, closed, axis, along, across } = links.faces;
    const { x, y, cells, nodes } = mesh;
    this.fillQuarters();

    for (let row = 0; row <= y.cells; row++) {
      for (let column = 0; column <= x.cells; column++) {
        const node = 2 * cells + mesh.node(0, column, row);
        ofLinks[node] = ofLinks[node + nodes] = this.shareAround(2 * column, 2 * row);
        if (row === y.cells || column === x.cells) continue;
        const cell = column + x.cells * row;
        ofLinks[cell] = ofLinks[cell + cells] = this.shareAround(2 * column + 1, 2 * row + 1);
      }
    }
    for (let face = 0; face < closed; face++) {
      ofFaces[face] =
        axis[face] === 0
          ? this.shareAround(2 * along[face], 2 * across[face] + 1)
          : this.shareOfLevel(across[face], along[face]);
    }
    for (const [k, { index, face }] of links.wallPoints.entries()) {
      const link = links.none + 1 + k;
      const node = mesh.node(axis[face], along[face], across[face] + Number(links.to[link] === index));
      ofLinks[link] = ofLinks[2 * cells + node];
    }
  }

  private fillQuarters(): void {
    const { mesh, expected, slopes } = this.surface;
    const { x, y } = mesh;
    for (let i = 0; i < 2 * x.cells; i++) {
      const width = x.widths[i >> 1] / 2;
      const rise = slopes[i >> 1] * width;
      const middle = expected[i >> 1] + (i & 1 ? rise : -rise) / 2;
      for (let j = 0; j < 2 * y.cells; j++) {
        const height = y.widths[j >> 1] / 2;
        const depth = middle - y.edges[j >> 1] - (j & 1) * height;
        const wet =
          depth > height + Math.abs(rise) ? height : meanDepth(depth, rise) - meanDepth(depth - height, rise);
        this.quarters[i + 2 * x.cells * j] = width * wet;
      }
    }
  }

  /** Of the four quarters round a point, which is counted in half cells. */
  private shareAround(i: number, j: number): number {
    const { x, y } = this.surface.mesh;
    let [wet, whole] = [0, 0];
    for (let across = i - 1; across <= i; across++) {
      const column = x.wrap(across >> 1);
      for (let up = Math.max(j - 1, 0); column >= 0 && up <= j && up < 2 * y.cells; up++) {
        wet += this.quarters[2 * column + (across & 1) + 2 * x.cells * up];
        whole += (x.widths[column] * y.widths[up >> 1]) / 4;
      }
    }
    return TRACE + (1 - TRACE) * (wet / whole);
  }

  /**
   * Of a level face. The rise of the liquid is linear between two such, so each takes the liquid in a cell by its nearness.
   * Weight then does the work that the surface loses as it falls, which ripples need to be of second order.
   */
  private shareOfLevel(column: number, line: number): number {
    const { x, y } = this.surface.mesh;
    let [wet, whole] = [0, 0];
    for (let row = Math.max(line - 1, 0); row <= line && row < y.cells; row++) {
      const area = (x.widths[column] * y.widths[row]) / 2;
      for (let half = 0; half < 2; half++) {
        const lower = 2 * column + half + 4 * x.cells * row;
        const share = (this.quarters[lower] + this.quarters[lower + 2 * x.cells]) / area;
        wet += area * (row < line ? share * share : share * (2 - share));
        whole += area;
      }
    }
    return TRACE + (1 - TRACE) * (wet / whole);
  }
}

/** The mean depth of liquid over a level, under a line that rises by so much and lies at `depth` above it half way. */
function meanDepth(depth: number, rise: number): number {
  const reach = Math.abs(rise) / 2;
  if (Math.abs(depth) >= reach) return Math.max(depth, 0);
  return ((depth + reach) * (depth + reach)) / (4 * reach);
}

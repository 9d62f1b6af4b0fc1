import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { buildRegion } from "../../src/model/shape.ts";
import type { CutCells } from "../../src/numerics/flow/cut-cells.ts";
import { Mesh } from "../../src/numerics/flow/mesh.ts";
import type { FreeSurface } from "../../src/numerics/flow/moving/surface.ts";
import type { MovingWall } from "../../src/numerics/flow/moving/wall.ts";
import type { Pair } from "../../src/numerics/flow/options.ts";
import { intersection, maskOf, outside, type Region } from "../../src/numerics/geometry.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import { Mask } from "../../src/numerics/mask.ts";
import type { FlowSettings } from "./schema.ts";
import { readSurface } from "./surface.ts";

const MAX_CELLS = 4_000_000;

/** Where the fluid is, and the mesh that it is solved on. */
export class FlowSpace {
  readonly domain: Domain;
  readonly grid: Grid;
  /** The domain's grid, as a mesh. */
  readonly mesh: Mesh;
  /** The thickness of a slab, and otherwise 1. */
  readonly depth: number;
  readonly obstacles: ReadonlyMap<string, Region>;
  /** The shape under "lumen", before any wall has moved. */
  readonly vessel?: Region;
  /** These two follow the walls. */
  readonly lumen?: Region;
  readonly mask?: Mask;
  /** The mask follows this too. */
  readonly surface?: FreeSurface;
  private readonly walls: MovingWall[] = [];

  constructor(model: Model, settings: FlowSettings) {
    const domain = model.needDomain(settings);
    if (domain.dimensions !== 2) {
      fail(
        settings,
        `flow is solved in a plane or about an axis, but the domain has ${domain.dimensions} axes, not 2`,
        "key",
      );
    }
    this.domain = domain;
    this.grid = domain.needGrid(settings);
    this.depth = domain.size[2];
    const { shape, axes, voxels } = this.grid;
    if (shape[0] < 2 || shape[1] < 2)
      fail(settings, "flow needs a grid with at least 2 voxels along each axis", "key");
    if (voxels > MAX_CELLS)
      fail(settings, `the flow would have ${voxels} cells, but may have at most ${MAX_CELLS}`, "key");
    this.mesh = new Mesh(axes[0], axes[1], domain.geometry === "axisymmetric");

    this.obstacles = new Map(
      Object.entries(settings.obstacles ?? {}).map(([name, own]) => [name, buildRegion(model, domain, own)]),
    );
    this.vessel = settings.lumen && buildRegion(model, domain, settings.lumen);
    const vessel = this.vessel && this.displaced(this.vessel);
    const bounds = [domain.region ?? [], vessel ?? [], [...this.obstacles.values()].map(outside)].flat();
    this.surface = readSurface(model, this, settings);
    if (bounds.length === 0 && !this.surface) return;
    const inside = model.world.heap.uint8(this.grid.voxels);
    this.lumen = bounds.length > 0 ? intersection(bounds) : undefined;
    this.mask = this.lumen ? maskOf(this.lumen, this.grid, inside) : new Mask(this.grid, inside);
    this.followSurface();
  }

  /** Lets a wall carry the vessel's edge with it. */
  displace(wall: MovingWall): void {
    this.walls.push(wall);
  }

  /** Brings the mask up to date with a new cut of the mesh. */
  followWalls({ fraction }: CutCells): void {
    const { lumen, mesh } = this;
    if (!lumen || this.walls.length === 0) return;
    this.mask?.redraw((cell) => {
      if (fraction[cell] === 0 || fraction[cell] === 1) return fraction[cell] === 1;
      return lumen.contains(
        mesh.x.centres[cell % mesh.x.cells],
        mesh.y.centres[Math.floor(cell / mesh.x.cells)],
        0,
      );
    });
  }

  /** Brings the mask up to date with the free surface, if there is one. */
  followSurface(): void {
    const { surface, lumen, mesh } = this;
    if (!surface) return;
    this.mask?.redraw((cell) => {
      const [column, y] = [cell % mesh.x.cells, mesh.y.centres[Math.floor(cell / mesh.x.cells)]];
      return y < surface.state.height[column] && (lumen?.contains(mesh.x.centres[column], y, 0) ?? true);
    });
  }

  private displaced(vessel: Region): Region {
    const resting = (x: number, y: number): Pair => {
      let point: Pair = [x, y];
      for (const { curve, state } of this.walls) point = curve.undisplace(state.cut, point[0], point[1]);
      return point;
    };
    return {
      ...vessel,
      distance: (x, y, z) => vessel.distance(...resting(x, y), z),
      contains: (x, y, z) => vessel.contains(...resting(x, y), z),
    };
  }
}

import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { buildRegion } from "../../src/model/shape.ts";
import { Mesh } from "../../src/numerics/flow/mesh.ts";
import { intersection, maskOf, outside, type Region } from "../../src/numerics/geometry.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import type { Mask } from "../../src/numerics/mask.ts";
import type { FlowSettings } from "./schema.ts";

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
  readonly lumen?: Region;
  readonly mask?: Mask;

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
    const vessel = settings.lumen && buildRegion(model, domain, settings.lumen);
    const bounds = [domain.region ?? [], vessel ?? [], [...this.obstacles.values()].map(outside)].flat();
    if (bounds.length === 0) return;
    this.lumen = intersection(bounds);
    this.mask = maskOf(this.lumen, this.grid, model.world.heap.uint8(this.grid.voxels));
  }
}

import { LENGTH } from "../../src/expr/dimension.ts";
import type { Binding } from "../../src/expr/tree.ts";
import type { Domain } from "../../src/model/domain.ts";
import { compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { buildRegion } from "../../src/model/shape.ts";
import { Axis } from "../../src/numerics/axis.ts";
import { Mesh } from "../../src/numerics/flow/mesh.ts";
import { intersection, maskOf, outside, type Region } from "../../src/numerics/geometry.ts";
import { AXES, type Grid } from "../../src/numerics/grid.ts";
import type { Mask } from "../../src/numerics/mask.ts";
import type { FlowSettings } from "./schema.ts";

const MAX_CELLS = 4_000_000;

/** Where the fluid is, and the mesh that it is solved on. */
export class FlowSpace {
  readonly domain: Domain;
  readonly grid: Grid;
  /** The domain's grid, as a mesh. */
  readonly voxels: Mesh;
  readonly mesh: Mesh;
  /** The thickness of a slab, and otherwise 1. */
  readonly depth: number;
  readonly obstacles: ReadonlyMap<string, Region>;
  readonly lumen?: Region;
  readonly mask?: Mask;

  constructor(
    private readonly model: Model,
    settings: FlowSettings,
  ) {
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
    const { origin, size, periodic, shape } = this.grid;
    const { axisymmetric = false } = settings;
    if (axisymmetric && (origin[1] < 0 || periodic[1] || domain.volumeAxes > 2)) {
      fail(
        [settings, "axisymmetric"],
        "y is the radius, so it can be neither negative nor periodic, and the domain has no thickness",
      );
    }
    if (shape[0] < 2 || shape[1] < 2)
      fail(settings, "flow needs a grid with at least 2 voxels along each axis", "key");

    const [x, y] = [0, 1].map((axis) =>
      Axis.uniform(origin[axis], origin[axis] + size[axis], shape[axis], periodic[axis]),
    );
    this.voxels = new Mesh(x, y, axisymmetric);
    const { spacing } = settings;
    this.mesh = spacing
      ? new Mesh(this.graded(0, spacing.x), this.graded(1, spacing.y), axisymmetric)
      : this.voxels;
    if (this.mesh.cells > MAX_CELLS) {
      fail(
        spacing ?? settings,
        `the flow would have ${this.mesh.cells} cells, but may have at most ${MAX_CELLS}`,
      );
    }

    this.obstacles = new Map(
      Object.entries(settings.obstacles ?? {}).map(([name, own]) => [name, buildRegion(model, domain, own)]),
    );
    const vessel = settings.lumen && buildRegion(model, domain, settings.lumen);
    const bounds = [domain.region ?? [], vessel ?? [], [...this.obstacles.values()].map(outside)].flat();
    if (bounds.length === 0) return;
    this.lumen = intersection(bounds);
    this.mask = maskOf(this.lumen, this.grid, model.world.heap.uint8(this.grid.voxels));
  }

  private graded(axis: number, written?: Expression): Axis {
    const { model, domain } = this;
    const uniform = this.voxels.axes[axis];
    if (!written) return uniform;
    const tree = model.formula(written, domain.scope, LENGTH, { timing: "fixed" });
    model.requireConstant(written, tree, [domain.scope.lookUp(AXES[axis]) as Binding]);
    const value = compileAtPoints(written, tree)();
    const least = (uniform.end - uniform.start) / MAX_CELLS;
    const spacing = (at: number): number => {
      const width = value(at, at);
      return width > least && width < Infinity
        ? width
        : fail(written, `a spacing must be over ${least}, but this is ${width} at ${AXES[axis]} = ${at}`);
    };
    return Axis.graded(uniform.start, uniform.end, spacing, uniform.periodic);
  }
}

import { Point, Sphere } from "../../components/bodies.ts";
import type { Random } from "../../src/core/random.ts";
import type { GridValue } from "../../src/model/domain.ts";
import type { Body, Footprint, Split } from "./body.ts";
import type { Cells } from "./cells.ts";
import { moveTo } from "./confine.ts";
import { BallOverlap } from "./overlap.ts";

/** A sphere or a point: a body that is all in its position and size. */
export class RoundBody implements Body {
  readonly component: Body["component"];
  readonly takesRoom: boolean;

  private readonly overlap?: BallOverlap;
  private readonly random: Random;
  private readonly anyAxis = new Float64Array(3);
  private readonly point = new Float64Array(3);

  constructor(
    readonly name: "sphere" | "point",
    private readonly cells: Cells,
  ) {
    const { grid, volumeAxes } = cells.domain;
    this.takesRoom = name === "sphere";
    this.component = this.takesRoom ? Sphere : Point;
    this.overlap = grid && new BallOverlap(grid, volumeAxes);
    this.random = cells.model.world.keyedRandom("round bodies");
  }

  place(): boolean {
    return true;
  }

  canDivide(): boolean {
    return true;
  }

  remove(): void {}

  /** The daughters move apart so that their centre of volume stays where the mother was. */
  divide(mother: number, daughter: number, { axis, share, separation }: Split): void {
    const { cell, size, domain } = this.cells;
    // Every axis of a ball is both its long and its short one.
    if (typeof axis === "string")
      this.random.seek(cell.id[daughter], 0).direction(domain.dimensions, this.anyAxis);
    const direction = typeof axis === "string" ? this.anyAxis : axis;
    const distance = separation ?? (this.takesRoom ? (size.radius[mother] + size.radius[daughter]) / 2 : 0);
    this.shift(mother, direction, -share * distance);
    this.shift(daughter, direction, (1 - share) * distance);
  }

  cover(entity: number, footprint: Footprint): void {
    const { x, y, z } = this.cells.position;
    const radius = this.takesRoom ? this.cells.size.radius[entity] : 0;
    this.overlap?.cover(x[entity], y[entity], z[entity], radius, footprint);
  }

  sample(entity: number, value: GridValue): number {
    const { x, y, z } = this.cells.position;
    return value.at(x[entity], y[entity], z[entity]);
  }

  private shift(entity: number, direction: Float64Array, distance: number): void {
    const { position } = this.cells;
    const { point } = this;
    point[0] = position.x[entity] + distance * direction[0];
    point[1] = position.y[entity] + distance * direction[1];
    point[2] = position.z[entity] + distance * direction[2];
    moveTo(this.cells, entity, point);
  }
}

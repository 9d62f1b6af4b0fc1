import RBush, { type BBox } from "rbush";
import type { Cells } from "../cells/cells.ts";

interface Occupant extends BBox {
  entity: number;
}

/** Building the index costs about as much as this many looks at every cell. */
const PLAIN_SEARCHES = 16;

/** Finds whether a new cell keeps its distance from those already placed, whatever their sizes. */
export class Clearance {
  private readonly occupants: Occupant[] = [];
  /** Indexed by x and y; z is compared cell by cell. */
  private tree?: RBush<Occupant>;
  private searches = 0;
  /** The shifts in x and y to a cell's periodic images. */
  private readonly images: [number, number][];

  constructor(private readonly cells: Cells) {
    const { periodic, size } = cells.domain;
    const shifts = (axis: number): number[] => (periodic[axis] ? [0, -size[axis], size[axis]] : [0]);
    this.images = shifts(0).flatMap((dx) => shifts(1).map((dy): [number, number] => [dx, dy]));
    for (const entity of cells.all()) this.add(entity);
  }

  add(entity: number): void {
    if (this.tree) this.tree.insert(this.occupant(entity));
    else this.occupants.push(this.occupant(entity));
  }

  /** Centres must be `spacing` apart or, if none is given, bodies that take room must not overlap. */
  isClear(entity: number, spacing: number | undefined): boolean {
    const { x, y, z } = this.cells.position;
    const { periodic, size } = this.cells.domain;
    const radius = this.room(entity);
    const reach = spacing ?? radius;
    if (reach === 0) return true;
    return this.images.every(([shiftX, shiftY]) => {
      const [cx, cy] = [x[entity] + shiftX, y[entity] + shiftY];
      const near = this.search({
        minX: cx - reach,
        minY: cy - reach,
        maxX: cx + reach,
        maxY: cy + reach,
      });
      return near.every(({ entity: other }) => {
        const least = spacing ?? (this.room(other) > 0 ? radius + this.room(other) : 0);
        const [dx, dy, along] = [x[other] - cx, y[other] - cy, Math.abs(z[other] - z[entity])];
        const dz = periodic[2] ? Math.min(along, size[2] - along) : along;
        return dx * dx + dy * dy + dz * dz >= least * least;
      });
    });
  }

  private search(box: BBox): Occupant[] {
    if (this.searches++ === PLAIN_SEARCHES) this.tree = new RBush<Occupant>().load(this.occupants);
    const meets = ({ minX, minY, maxX, maxY }: BBox): boolean =>
      minX <= box.maxX && maxX >= box.minX && minY <= box.maxY && maxY >= box.minY;
    return this.tree?.search(box) ?? this.occupants.filter(meets);
  }

  private room(entity: number): number {
    return this.cells.bodyOf(this.cells.stateOf(entity)).takesRoom ? this.cells.size.radius[entity] : 0;
  }

  private occupant(entity: number): Occupant {
    const [x, y, radius] = [this.cells.position.x[entity], this.cells.position.y[entity], this.room(entity)];
    return { minX: x - radius, minY: y - radius, maxX: x + radius, maxY: y + radius, entity };
  }
}

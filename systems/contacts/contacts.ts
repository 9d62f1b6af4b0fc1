import { defineService } from "../../src/model/system.ts";
import type { Cells } from "../cells/cells.ts";

/** `size` is that of the boundary which the two entities share: an area among balls, a length among discs. */
export type ContactVisitor = (a: number, b: number, size: number) => void;

/** Pure numbers that say how crowded a cell is. Each kind of body has its own formula for them. */
export const MEASURES = ["pressure", "free_area", "free_rim"] as const;
export type Measure = (typeof MEASURES)[number];

/**
 * What a kind of body knows of its cells' surroundings. It may be asked at any moment, so it works from the cells as
 * they are now and changes no state. Its results, and their order, depend on registered state alone.
 */
export interface Touch {
  /** Visits each pair of touching cells once. */
  forEachContact(visit: ContactVisitor): void;
  /** Each writes the value of every cell with this body to `out[entity]`. */
  readonly measures: Partial<Record<Measure, (out: Float64Array) => void>>;
}

/** Which cells touch, whatever their bodies. Cells with different bodies never do. */
export class Contacts {
  private readonly byBody = new Map<string, Touch>();

  constructor(private readonly cells: Cells) {}

  /** In the `declare` round. */
  offer(bodyName: string, touch: Touch): void {
    if (this.cells.types.some((type) => type.bodyName === bodyName)) this.byBody.set(bodyName, touch);
  }

  /** The offers of the bodies that the scenario uses. */
  get offers(): Touch[] {
    return [...this.byBody.values()];
  }

  forEach(visit: ContactVisitor): void {
    for (const touch of this.byBody.values()) touch.forEachContact(visit);
  }
}

export const CONTACTS = defineService<Contacts>("contacts");

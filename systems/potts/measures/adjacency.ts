import { END, MEDIUM } from "../lattice.ts";
import type { Potts } from "../potts.ts";

/** `cell` has `bonds` bonds with `other`, which may be the medium, a wall or a cell. */
export type AdjacencyVisitor = (cell: number, other: number, bonds: number) => void;

/** What each cell touches through some neighbourhood. It is counted when asked for, and kept until a site changes. */
export class Adjacency {
  /** Triples of a cell, another owner and their bonds. */
  private readonly triples: number[] = [];
  private length = 0;
  private version = -1;
  /** By owner, while a cell is counted: where its bonds are in `triples`, or 0. */
  private slots = new Int32Array(0);

  constructor(
    private readonly potts: Potts,
    private readonly offsets: Int32Array,
  ) {}

  /** Two cells that touch are visited from both sides. What lies beyond an edge with no named wall is medium. */
  forEach(visit: AdjacencyVisitor): void {
    if (this.version !== this.potts.lattice.version) this.recount();
    const { triples } = this;
    for (let k = 0; k < this.length; k += 3) visit(triples[k], triples[k + 1], triples[k + 2]);
  }

  private recount(): void {
    const { lattice, cells } = this.potts;
    if (this.slots.length < cells.entities.capacity) this.slots = new Int32Array(cells.entities.capacity);
    this.length = 0;
    for (const entity of this.potts.all()) this.countCell(entity);
    this.version = lattice.version;
  }

  private countCell(cell: number): void {
    const { triples, slots, offsets } = this;
    const { lattice, walls } = this.potts;
    const { owners, next } = lattice;
    const start = this.length;
    let free = 0;
    for (let site = lattice.cells.first[cell]; site !== END; site = next[site]) {
      for (let k = 0; k < offsets.length; k++) {
        const owner = owners[site + offsets[k]];
        // Whether a neighbour is the cell's own or medium cannot be predicted, so no branch asks.
        free += Number(owner === MEDIUM);
        if ((Number(owner === MEDIUM) | Number(owner === cell)) !== 0) continue;
        if (owner === walls.edge) free++;
        else if (slots[owner] === 0) slots[owner] = this.append(cell, owner, 1);
        else triples[slots[owner]]++;
      }
    }
    for (let k = start; k < this.length; k += 3) slots[triples[k + 1]] = 0;
    if (free > 0) this.append(cell, MEDIUM, free);
  }

  /** Returns the place of the bonds. */
  private append(cell: number, other: number, bonds: number): number {
    const { triples } = this;
    triples[this.length++] = cell;
    triples[this.length++] = other;
    triples[this.length] = bonds;
    return this.length++;
  }
}

import { wasm } from "../compiled/frontal.ts";
import { type Address, defineKernel, defineTasks } from "../kernel.ts";
import { clear, copy } from "../vectors.ts";
import { dissect, type Separator } from "./nested-dissection.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import type { Workspace } from "./workspace.ts";

/** The functions of `assembly/frontal.ts`; arrays are passed by address. */
interface FrontalKernel {
  eliminate(own: number, rest: number, upper: number, lower: number): void;
  extendAdd(
    own: number,
    rest: number,
    upper: number,
    lower: number,
    update: number,
    child: number,
    childWidth: number,
    places: number,
    count: number,
  ): void;
  forward(
    own: number,
    rest: number,
    upper: number,
    lower: number,
    unknowns: number,
    x: number,
    local: number,
  ): void;
  backward(own: number, rest: number, upper: number, unknowns: number, x: number, local: number): void;
}

const loadKernel = defineKernel<FrontalKernel>(wasm);
const loadTasks = defineTasks<{
  complement: [own: number, rest: number, upper: Address, lower: Address, update: Address];
}>(wasm);
/** About the nanoseconds of a product and a sum in a dense block. */
const PRODUCT_COST = 0.1;

/** Up to this many unknowns every front keeps its update, so that a local change refactorises few fronts. */
const INCREMENTAL_LIMIT = 30_000;

/** A dense block of the factors. Both sizes are padded to multiples of 4 with a spare unknown. */
interface Front {
  readonly own: number;
  readonly rest: number;
  readonly unknowns: Int32Array;
  /** The later unknowns that it is coupled to, without padding. */
  readonly border: Int32Array;
  readonly children: readonly { readonly front: Front; readonly places: Int32Array }[];
  /** The kernel's `upper` block, then its `lower`. */
  readonly factors: Float64Array;
  /** Entry `sources[k]` of the matrix belongs at `targets[k]` in `factors`. */
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  update?: Float64Array;
  changed: boolean;
}

/**
 * Multifrontal LU factors of matrices that share one pattern, ordered by nested dissection. There is no pivoting,
 * so use it on definite matrices, or as a preconditioner. The factors depend only on the last matrix given.
 */
export class SparseLu {
  private readonly kernel: FrontalKernel;
  /** Children come before their parent. */
  private readonly fronts: Front[] = [];
  private readonly factored: Float64Array;
  private readonly work: Float64Array;
  private readonly local: Float64Array;
  private readonly size: number;

  constructor(
    private readonly space: Workspace,
    pattern: SparseMatrix,
    coordinates: readonly ArrayLike<number>[],
  ) {
    this.kernel = loadKernel(space.heap);
    this.size = pattern.rows;
    this.factored = space.float64(pattern.values.length).fill(Number.NaN);
    this.work = space.float64(this.size + 1);
    const scratch = space.child();
    this.analyse(pattern, pattern.transposed(scratch), coordinates);
    scratch.release();
    this.local = space.float64(this.fronts.reduce((most, front) => Math.max(most, front.unknowns.length), 0));
  }

  factorise({ values }: SparseMatrix): void {
    const { kernel, factored } = this;
    const { complement } = loadTasks(this.space.heap);
    const incremental = this.size <= INCREMENTAL_LIMIT;
    for (const front of this.fronts) {
      const { own, rest, factors, sources, targets, children, unknowns } = front;
      front.changed = !incremental || children.some((child) => child.front.changed);
      for (let k = 0; k < sources.length && !front.changed; k++) {
        front.changed = values[sources[k]] !== factored[sources[k]];
      }
      if (!front.changed && front.update) continue;
      clear(factors);
      for (let k = 0; k < sources.length; k++) factors[targets[k]] = values[sources[k]];
      for (let i = own - 1; unknowns[i] === this.size; i--) factors[i * (own + rest + 1)] = 1;
      if (front.update) clear(front.update);
      else front.update = (incremental ? this.space : this.space.heap).float64(rest * rest);
      const [upper, lower, update] = [factors.byteOffset, lowerBlock(front), front.update.byteOffset];
      for (const { front: child, places } of children) {
        const from = child.update as Float64Array;
        kernel.extendAdd(
          own,
          rest,
          upper,
          lower,
          update,
          from.byteOffset,
          child.rest,
          places.byteOffset,
          places.length,
        );
        if (!incremental) this.discardUpdate(child);
      }
      kernel.eliminate(own, rest, upper, lower);
      complement.run(rest / 4, 4 * rest * own * PRODUCT_COST, own, rest, upper, lower, update);
    }
    if (!incremental) this.discardUpdate(this.fronts[this.fronts.length - 1]);
    copy(factored, values);
  }

  /** Overwrites the leading entries of b with A^-1 b. */
  solve(b: Float64Array): void {
    const { kernel, fronts, work, size } = this;
    const [x, local] = [work.byteOffset, this.local.byteOffset];
    copy(work, b.subarray(0, size));
    work[size] = 0;
    for (const front of fronts) {
      const { own, rest, factors, unknowns } = front;
      kernel.forward(own, rest, factors.byteOffset, lowerBlock(front), unknowns.byteOffset, x, local);
    }
    for (let k = fronts.length - 1; k >= 0; k--) {
      const { own, rest, factors, unknowns } = fronts[k];
      kernel.backward(own, rest, factors.byteOffset, unknowns.byteOffset, x, local);
    }
    copy(b, work.subarray(0, size));
  }

  private discardUpdate(front: Front): void {
    if (front.update) this.space.heap.release(front.update);
    front.update = undefined;
  }

  private analyse(
    pattern: SparseMatrix,
    transpose: SparseMatrix,
    coordinates: readonly ArrayLike<number>[],
  ): void {
    const { space, size } = this;
    const eliminated = new Uint8Array(size);
    const later = new Border(eliminated);
    const place = new Int32Array(size);

    const visit = (separator: Separator): Front => {
      const children = separator.children.map(visit);
      const pivots = separator.unknowns;
      for (let i = 0; i < pivots.length; i++) eliminated[pivots[i]] = 1;
      for (const child of children) later.addAll(child.border, 0, child.border.length);
      for (const { starts, columns } of [pattern, transpose]) {
        for (let i = 0; i < pivots.length; i++)
          later.addAll(columns, starts[pivots[i]], starts[pivots[i] + 1]);
      }
      const border = later.take();

      const [own, rest] = [padded(pivots.length), padded(border.length)];
      const unknowns = space.int32(own + rest).fill(size);
      unknowns.set(pivots);
      unknowns.set(border, own);
      for (let i = 0; i < unknowns.length; i++) if (unknowns[i] < size) place[unknowns[i]] = i;

      this.fronts.push({
        own,
        rest,
        unknowns,
        border,
        children: children.map((front) => ({
          front,
          places: space.int32(front.border.map((row) => place[row])),
        })),
        factors: space.float64(own * (own + 2 * rest)),
        ...placeEntries(pattern, unknowns, own, place),
        changed: true,
      });
      return this.fronts[this.fronts.length - 1];
    };
    visit(dissect([pattern, transpose], coordinates));
  }
}

/** Gathers the unknowns that a front is coupled to and that have not been eliminated. */
class Border {
  private readonly isListed: Uint8Array;
  private readonly list: Int32Array;
  private count = 0;

  constructor(private readonly eliminated: Uint8Array) {
    this.isListed = new Uint8Array(eliminated.length);
    this.list = new Int32Array(eliminated.length);
  }

  addAll(unknowns: Int32Array, from: number, to: number): void {
    const { eliminated, isListed, list } = this;
    for (let k = from; k < to; k++) {
      const unknown = unknowns[k];
      if (eliminated[unknown] || isListed[unknown]) continue;
      isListed[unknown] = 1;
      list[this.count++] = unknown;
    }
  }

  /** Those gathered since the last call, in ascending order. */
  take(): Int32Array {
    const border = this.list.slice(0, this.count).sort();
    for (let k = 0; k < border.length; k++) this.isListed[border[k]] = 0;
    this.count = 0;
    return border;
  }
}

/** Finds the entries of the matrix that go into a front. `place` gives each of its unknowns' position in it. */
function placeEntries(
  { rows, starts, columns }: SparseMatrix,
  unknowns: Int32Array,
  own: number,
  place: Int32Array,
): Pick<Front, "sources" | "targets"> {
  const width = unknowns.length;
  const sources: number[] = [];
  const targets: number[] = [];
  for (let i = 0; i < width; i++) {
    const row = unknowns[i];
    if (row === rows) continue;
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
      const j = place[columns[k]];
      if (j >= (i < own ? width : own) || unknowns[j] !== columns[k]) continue;
      sources.push(k);
      targets.push(i < own ? i * width + j : own * width + (i - own) * own + j);
    }
  }
  return { sources: new Int32Array(sources), targets: new Int32Array(targets) };
}

function lowerBlock({ factors, own, rest }: Front): number {
  return factors.byteOffset + own * (own + rest) * factors.BYTES_PER_ELEMENT;
}

function padded(count: number): number {
  return 4 * Math.ceil(count / 4);
}

import { wasm } from "../compiled/frontal.ts";
import { type Address, defineKernel, defineTasks } from "../kernel.ts";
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
  readonly border: readonly number[];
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
      factors.fill(0);
      for (let k = 0; k < sources.length; k++) factors[targets[k]] = values[sources[k]];
      for (let i = own - 1; unknowns[i] === this.size; i--) factors[i * (own + rest + 1)] = 1;
      front.update =
        front.update?.fill(0) ?? (incremental ? this.space : this.space.heap).float64(rest * rest);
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
    factored.set(values);
  }

  /** Overwrites the leading entries of b with A^-1 b. */
  solve(b: Float64Array): void {
    const { kernel, fronts, work, size } = this;
    const [x, local] = [work.byteOffset, this.local.byteOffset];
    work.set(b.subarray(0, size));
    work[size] = 0;
    for (const front of fronts) {
      const { own, rest, factors, unknowns } = front;
      kernel.forward(own, rest, factors.byteOffset, lowerBlock(front), unknowns.byteOffset, x, local);
    }
    for (let k = fronts.length - 1; k >= 0; k--) {
      const { own, rest, factors, unknowns } = fronts[k];
      kernel.backward(own, rest, factors.byteOffset, unknowns.byteOffset, x, local);
    }
    b.set(work.subarray(0, size));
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
    const place = new Int32Array(size);

    const visit = (separator: Separator): Front => {
      const children = separator.children.map(visit);
      const pivots = separator.unknowns;
      const coupled = new Set(children.flatMap((child) => child.border));
      for (const { starts, columns } of [pattern, transpose]) {
        for (const row of pivots) for (let k = starts[row]; k < starts[row + 1]; k++) coupled.add(columns[k]);
      }
      for (const row of pivots) coupled.delete(row);
      const border = [...coupled].filter((unknown) => !eliminated[unknown]).sort((a, b) => a - b);

      const [own, rest] = [padded(pivots.length), padded(border.length)];
      const unknowns = space.int32(own + rest).fill(size);
      unknowns.set(pivots);
      unknowns.set(border, own);
      for (let i = 0; i < unknowns.length; i++) if (unknowns[i] < size) place[unknowns[i]] = i;

      const sources: number[] = [];
      const targets: number[] = [];
      for (let i = 0; i < unknowns.length; i++) {
        const row = unknowns[i];
        for (let k = pattern.starts[row]; row < size && k < pattern.starts[row + 1]; k++) {
          const j = place[pattern.columns[k]];
          if (unknowns[j] !== pattern.columns[k] || (i >= own && j >= own)) continue;
          sources.push(k);
          targets.push(i < own ? i * (own + rest) + j : own * (own + rest) + (i - own) * own + j);
        }
      }
      for (const row of pivots) eliminated[row] = 1;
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
        sources: Int32Array.from(sources),
        targets: Int32Array.from(targets),
        changed: true,
      });
      return this.fronts[this.fronts.length - 1];
    };
    visit(dissect([pattern, transpose], coordinates));
  }
}

function lowerBlock({ factors, own, rest }: Front): number {
  return factors.byteOffset + own * (own + rest) * factors.BYTES_PER_ELEMENT;
}

function padded(count: number): number {
  return 4 * Math.ceil(count / 4);
}

import type { Heap } from "../../core/heap.ts";
import { expm1 } from "../../core/maths/index.ts";
import { type Faces, SIDES, type Side } from "./faces.ts";

/**
 * What holds on a side. Nothing crosses a closed one. An open one lets the flow carry out what is inside, and carry in
 * what is beyond. On a held one the value is that beyond.
 */
export type Closure = "closed" | "open" | "held";

/** Names a term of a matrix: its row, its column, the coefficient that it is a multiple of, and that multiple. */
export type ListTerm = (row: number, column: number, coefficient: number, weight: number) => void;

/**
 * Diffusion and advection on a strip, by Scharfetter and Gummel's exponential fitting. The flux through a face is
 *
 *     out c[from] - back c[to] + skew (c[a] + c[b] - c[c] - c[d])
 *
 * On a side, the term `back` times the value beyond is left to the caller.
 */
export class Transport {
  /** `out`, `back` and `skew`, one after the other. */
  readonly coefficients: Float64Array;
  readonly out: Float64Array;
  readonly back: Float64Array;
  readonly skew: Float64Array;

  constructor(
    heap: Heap,
    readonly faces: Faces,
    private readonly closures: Readonly<Record<Side, Closure>>,
  ) {
    const { count } = faces;
    this.coefficients = heap.float64(3 * count);
    [this.out, this.back, this.skew] = [0, 1, 2].map((k) =>
      this.coefficients.subarray(k * count, (k + 1) * count),
    );
  }

  /** `diffusivity` is by cell, and `flows` is the volume that crosses each face in unit time. */
  update(diffusivity: Float64Array, mean: "harmonic" | "arithmetic", flows?: Float64Array): void {
    const { from, to, inner, sides } = this.faces;
    for (let face = 0; face < inner; face++) {
      const a = diffusivity[from[face]];
      const b = diffusivity[to[face]];
      const between = mean === "arithmetic" || a === b ? (a + b) / 2 : (2 * a * b) / (a + b);
      this.fit(face, between, flows ? flows[face] : 0);
    }
    for (const side of SIDES) {
      const closure = this.closures[side];
      const { first, count } = sides[side];
      for (let face = first; face < first + count && closure !== "closed"; face++)
        this.fit(face, closure === "held" ? diffusivity[from[face]] : 0, flows ? flows[face] : 0);
    }
  }

  flux(face: number, values: Float64Array): number {
    const { from, to, flanks, inner } = this.faces;
    const k = 4 * face;
    const tilt = values[flanks[k]] - values[flanks[k + 2]] + (values[flanks[k + 1]] - values[flanks[k + 3]]);
    const returned = face < inner ? this.back[face] * values[to[face]] : 0;
    return this.out[face] * values[from[face]] - returned + this.skew[face] * tilt;
  }

  /** Adds what each cell gains through its inner faces in unit time. */
  addInner(values: Float64Array, gains: Float64Array): void {
    const { from, to, inner } = this.faces;
    for (let face = 0; face < inner; face++) {
      const flux = this.flux(face, values);
      gains[from[face]] -= flux;
      gains[to[face]] += flux;
    }
  }

  /** The same for a side. Returns the sum. */
  addSide(side: Side, values: Float64Array, gains: Float64Array): number {
    const { from, sides } = this.faces;
    const { first, count } = sides[side];
    let total = 0;
    for (let face = first; face < first + count; face++) {
      const flux = this.flux(face, values);
      gains[from[face]] -= flux;
      total -= flux;
    }
    return total;
  }

  /** Lists the matrix of the gains through the inner faces, or through a side. */
  listTerms(side: Side | undefined, term: ListTerm): void {
    const { faces } = this;
    const { from, to, flanks } = faces;
    if (side && this.closures[side] === "closed") return;
    const { first, count } = side ? faces.sides[side] : { first: 0, count: faces.inner };
    for (let face = first; face < first + count; face++) {
      const part = (column: number, coefficient: number, weight: number): void => {
        term(from[face], column, coefficient, -weight);
        if (!side) term(to[face], column, coefficient, weight);
      };
      part(from[face], face, 1);
      if (!side) part(to[face], faces.count + face, -1);
      for (let k = 0; k < 4; k++) part(flanks[4 * face + k], 2 * faces.count + face, k < 2 ? 1 : -1);
    }
  }

  private fit(face: number, diffusivity: number, flow: number): void {
    const conductance = diffusivity * this.faces.conductance[face];
    const speed = Math.abs(flow);
    const against =
      speed === 0 ? conductance : speed < 40 * conductance ? speed / expm1(speed / conductance) : 0;
    this.out[face] = against + Math.max(flow, 0);
    this.back[face] = against + Math.max(-flow, 0);
    this.skew[face] = diffusivity * this.faces.skew[face];
  }
}

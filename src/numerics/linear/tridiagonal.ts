/** A tridiagonal matrix, solved by Thomas's method. Fill the three bands, factorise, then solve as often as needed. */
export class Tridiagonal {
  readonly lower: Float64Array;
  readonly diagonal: Float64Array;
  readonly upper: Float64Array;
  private readonly pivots: Float64Array;

  constructor(size: number) {
    this.lower = new Float64Array(size);
    this.diagonal = new Float64Array(size);
    this.upper = new Float64Array(size);
    this.pivots = new Float64Array(size);
  }

  /** Whether every pivot is positive, as those of a definite matrix are. */
  factorise(): boolean {
    const { lower, diagonal, upper, pivots } = this;
    pivots[0] = diagonal[0];
    for (let k = 1; k < pivots.length; k++)
      pivots[k] = diagonal[k] - (lower[k] * upper[k - 1]) / pivots[k - 1];
    return pivots.every((pivot) => pivot > 0);
  }

  /** Overwrites b with A^-1 b. */
  solve(b: Float64Array): void {
    const { lower, upper, pivots } = this;
    const last = pivots.length - 1;
    for (let k = 1; k <= last; k++) b[k] -= (lower[k] * b[k - 1]) / pivots[k - 1];

    b[last] /= pivots[last];
    for (let k = last - 1; k >= 0; k--) b[k] = (b[k] - upper[k] * b[k + 1]) / pivots[k];
  }
}

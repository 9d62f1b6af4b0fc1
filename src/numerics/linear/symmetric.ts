/** A small dense matrix, as its rows. */
export type Matrix = Float64Array[];

export function zeros(rows: number, columns = rows): Matrix {
  return Array.from({ length: rows }, () => new Float64Array(columns));
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

/** The products of each vector with each. One meets four others at a time, so that no sum waits for the last addition. */
export function gram(vectors: readonly ArrayLike<number>[]): Matrix {
  const products = zeros(vectors.length);
  for (const [i, vector] of vectors.entries()) {
    for (let j = 0; j <= i; j += 4) {
      const others = [0, 1, 2, 3].map((k) => Math.min(j + k, i));
      const sums = fourDots(
        vector,
        others.map((other) => vectors[other]),
      );
      for (const [k, other] of others.entries()) products[i][other] = products[other][i] = sums[k];
    }
  }
  return products;
}

function fourDots(vector: ArrayLike<number>, [a, b, c, d]: readonly ArrayLike<number>[]): number[] {
  let withA = 0;
  let withB = 0;
  let withC = 0;
  let withD = 0;
  for (let k = 0; k < vector.length; k++) {
    const entry = vector[k];
    withA += entry * a[k];
    withB += entry * b[k];
    withC += entry * c[k];
    withD += entry * d[k];
  }
  return [withA, withB, withC, withD];
}

export function transpose(rows: readonly ArrayLike<number>[]): Matrix {
  const columns = zeros(rows[0]?.length ?? 0, rows.length);
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < columns.length; j++) columns[j][i] = rows[i][j];
  }
  return columns;
}

/** The lower triangle L with L L' = A, or nothing if A is not positive definite. */
export function cholesky(matrix: Matrix): Matrix | undefined {
  const lower = zeros(matrix.length);
  for (let i = 0; i < matrix.length; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i][j];
      for (let k = 0; k < j; k++) rest -= lower[i][k] * lower[j][k];
      if (i === j && !(rest > 0)) return undefined;
      lower[i][j] = i === j ? Math.sqrt(rest) : rest / lower[j][j];
    }
  }
  return lower;
}

/** x in L x = b. */
export function solveLower(lower: Matrix, b: ArrayLike<number>): Float64Array {
  const x = Float64Array.from(b);
  for (let i = 0; i < x.length; i++) {
    for (let k = 0; k < i; k++) x[i] -= lower[i][k] * x[k];
    x[i] /= lower[i][i];
  }
  return x;
}

/** x in L L' x = b. */
export function solveCholesky(lower: Matrix, b: ArrayLike<number>): Float64Array {
  const x = solveLower(lower, b);
  for (let i = x.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < x.length; k++) x[i] -= lower[k][i] * x[k];
    x[i] /= lower[i][i];
  }
  return x;
}

export interface Eigenpair {
  value: number;
  /** Of length 1. */
  vector: Float64Array;
}

const MOST_SWEEPS = 50;

/** The eigenpairs of a symmetric matrix from the largest value down, by Jacobi's rotations. */
export function eigenpairs(matrix: Matrix): Eigenpair[] {
  const a = matrix.map((row) => row.slice());
  const vectors = zeros(a.length);
  for (const [k, vector] of vectors.entries()) vector[k] = 1;
  const negligible = Number.EPSILON * Number.EPSILON * a.reduce((sum, row, k) => sum + Math.abs(row[k]), 0);

  for (let sweep = 0, isDiagonal = false; sweep < MOST_SWEEPS && !isDiagonal; sweep++) {
    isDiagonal = true;
    for (let p = 0; p < a.length; p++) {
      for (let q = p + 1; q < a.length; q++) {
        const threshold = Number.EPSILON * Math.sqrt(Math.abs(a[p][p] * a[q][q])) + negligible;
        if (!(Math.abs(a[p][q]) > threshold)) continue;
        isDiagonal = false;
        annul(a, vectors, p, q);
      }
    }
  }
  return vectors.map((vector, k) => ({ value: a[k][k], vector })).sort((x, y) => y.value - x.value);
}

/** Turns the plane of two axes so that their entry vanishes. */
function annul(a: Matrix, vectors: Matrix, p: number, q: number): void {
  const cotangent = (a[q][q] - a[p][p]) / (2 * a[p][q]);
  const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(cotangent * cotangent + 1));
  const cosine = 1 / Math.sqrt(tangent * tangent + 1);
  const sine = tangent * cosine;
  const [first, second] = [a[p][p] - tangent * a[p][q], a[q][q] + tangent * a[p][q]];

  for (const rows of [a, vectors]) {
    const [rowP, rowQ] = [rows[p], rows[q]];
    for (let k = 0; k < rowP.length; k++) {
      const old = rowP[k];
      rowP[k] = cosine * old - sine * rowQ[k];
      rowQ[k] = sine * old + cosine * rowQ[k];
    }
  }
  for (let k = 0; k < a.length; k++) {
    a[k][p] = a[p][k];
    a[k][q] = a[q][k];
  }
  a[p][p] = first;
  a[q][q] = second;
  a[p][q] = a[q][p] = 0;
}

/** The sum of the vectors, each times its weight. */
export function combination(vectors: readonly Float64Array[], weights: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  for (const [k, vector] of vectors.entries()) {
    const weight = weights[k];
    for (let i = 0; i < sum.length; i++) sum[i] += weight * vector[i];
  }
  return sum;
}

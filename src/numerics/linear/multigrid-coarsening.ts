import { buildMatrix, type SparseMatrix } from "./sparse-matrix.ts";
import type { Workspace } from "./workspace.ts";

/** A coupling is strong if it reaches this share of the row's strongest. */
const STRENGTH = 0.25;
/** Relaxation alone settles a row whose sum is over this share of its diagonal. */
const DOMINANCE = 0.25;

const UNDECIDED = -2;
const FINE = -1;

/**
 * Classical coarsening (Ruge and Stueben 1987): the matrix that interpolates all unknowns from a subset of them.
 * It follows the strong couplings, so jumps in the coefficients and stretched cells need no special care.
 */
export function interpolation(matrix: SparseMatrix, space: Workspace, scratch: Workspace): SparseMatrix {
  const strong = strongCouplings(matrix, scratch);
  const coarseIndex = chooseCoarse(strong, strong.transposed(scratch));
  let count = 0;
  for (let row = 0; row < matrix.rows; row++) if (coarseIndex[row] !== FINE) coarseIndex[row] = count++;

  const { starts, columns, values } = matrix;
  const diagonals = matrix.diagonal(new Float64Array(matrix.rows));
  const servedRow = new Int32Array(matrix.rows).fill(-1);
  const weights = new Float64Array(matrix.rows);
  return buildMatrix(space, matrix.rows, count, (row, sum) => {
    if (coarseIndex[row] !== FINE) return sum.add(coarseIndex[row], 1);
    const [first, end] = [strong.starts[row], strong.starts[row + 1]];
    for (let k = first; k < end; k++) {
      const source = strong.columns[k];
      if (coarseIndex[source] === FINE) continue;
      servedRow[source] = row;
      weights[source] = 0;
    }
    // A fine neighbour's coupling is shared among the sources that it touches, or else joins the diagonal.
    let diagonal = diagonals[row];
    for (let k = starts[row]; first < end && k < starts[row + 1]; k++) {
      const neighbour = columns[k];
      if (neighbour === row) continue;
      if (servedRow[neighbour] === row) {
        weights[neighbour] += values[k];
        continue;
      }
      let shared = 0;
      for (let m = starts[neighbour]; m < starts[neighbour + 1]; m++) {
        if (servedRow[columns[m]] === row && values[m] < 0) shared += values[m];
      }
      if (shared === 0) diagonal += values[k];
      for (let m = starts[neighbour]; shared < 0 && m < starts[neighbour + 1]; m++) {
        if (servedRow[columns[m]] === row && values[m] < 0)
          weights[columns[m]] += (values[k] * values[m]) / shared;
      }
    }
    for (let k = first; k < end; k++) {
      const source = strong.columns[k];
      if (servedRow[source] === row) sum.add(coarseIndex[source], -weights[source] / diagonal);
    }
  });
}

function strongCouplings({ rows, starts, columns, values }: SparseMatrix, space: Workspace): SparseMatrix {
  return buildMatrix(space, rows, rows, (row, sum) => {
    let strongest = 0;
    let total = 0;
    let diagonal = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      total += values[k];
      if (columns[k] === row) diagonal = values[k];
      else strongest = Math.min(strongest, values[k]);
    }
    if (total > DOMINANCE * diagonal) return;
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (values[k] < STRENGTH * strongest) sum.add(columns[k], values[k]);
    }
  });
}

/** Marks each unknown 0 (coarse) or FINE. The next coarse unknown is the one that most others depend on. */
function chooseCoarse(sources: SparseMatrix, dependants: SparseMatrix): Int32Array {
  const { rows } = sources;
  const state = new Int32Array(rows).fill(UNDECIDED);
  const worth = new Int32Array(rows);
  // An unknown is queued again whenever its worth rises; stale entries are skipped.
  const queues: { rows: number[]; head: number }[] = [];
  let top = 0;
  const enqueue = (row: number): void => {
    while (queues.length <= worth[row]) queues.push({ rows: [], head: 0 });
    queues[worth[row]].rows.push(row);
    top = Math.max(top, worth[row]);
  };
  for (let row = 0; row < rows; row++) {
    worth[row] = dependants.starts[row + 1] - dependants.starts[row];
    if (sources.starts[row] === sources.starts[row + 1]) state[row] = FINE;
    else enqueue(row);
  }
  while (top >= 0 && queues.length > 0) {
    const queue = queues[top];
    if (queue.head === queue.rows.length) {
      top--;
      continue;
    }
    const row = queue.rows[queue.head++];
    if (state[row] !== UNDECIDED) continue;
    state[row] = 0;
    for (let k = dependants.starts[row]; k < dependants.starts[row + 1]; k++) {
      const fine = dependants.columns[k];
      if (state[fine] !== UNDECIDED) continue;
      state[fine] = FINE;
      for (let m = sources.starts[fine]; m < sources.starts[fine + 1]; m++) {
        const source = sources.columns[m];
        if (state[source] !== UNDECIDED) continue;
        worth[source]++;
        enqueue(source);
      }
    }
  }
  return state;
}

import { log } from "../../core/maths/index.ts";
import { dot, eigenpairs, type Matrix } from "../../numerics/linear/symmetric.ts";
import { Cloud } from "./cloud.ts";

/** Parameters that the data fix only together. */
export interface Ridge {
  parameters: string[];
  /** What the data do fix: each a product of powers or a sum of multiples, with its relative or absolute spread. */
  combinations: { formula: string; isProduct: boolean; weights: Record<string, number>; sd: number }[];
}

/** Means and covariances, of the values themselves or of their logarithms. */
export interface Spread {
  covariance: Matrix;
  isLog: boolean;
}

/** An eigenvalue of the correlation matrix below this is a ridge; for two parameters, a correlation beyond 0.96. */
const THIN = 0.04;
/** A parameter with less than this part in a combination is left out of it. */
const SLIGHT = 0.12;

export function correlationOf(covariance: Matrix): Matrix {
  return covariance.map((row, i) => row.map((c, j) => c / Math.sqrt(covariance[i][i] * covariance[j][j])));
}

/** The spread of some draws, in whichever coordinates make its ridges straighter. */
export function spreadOf(draws: readonly Float64Array[]): Spread {
  const plain = { covariance: new Cloud(draws).covariance, isLog: false };
  if (!draws.every((values) => values.every((value) => value > 0))) return plain;
  const logs = { covariance: new Cloud(draws.map((values) => values.map(log))).covariance, isLog: true };
  const thinnest = ({ covariance }: Spread): number =>
    eigenpairs(correlationOf(covariance)).at(-1)?.value ?? 1;
  return thinnest(plain) < thinnest(logs) / 2 ? plain : logs;
}

export function ridgesOf(names: readonly string[], { covariance, isLog }: Spread): Ridge[] {
  const thin = eigenpairs(correlationOf(covariance)).filter(({ value }) => value < THIN);
  let ridges: Ridge[] = [];
  for (const row of sparseBasis(thin.map(({ vector }) => vector))) {
    const largest = Math.max(...row.map(Math.abs));
    const raw = row.map((part, k) =>
      Math.abs(part) < SLIGHT * largest ? 0 : part / Math.sqrt(covariance[k][k]),
    );
    const members = [...raw.keys()].filter((k) => raw[k] !== 0);
    if (members.length < 2) continue;
    const weights = raw.map((weight) => weight / raw[members[0]]);
    const pulls = covariance.map((own) => dot(own, weights));
    const named = Object.fromEntries(members.map((k) => [names[k], weights[k]]));
    const sd = Math.sqrt(Math.max(0, dot(weights, pulls)));

    const touched = ridges.filter(({ parameters }) => parameters.some((name) => Object.hasOwn(named, name)));
    const isIn = (name: string): boolean =>
      Object.hasOwn(named, name) || touched.some(({ parameters }) => parameters.includes(name));
    const combination = { formula: formulaOf(named, isLog), isProduct: isLog, weights: named, sd };
    ridges = [
      ...ridges.filter((ridge) => !touched.includes(ridge)),
      {
        parameters: names.filter(isIn),
        combinations: [...touched.flatMap((own) => own.combinations), combination],
      },
    ];
  }
  return ridges;
}

/** The same span with as many zeros as may be, by Gauss-Jordan elimination from the last parameter. */
function sparseBasis(vectors: Matrix): Matrix {
  const rows = vectors.map((vector) => vector.slice());
  const waiting = new Set(rows);
  for (let column = (rows[0]?.length ?? 0) - 1; column >= 0; column--) {
    const share = (row: Float64Array): number => Math.abs(row[column]) / Math.sqrt(dot(row, row));
    const [pivot] = [...waiting].sort((a, b) => share(b) - share(a));
    if (!pivot || share(pivot) < 2 * SLIGHT) continue;
    waiting.delete(pivot);
    for (const row of rows.filter((other) => other !== pivot)) {
      const multiple = row[column] / pivot[column];
      for (let k = 0; k < row.length; k++) row[k] -= multiple * pivot[k];
    }
  }
  return rows;
}

function formulaOf(weights: Readonly<Record<string, number>>, isProduct: boolean): string {
  const parts = Object.entries(weights).map(([name, weight], k) => {
    const size = Number(Math.abs(weight).toPrecision(2));
    if (k === 0) return name;
    if (isProduct) return `${weight < 0 ? "/" : "*"} ${name}${size === 1 ? "" : `^${size}`}`;
    return `${weight < 0 ? "-" : "+"} ${size === 1 ? "" : `${size} * `}${name}`;
  });
  return parts.join(" ");
}

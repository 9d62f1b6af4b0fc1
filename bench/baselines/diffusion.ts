import { type Baseline, meanOf, sdOf } from "./stepper.ts";

export const [VOXEL, FIELD_STEP] = [20, 0.01];
const [DIFFUSIVITY, DECAY] = [1e5, 10];

/** One step on n^dimensions voxels with closed walls: Thomas's algorithm along each axis, with a share of the decay. */
export function splitStep(n: number, dimensions: number): (u: Float64Array) => void {
  const link = (FIELD_STEP * DIFFUSIVITY) / (VOXEL * VOXEL);
  const inverses = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    const diagonal = 1 + (FIELD_STEP * DECAY) / dimensions + (i === 0 || i === n - 1 ? 1 : 2) * link;
    inverses[i] = 1 / (diagonal - (i > 0 ? link * link * inverses[i - 1] : 0));
  }

  /** Solves the `stride` lines that begin at `start`, side by side. */
  const solve = (u: Float64Array, start: number, stride: number): void => {
    for (let k = start; k < start + stride; k++) u[k] *= inverses[0];
    for (let i = 1; i < n; i++) {
      const inverse = inverses[i];
      const row = start + i * stride;
      for (let k = row; k < row + stride; k++) u[k] = (u[k] + link * u[k - stride]) * inverse;
    }
    for (let i = n - 2; i >= 0; i--) {
      const pull = link * inverses[i];
      const row = start + i * stride;
      for (let k = row; k < row + stride; k++) u[k] += pull * u[k + stride];
    }
  };
  return (u) => {
    for (let stride = 1; stride < u.length; stride *= n)
      for (let start = 0; start < u.length; start += n * stride) solve(u, start, stride);
  };
}

/** workloads/diffusion.yaml */
export function diffusion(): Baseline {
  const n = 100;
  const wave = (i: number): number => Math.cos((Math.PI * ((Math.floor(i) % n) + 0.5)) / n);
  const u = new Float64Array(n * n * n).map((_, i) => 38 + 10 * wave(i) * wave(i / n) * wave(i / n / n));
  const step = splitStep(n, 3);
  return { tick: FIELD_STEP, advance: () => step(u), observe: () => ({ mean_u: meanOf(u), sd_u: sdOf(u) }) };
}

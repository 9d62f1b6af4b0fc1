import { type Baseline, meanOf } from "./stepper.ts";

/** workloads/reaction-diffusion.yaml in one pass over the voxels for each step, with no ledger and no guards. */
export function grayScott(): Baseline {
  const [n, dt] = [256, 0.5];
  const [Du, Dv, F, k] = [0.16, 0.08, 0.035, 0.06];
  const isSeeded = (i: number): boolean =>
    Math.abs((i % n) + 0.5 - n / 2) < 16 && Math.abs(Math.floor(i / n) + 0.5 - n / 2) < 16;
  const filled = (inside: number, outside: number): Float64Array =>
    Float64Array.from({ length: n * n }, (_, i) => (isSeeded(i) ? inside : outside));

  const advance = (u: Float64Array, v: Float64Array, nextU: Float64Array, nextV: Float64Array): void => {
    for (let row = 0; row < n; row++) {
      const south = row > 0 ? -n : 0;
      const north = row < n - 1 ? n : 0;
      for (let column = 0; column < n; column++) {
        const i = row * n + column;
        const west = column > 0 ? i - 1 : i;
        const east = column < n - 1 ? i + 1 : i;
        const a = u[i] + dt * Du * (u[west] + u[east] + u[i + south] + u[i + north] - 4 * u[i]);
        const b = v[i] + dt * Dv * (v[west] + v[east] + v[i + south] + v[i + north] - 4 * v[i]);
        const turned = a * b * b;
        nextU[i] = a + dt * (F * (1 - a) - turned);
        nextV[i] = b + dt * (turned - (F + k) * b);
      }
    }
  };

  const [u, v, spareU, spareV] = [filled(0.5, 1), filled(0.25, 0.01), filled(0, 0), filled(0, 0)];
  return {
    tick: 2 * dt,
    advance(): void {
      advance(u, v, spareU, spareV);
      advance(spareU, spareV, u, v);
    },
    observe: () => ({ mean_u: meanOf(u), mean_v: meanOf(v) }),
  };
}

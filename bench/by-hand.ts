// Loops written by hand for one set of equations each, against which the compiled ones are measured.

/** As much of a simulation as a measurement needs. */
export interface Stepper {
  readonly time: number;
  readonly finished: boolean;
  readonly outcome: string;
  readonly series: Readonly<Record<string, readonly number[]>>;
  step(): void;
}

/** workloads/reaction-diffusion.yaml in one pass over the voxels for each step, with no ledger and no guards. */
function grayScott(): Stepper {
  const [n, dt, end] = [256, 0.5, 3000];
  const [Du, Dv, F, k] = [0.16, 0.08, 0.035, 0.06];
  const isSeeded = (i: number): boolean =>
    Math.abs((i % n) + 0.5 - n / 2) < 16 && Math.abs(Math.floor(i / n) + 0.5 - n / 2) < 16;
  const filled = (inside: number, outside: number): Float64Array =>
    Float64Array.from({ length: n * n }, (_, i) => (isSeeded(i) ? inside : outside));
  const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value) / values.length;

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
  let time = 0;
  return {
    outcome: "completed",
    get time(): number {
      return time;
    },
    get finished(): boolean {
      return time >= end;
    },
    get series(): Stepper["series"] {
      return { t: [time], mean_u: [mean(u)], mean_v: [mean(v)] };
    },
    step(): void {
      advance(u, v, spareU, spareV);
      advance(spareU, spareV, u, v);
      time += 2 * dt;
    },
  };
}

export const BY_HAND = { grayScott };

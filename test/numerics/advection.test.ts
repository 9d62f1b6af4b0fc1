import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap } from "../../src/core/heap.ts";
import { Advection, COURANT } from "../../src/numerics/advection.ts";
import { Grid } from "../../src/numerics/grid.ts";
import { Mask } from "../../src/numerics/mask.ts";

/** The kernel's plain twin, with the limiter as Koren wrote it. */
function eulerStep({ crossings }: Advection, u: Float64Array, dt: number) {
  const out = u.slice();
  for (const { above, below, rate } of crossings) {
    for (const [i, j] of above.entries()) {
      const [behind, upwind, downwind] = rate[i] > 0 ? [u[below[i]], u[i], u[j]] : [u[above[j]], u[j], u[i]];
      const ratio = upwind === behind ? 0 : (downwind - upwind) / (upwind - behind);
      const limiter = Math.max(0, Math.min(2 * ratio, (1 + 2 * ratio) / 3, 2));
      const moved = dt * rate[i] * (upwind + (limiter / 2) * (upwind - behind));
      out[i] -= moved;
      out[j] += moved;
    }
  }
  return out;
}

test("on any grid and under any velocity, a step equals its twin's, stays positive and loses nothing", () => {
  const heap = new Heap();
  const count = fc.integer({ min: 1, max: 5 });
  const draws = fc.infiniteStream(fc.noBias(fc.integer({ min: 0, max: 1000 })));
  fc.assert(
    fc.property(
      fc.tuple(count, count, count),
      fc.tuple(fc.boolean(), fc.boolean(), fc.boolean()),
      draws,
      (shape, periodic, stream) => {
        const draw = () => stream.next().value / 1000;
        const grid = new Grid({ dimensions: 3, origin: [0, 0, 0], size: [1, 1, 1], periodic }, shape);
        const mask = new Mask(
          grid,
          Uint8Array.from({ length: grid.voxels }, () => Number(draw() < 0.9)),
        );
        const scheme = new Advection(heap, grid, mask);
        const u = heap.float64(grid.voxels);
        for (const voxel of mask.voxels) u[voxel] = Math.max(0, draw() - 0.3);
        for (const { above, rate } of scheme.crossings)
          rate.set(rate.map((_, i) => (above[i] === i ? 0 : draw() - 0.5)));
        scheme.findFastest();

        const dt = (0.999 * COURANT) / (scheme.fastest || 1);
        const [before, twice] = [u.slice(), eulerStep(scheme, eulerStep(scheme, u, dt), dt)];
        scheme.advance(u, dt);
        const error = Math.max(...u.map((value, i) => Math.abs(value - (before[i] + twice[i]) / 2)));
        expect(error).toBeLessThan(1e-14);

        scheme.advance(u, 20 * dt);
        expect(Math.min(...u)).toBeGreaterThanOrEqual(0);
        expect(u.reduce((sum, value, i) => sum + value - before[i], 0)).toBeCloseTo(0, 12);
      },
    ),
  );
});

import { expect, test } from "vitest";
import { loadAfter, storedAfter } from "../../src/numerics/windkessel.ts";

const windkessel = { R1: 2, R2: 40, C: 0.005, venousPressure: 3 };

test.each([1e-7, 0.01, 5])("a step of %d is exact for a flow that rises linearly", (dt) => {
  const tau = 40 * 0.005;
  const following = (t: number) => 3 + 40 * (1 + 7 * (t - tau));
  const exact = following(dt) + (10 - following(0)) * Math.exp(-dt / tau);
  const flow = 1 + 7 * dt;

  const { pressure, resistance } = loadAfter(windkessel, 10, 1, dt);
  expect(storedAfter(windkessel, 10, 1, flow, dt)).toBeCloseTo(exact, 10);
  expect(pressure + resistance * flow).toBeCloseTo(exact + 2 * flow, 10);
});

test("without compliance it is two resistances", () => {
  expect(loadAfter({ ...windkessel, C: 0 }, 10, 1, 0.1)).toEqual({ pressure: 3, resistance: 42 });
});

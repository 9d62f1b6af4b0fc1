import { expect, test } from "vitest";
import { simulate } from "../../support.ts";
import { steady, vessel, wall } from "./support.ts";

function drawn(...changes) {
  const simulation = simulate(vessel(steady, ...changes));
  simulation.run();
  const layer = simulation.frame().layers.find(({ kind }) => kind === "tubes");
  return { ...layer, ...Object.fromEntries(layer.quantities.map(({ name, values }) => [name, values])) };
}

test("a wall is drawn where it lies, with its shear, its averages and what it is told to show", () => {
  const layer = drawn(wall({ displacement: 0.2, show: ["2 * wall.radius"] }), {
    averages: { mean_shear: { of: "wall.shear", over: "beat" } },
  });
  expect([...layer.segments.subarray(0, 4)]).toEqual([0, 1.2, 0.25, 1.2].map((at) => expect.closeTo(at, 9)));
  expect(layer["wall.shear"][8]).toBeCloseTo((3 * 0.5) / 1.2, 1);
  expect(layer.mean_shear).toEqual(layer["wall.shear"]);
  expect(layer["2 * wall.radius"][3]).toBeCloseTo(2.4, 9);
});

test("several walls share one layer, and a value that one lacks is not a number there", () => {
  const layer = drawn({
    walls: { wall: { to: [2, 0], show: ["x"] }, further: { from: [2, 0] } },
  });
  expect(layer.parts.names).toEqual(["wall", "further"]);
  expect(layer["walls.shear"].every((shear) => shear > 1)).toBe(true);
  expect([layer.x[0], layer.x.at(-1)]).toEqual([0.125, Number.NaN]);
});

import { expect, test } from "vitest";
import { InputError, RunError } from "../../../src/core/errors.ts";
import { simulate } from "../../support.ts";

const withField = (field) =>
  simulate(
    `domain: { size: [1, 1], grid: [4, 2], periodic: [y] }\ntime: { step: 0.25, end: 3 }\nfields:\n  u: { ${field} }`,
  );

test.each([
  ["initial: log(x - 0.5)", /initial: .*NaN at x = 0.125, y = 0.25/],
  ["initial: mean(u)", /circular: u -> u/],
  ["diffusion: -1", /diffusion: the diffusivity is negative/],
  ["diffusion: 0.5 - x", /negative \(-0.375\) at x = 0.875/],
  ["region: x > 2", /no voxel/],
  ["boundary: { ymin: { flux: 1 } }", /y axis is periodic/],
  ["boundary: { zmax: { flux: 1 } }", /no z axis/],
  ["boundary: { edge: { flux: 1 } }", /has no edge/],
  ["region: x > 0.5, boundary: { xmin: { flux: 1 } }", /does not reach this side/],
  ["boundary: { xmin: { flux: 1, value: 1 } }", /either a "value" or a "flux"/],
  ["boundary: { xmin: { value: 1 } }", /no "diffusion"/],
  ["diffusion: 1, boundary: { xmin: { value: 2 * u } }", /cannot depend on u/],
  ["method: split, reaction: u * (1 - u)", /reaction: .*linear in u/],
  ["method: implicit, reaction: 'if(u > 1, 1, 0)'", /linear in u/],
  ["method: implicit, tolerance: 1e-3", /takes fixed steps/],
  ["method: explicit, step: 1", /longer than the tick/],
  ["step: 0.1", /chooses its own steps/],
  ["tolerance: 2", /lies between/],
])("refuses %s with its line", (field, message) => {
  expect(() => withField(field)).toThrow(InputError);
  expect(() => withField(field)).toThrow(new RegExp(`test.yaml:4:.*${message.source}`));
});

test.each([
  ["initial: 8 * x / 7, reaction: u^2", /grows without bound at x = 0.875, y = 0.25, t = (1|0.9999)/],
  [
    "initial: 1, diffusion: 1, reaction: sqrt(1 + x - t)",
    /not a finite number \(NaN\) at x = 0.125, y = 0.25, t = 1.125/,
  ],
  [
    "method: explicit, reaction: sqrt(2 - x - t)",
    /not a finite number \(NaN\) at x = 0.875, y = 0.25, t = 1.25/,
  ],
  [
    "method: split, reaction: sqrt(2 - x - t)",
    /not a finite number \(NaN\) at x = 0.875, y = 0.25, t = 1.25/,
  ],
  ["method: implicit, diffusion: 1.1 - t", /diffusivity that is negative .* t = 1.25/],
  ["diffusion: 1.1 - t", /diffusivity that is negative/],
  ["diffusion: 1, boundary: { xmax: { value: sqrt(1 - t) } }", /condition on xmax .* x = 0.875/],
  ["method: explicit, diffusion: 1e12", /too fast for the explicit method/],
])("stops a run with %s", (field, message) => {
  expect(() => withField(field).run()).toThrow(RunError);
  expect(() => withField(field).run()).toThrow(new RegExp(`the field "u" .*${message.source}`));
});

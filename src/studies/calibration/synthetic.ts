import { InputError } from "../../core/errors.ts";
import { TIME } from "../../expr/dimension.ts";
import { parseQuantity, parseUnit } from "../../expr/unit.ts";
import { inUnit } from "../../model/parameters.ts";
import { blame, fail, type Place, pick } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { SyntheticSettings } from "../../model/studies/calibration.ts";
import type { ParameterValues } from "../job.ts";
import type { Measurement, Quantity } from "./quantities.ts";

/** How the model makes data. */
export interface Recipe {
  truth: ParameterValues;
  /** The standard deviation that is added, on the scale on which the output is compared. */
  noise(output: string): number;
}

/** The measurements of a recipe, without their values. */
export function planSynthetic(
  sample: Simulation,
  model: readonly Quantity[],
  recipes: readonly SyntheticSettings[],
): { measurements: Measurement[]; synthetic: Recipe } {
  const last = recipes[recipes.length - 1];
  const placeOf = (key: keyof SyntheticSettings): Place => [
    recipes.findLast((own) => key in own) ?? last,
    key,
  ];
  const {
    outputs: names,
    grid,
    noise = 0,
    replicates = 1,
  }: SyntheticSettings = Object.assign({}, ...recipes);
  const { times: listed, every } = recipes.findLast((own) => own.times ?? own.every) ?? {};
  if (!names || (listed === undefined) === (every === undefined))
    fail(last, 'synthetic data need "outputs", and either "times" or "every"', "key");
  const interval = every ? sample.itinerary.reference.constant(every, TIME, { must: "positive" }) : 0;
  const times = listed ?? Array.from({ length: 1 + sample.end / interval + 1e-9 }, (_, k) => k * interval);

  const role = grid ? "field" : "observable";
  const candidates = model.filter((own) => own.role === role);
  const outputs = names.map((name) => pick(candidates, name, role, placeOf("outputs")));
  const silent = typeof noise === "number" ? undefined : names.find((name) => !Object.hasOwn(noise, name));
  if (silent) fail(placeOf("noise"), `say what the noise of "${silent}" is`);
  const positions = grid ? blame(placeOf("grid"), () => pixelsOf(model, grid)) : [undefined];

  const truth = recipes.flatMap((recipe) =>
    Object.entries(recipe.truth ?? {}).map(([name, given]) => {
      const place = [recipe, "truth", name] as const;
      const { unit } = pick(sample.parameters(), name, "parameter", place, "key");
      return [
        name,
        blame(place, () => inUnit(parseQuantity(given), unit ? parseUnit(unit) : undefined, given)),
      ];
    }),
  );
  const measurements = outputs.flatMap((output) =>
    times.flatMap((time) =>
      positions.flatMap((position) =>
        Array.from(
          { length: replicates },
          (_, k): Measurement => ({
            output,
            value: 0,
            time,
            position,
            conditions: {},
            replicate: String(k + 1),
          }),
        ),
      ),
    ),
  );
  return {
    measurements,
    synthetic: {
      truth: Object.fromEntries(truth),
      noise: (output) => (typeof noise === "number" ? noise : noise[output]),
    },
  };
}

/** The centres of equal pixels that cover the domain. */
function pixelsOf(model: readonly Quantity[], counts: readonly number[]): number[][] {
  const extents = model.flatMap(({ extent }) => (extent ? [extent] : []));
  if (extents.length !== counts.length)
    throw new InputError(`give one number for each of the domain's ${extents.length} fixed axes`);
  return extents.reduce<number[][]>(
    (starts, [low, high], axis) =>
      starts.flatMap((start) =>
        Array.from({ length: counts[axis] }, (_, k) => [
          ...start,
          low + ((k + 0.5) * (high - low)) / counts[axis],
        ]),
      ),
    [[]],
  );
}

import { RunError } from "../../src/core/errors.ts";
import { type Dimension, power, product, TIME } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, type Place, placeText } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { CellValues } from "../cells/cell-values.ts";
import { CELLS, type Cells } from "../cells/cells.ts";
import type { Section } from "../cells/types.ts";
import { GLOBALS, type Global } from "../globals/global.ts";

/** The term `noise dW` of one global, or of one variable in all cells. */
interface NoiseTerm {
  /** Reads its strength from the present state. */
  refresh(): void;
  /** Adds its increment over a step. */
  add(dt: number, count: number): void;
}

/**
 * Turns the equations of globals and cell variables into Ito equations, dY = rate dt + noise dW. All strengths are read
 * at the start of a tick, and the increments are added before the rates are integrated.
 */
export const noiseSystem = defineSystem({
  name: "noise",

  build(model) {
    const cells = model.find(CELLS);
    const terms = [
      ...(model.find(GLOBALS) ?? []).flatMap((global) => globalNoise(model, global) ?? []),
      ...(cells ? variableNoise(cells) : []),
    ];
    if (terms.length === 0) return;

    model.schedule({
      name: "noise",
      phase: "sources",
      advance(dt, count) {
        for (const term of terms) term.refresh();
        for (const term of terms) term.add(dt, count);
      },
    });
  },
});

/** The dimension of the noise on a quantity: dW is the root of a time. */
export function noiseDimension(dimension: Dimension): Dimension {
  return product(dimension, power(TIME, -0.5));
}

function globalNoise(model: Model, { name, binding, value, noise }: Global): NoiseTerm | undefined {
  if (!noise) return undefined;
  const evaluate = model.value(noise, noiseDimension(binding.dimension));
  const random = model.world.keyedRandom(`noise/${name}`);
  let strength = 0;

  return {
    refresh(): void {
      strength = evaluate();
      if (!Number.isFinite(strength))
        throw new RunError(`${placeText(noise)}: the noise is ${strength} at t = ${model.world.clock.time}`);
    },
    add(dt: number, count: number): void {
      value[0] += strength * Math.sqrt(dt) * random.seek(0, count).normal();
    },
  };
}

function variableNoise(cells: Cells): NoiseTerm[] {
  return cells.variables.all.flatMap(({ name, binding, column }) => {
    const find = ({ variables }: Section): Expression | undefined => variables?.[name]?.noise;
    const tree = cells.formulaByState(find, noiseDimension(binding.dimension), "while alive");
    if (!tree) return [];

    const placeOf = (entity: number): Place => [cells.stateOf(entity).type.settings, "variables", name];
    const strengths = new CellValues(cells, tree, { name: "the noise", must: "finite", placeOf });
    const random = cells.model.world.keyedRandom(`noise/${name}`);
    return {
      refresh: () => strengths.refresh(cells.all()),
      add(dt: number, count: number): void {
        const values = column();
        for (const entity of cells.all()) {
          const increment = Math.sqrt(dt) * random.seek(cells.cell.id[entity], count).normal();
          values[entity] += strengths.at(entity) * increment;
        }
      },
    };
  });
}

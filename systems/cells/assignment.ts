import { compileSiteValues, type Prepare } from "../../src/expr/compile.ts";
import { type Dimension, LENGTH, TIME } from "../../src/expr/dimension.ts";
import type { Timing } from "../../src/model/parameters.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { ballVolume } from "./ball.ts";
import type { Cells } from "./cells.ts";
import type { CellType } from "./types.ts";

export type Assign = (entity: number) => void;

interface Target {
  dimension: Dimension;
  mayBeNegative: boolean;
  store(entity: number, value: number): void;
}

const NO_ARGUMENTS = new Float64Array(0);

/** Compiles new values for a cell of some type. All are worked out before any is stored. */
export function compileAssignments(
  cells: Cells,
  type: CellType,
  assignments: Readonly<Record<string, Expression>> = {},
  timing: Timing = "live",
): Prepare<Assign> {
  const written = Object.values(assignments);
  if (written.length === 0) return () => () => {};
  if (assignments.radius && assignments.volume)
    fail(assignments.volume, "give a radius or a volume, not both");
  const targets = Object.entries(assignments).map(([name, value]) => targetOf(cells, type, name, value));
  const trees = written.map((value, k) =>
    cells.model.formula(value, cells.scope, targets[k].dimension, { timing, draws: true }),
  );
  const prepare = compileSiteValues(trees);
  const values = new Float64Array(targets.length);
  return () => {
    const evaluate = prepare();
    return (entity) => {
      evaluate(entity, NO_ARGUMENTS, values);
      for (let k = 0; k < targets.length; k++) {
        if (!Number.isFinite(values[k]) || (values[k] < 0 && !targets[k].mayBeNegative)) {
          throw cells.faultIn(entity, written[k], `the value is ${values[k]}`);
        }
        targets[k].store(entity, values[k]);
      }
    };
  };
}

function targetOf(cells: Cells, type: CellType, name: string, place: Expression): Target {
  const { domain, cell } = cells;
  const into =
    (column: () => Float64Array): Target["store"] =>
    (entity, value) => {
      column()[entity] = value;
    };
  const builtIn = new Map<string, [Dimension, Target["store"]]>([
    ["volume", [domain.volumeDimension, (entity, volume) => cells.setVolume(entity, volume)]],
    ["radius", [LENGTH, (entity, radius) => cells.setVolume(entity, ballVolume(radius, domain.volumeAxes))]],
    ["age", [TIME, into(() => cell.age)]],
    ["time_in_state", [TIME, into(() => cell.timeInState)]],
  ]);
  // A variable of that name hides the built-in value, as it does when it is read.
  const known = Object.hasOwn(type.settings.variables ?? {}, name) ? undefined : builtIn.get(name);
  if (known) return { dimension: known[0], mayBeNegative: false, store: known[1] };
  const { binding, column } = cells.variables.need(type, name, place, [...builtIn.keys()]);
  return { dimension: binding.dimension, mayBeNegative: true, store: into(column) };
}

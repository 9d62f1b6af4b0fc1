import { Checker } from "../../src/expr/checker.ts";
import { type Dimension, power, quotient, TIME } from "../../src/expr/dimension.ts";
import { add, choose, multiply } from "../../src/expr/operations.ts";
import { number, type Tree, varies } from "../../src/expr/tree.ts";
import { blame, type Expression, fail, type Place } from "../../src/model/settings.ts";
import { perAxis, type Triple } from "../../src/numerics/grid.ts";
import { CellValues, type Requirement } from "../cells/cell-values.ts";
import type { Cells } from "../cells/cells.ts";
import { type CellState, settingOf } from "../cells/types.ts";
import { noiseDimension } from "../noise/index.ts";
import { slopeAtCell } from "./gradient.ts";
import { type MotionSettings, motionKeys } from "./schema.ts";

type Find<T> = (motion: MotionSettings) => T | undefined;

/** A state's own value for one of the keys under `motion`, or else its type's. */
export function motionSetting<T>(state: CellState, find: Find<T>): T | undefined {
  return settingOf(state, "while alive", (section) => find(motionKeys.read(section).motion ?? {}));
}

/** Where to point when a cell's motion goes wrong. */
export function motionPlace(cells: Cells, entity: number, find: Find<object> = () => undefined): Place {
  const state = cells.stateOf(entity);
  return motionSetting(state, find) ?? [state.type.settings, "motion"];
}

/** One number for each cell; nothing if no state has the key. A state's habitat allows for an axis of symmetry. */
export function readScalar(
  cells: Cells,
  name: "diffusivity" | "speed" | "persistence" | "bias",
  dimension: Dimension,
  must: Requirement["must"],
  otherwise = 0,
  habitats: readonly unknown[] = [],
): CellValues | undefined {
  const find = (section: object): Expression | undefined => motionKeys.read(section).motion?.[name];
  const walker = cells.states
    .filter(({ index }) => !habitats[index])
    .map((state) => settingOf(state, "while alive", find))
    .find(Boolean);
  if (walker && cells.domain.geometry === "axisymmetric")
    fail(walker, "about an axis, a random walk in x and y would gather cells near the axis", "key");
  const tree = cells.formulaByState(find, dimension, "while alive", number(otherwise));
  const placeOf = (entity: number): Place => motionPlace(cells, entity, (motion) => motion[name]);
  return tree && new CellValues(cells, tree, { name, must, placeOf });
}

/** The written velocity and the chemotactic drifts, added up; nothing if there are none. */
export function readDrift(cells: Cells): Triple<Tree> | undefined {
  const { model, domain, scope, states } = cells;
  const velocity = vectorByState(
    cells,
    (motion) => motion.velocity,
    (written) => readVector(cells, written, (along) => quotient(along, TIME)),
  );
  const sections = states.flatMap((state) => [state.settings, state.type.settings]);
  const fields = new Set(
    sections.flatMap((section) => Object.keys(motionKeys.read(section).motion?.chemotaxis ?? {})),
  );
  const taxes = [...fields].map((name) =>
    vectorByState(
      cells,
      (motion) => motion.chemotaxis?.[name],
      (written) => {
        const checker = new Checker(domain.scope, model.units);
        const field = blame(written, () => checker.check({ kind: "name", at: 0, name }), "key");
        model.parameters.noteUse(field.tree, "live");
        const sensitivity = model.formula(
          written,
          scope,
          quotient(diffusivityDimension(cells), field.dimension),
        );
        const slopes = gradientOf(cells, field.tree, written);
        return perAxis((axis) => multiply(sensitivity, slopes[axis]));
      },
    ),
  );
  const parts = [velocity, ...taxes].filter((part) => part !== undefined);
  return parts.length === 0 ? undefined : perAxis((axis) => parts.map((part) => part[axis]).reduce(add));
}

export function diffusivityDimension({ domain }: Cells): Dimension {
  return quotient(power(domain.distanceDimension, 2), TIME);
}

/** The strength of the noise along each axis of the domain; none if no state has the key. */
export function readNoise(cells: Cells): CellValues[] {
  const trees = vectorByState(
    cells,
    (motion) => motion.noise,
    (written) => readVector(cells, written, noiseDimension),
  );
  const placeOf = (entity: number): Place => motionPlace(cells, entity, (motion) => motion.noise);
  return (trees ?? [])
    .slice(0, cells.domain.dimensions)
    .map((tree) => new CellValues(cells, tree, { name: "the noise", must: "finite", placeOf }));
}

/** What a walk is biased towards, at any length; nothing if no state has a direction. */
export function readDirection(cells: Cells): Triple<Tree> | undefined {
  return vectorByState(
    cells,
    (motion) => motion.direction,
    (written) =>
      Array.isArray(written)
        ? readVector(cells, written)
        : gradientOf(cells, cells.model.formula(written.up, cells.domain.scope), written.up),
  );
}

function readVector(
  { domain, model, scope }: Cells,
  written: Expression[],
  dimensionFor?: (along: Dimension) => Dimension,
): Triple<Tree> {
  return domain.perAxis(written, number(0), (part, axis) =>
    model.formula(part, scope, dimensionFor?.(domain.meanings[axis].dimension)),
  );
}

function gradientOf(cells: Cells, tree: Tree, place: Place): Triple<Tree> {
  if (!varies(tree)) fail(place, "this is the same everywhere, so it has no gradient: name a field");
  return blame(place, () => perAxis((axis) => slopeAtCell(cells, tree, axis)));
}

function vectorByState<T>(
  cells: Cells,
  find: Find<T>,
  read: (written: T) => Triple<Tree>,
): Triple<Tree> | undefined {
  let result: Triple<Tree> | undefined;
  const settings = cells.states.map((state) => motionSetting(state, find));
  for (const written of new Set(settings)) {
    if (written === undefined) continue;
    const applies = cells.isIn(cells.states.filter((state) => settings[state.index] === written));
    const [own, others] = [read(written), result];
    result = perAxis((axis) => choose(applies, own[axis], others?.[axis] ?? number(0)));
  }
  return result;
}

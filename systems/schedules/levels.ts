import { InputError } from "../../src/core/errors.ts";
import { uniformBinding } from "../../src/expr/binding.ts";
import { NUMBER, TIME, unknownDimension } from "../../src/expr/dimension.ts";
import { add, apply, divide, hostOperation, multiply, subtract } from "../../src/expr/operations.ts";
import { call, number, type Operation, read, type Term, type Tree } from "../../src/expr/tree.ts";
import { dimensionOf, parseUnit } from "../../src/expr/unit.ts";
import { LEVELS } from "../../src/model/adjoint/contract.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, type Expression, fail } from "../../src/model/settings.ts";
import type { ScheduleSettings } from "./schema.ts";

/** A time this close to the end of a tick, as a share of one, is taken to be there. */
const SLACK = 1e-9;

/**
 * A course through a list of levels, in time and perhaps along an axis. However long the list is, reading it costs the
 * same, and so does its gradient.
 */
export function readLevels(model: Model, name: string, settings: ScheduleSettings): Term {
  const { levels = [], joined = false, along, places } = settings;
  const written = settings.times ?? fail(settings, '"levels" need their "times"', "key");
  if (!along !== !places) fail(settings, '"along" and "places" go together', "key");

  const { tickLength } = model.world.clock;
  const times = rising(model, written, TIME).map((time) => {
    const onTick = Math.round(time / tickLength) * tickLength;
    return Math.abs(time - onTick) < SLACK * tickLength ? onTick : time;
  });
  if (levels.length !== times.length)
    fail(levels, `expected ${times.length} levels, one for each time, but found ${levels.length}`);
  const misfit = levels.findIndex((row) => (Array.isArray(row) ? row.length : undefined) !== places?.length);
  if (misfit >= 0)
    fail(
      [levels, misfit],
      places ? `expected a list of ${places.length} numbers, one for each place` : "expected one number",
    );

  const unit =
    settings.unit === undefined ? undefined : blame([settings, "unit"], () => parseUnit(settings.unit ?? ""));
  const entry = listOf(model, name, Float64Array.from(levels.flat()));
  const width = number(places?.length ?? 1);
  const alongAxis = alongOf(model, settings);
  const atTime = (row: Tree): Tree => alongAxis((column) => entry(add(multiply(row, width), column)));
  const tree = interpolated(read(model.time), times, joined, atTime);
  return {
    tree: multiply(number(model.units.convert({ value: 1, unit })), tree),
    dimension: unit ? dimensionOf(unit) : unknownDimension(),
  };
}

function alongOf(model: Model, settings: ScheduleSettings): (entry: (column: Tree) => Tree) => Tree {
  const { along, places } = settings;
  if (!along || !places) return (entry) => entry(number(0));
  const domain = model.needDomain([settings, "along"], { mayMove: true });
  const axis = domain.axisNamed(along);
  if (axis < 0) fail([settings, "along"], `the domain has no ${along} axis`);
  const knots = rising(model, places, domain.meanings[axis].dimension);
  return (entry) => interpolated(read(domain.coordinates[axis]), knots, true, entry);
}

/** Each entry from its knot on, or straight lines between them. The first and the last hold beyond the knots. */
function interpolated(x: Tree, knots: readonly number[], isJoined: boolean, entry: (k: Tree) => Tree): Tree {
  if (knots.length === 1) return entry(number(0));
  const last = knots.length - (isJoined ? 2 : 1);
  const search = hostOperation("piece", (value) => {
    let [low, high] = [0, last];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (value >= knots[middle]) low = middle;
      else high = middle - 1;
    }
    return low;
  });
  // floor() makes the integrators end their steps on the knots.
  const piece = apply("floor", call({ ...search, slope: () => number(0) }, x));
  if (!isJoined) return entry(piece);

  const next = add(piece, number(1));
  const [from, to] = [piece, next].map((k) =>
    call(
      hostOperation("knot", (index) => knots[index]),
      k,
    ),
  );
  const share = apply(
    "min",
    apply("max", divide(subtract(x, from), subtract(to, from)), number(0)),
    number(1),
  );
  return add(multiply(subtract(number(1), share), entry(piece)), multiply(share, entry(next)));
}

/** Registers the list, and returns how a tree picks from it. */
function listOf(model: Model, name: string, values: Float64Array): (index: Tree) => Tree {
  const { state } = model.world;
  state.keep(`schedules/${name}`, values);
  // Expressions read the edition, so that nothing that was worked out from earlier levels is kept.
  let edition = 0;
  state.onRestore(() => edition++);
  const binding = uniformBinding(name, NUMBER, () => edition);

  const set = (given: ArrayLike<number>): void => {
    if (given.length !== values.length)
      throw new InputError(`${name} has ${values.length} levels, not ${given.length}`);
    values.set(given);
    edition++;
  };
  (model.find(LEVELS) ?? model.provide(LEVELS, new Map())).set(name, { binding, values, set });

  const pick: Operation = {
    name,
    picks: true,
    emit: ([, index], emitter) => `${emitter.host(values)}[${index}]`,
  };
  return (index) => call(pick, read(binding), index);
}

function rising(model: Model, written: readonly Expression[], dimension: Term["dimension"]): number[] {
  const knots = written.map((knot) => model.constant(knot, dimension));
  const fall = knots.findIndex((knot, k) => knot <= knots[k - 1]);
  if (fall >= 0) fail(written[fall], `these must rise, but ${knots[fall]} follows ${knots[fall - 1]}`);
  return knots;
}

import { LENGTH, TIME } from "../../src/expr/dimension.ts";
import type { Handover } from "../../src/model/handover.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, fail } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import { AXES, perAxis, type Triple } from "../../src/numerics/grid.ts";
import { ballVolume } from "../cells/ball.ts";
import { CELLS, type Cells } from "../cells/cells.ts";
import { POPULATION } from "../cells/population.ts";
import type { CellType } from "../cells/types.ts";
import { deferStartingValues } from "../globals/starting-values.ts";
import { allowedRegion } from "../placement/sites.ts";

/** Provided if a stage takes any type of cell from the one before. */
export const CARRIES_CELLS = defineService<true>("carries cells");

/** Gives a new entity the values of an old one. */
type Copy = (old: number, entity: number) => void;

/** Cells of a type that both stages have go on, if their centres lie in the new domain. */
export function carryCells(model: Model, handover: Handover, previous: Model): void {
  const [before, cells] = [previous.find(CELLS), model.find(CELLS)];
  const shared = cells?.types.filter(({ name }) => before?.types.some((type) => type.name === name)) ?? [];
  if (!before || !cells || shared.length === 0) return;
  if (before.domain.dimensions !== cells.domain.dimensions)
    fail(
      shared[0].settings,
      "the stage before has another number of axes, so give this type another name",
      "key",
    );

  const population = model.need(POPULATION);
  const scales = handover.scales(previous, cells.settings);
  const region = allowedRegion(model, cells.domain, {});
  const routes = new Map(
    shared.map((type) => [type.name, { type, copy: planCopy(handover, before, cells, type) }]),
  );

  const carry = (old: number): void => {
    const oldState = before.stateOf(old);
    const route = routes.get(oldState.type.name);
    const centre = perAxis((axis) => scales[axis] * before.position[AXES[axis]][old]);
    if (!route || !region.contains(...centre)) return;

    const { type, copy } = route;
    const state = type.states.find(({ name }) => name === oldState.name) ?? type.states[0];
    const body = cells.bodyOf(state);
    const adjust = (entity: number): boolean => {
      copy(old, entity);
      if (state.name !== oldState.name) cells.cell.timeInState[entity] = 0;
      return true;
    };
    const occupy = (entity: number): boolean =>
      body.placeLike?.(entity, before.bodyOf(oldState), old, scales[0]) || body.place(entity);

    const entity = population.place(state, ...centre, adjust, occupy);
    if (entity === undefined)
      fail(
        type.settings,
        `cell ${before.cell.id[old]} of the stage before does not fit at (${centre.join(", ")})`,
        "key",
      );
    keepDisplacement(before, old, cells, entity, scales);
  };

  model.provide(CARRIES_CELLS, true);
  model.onStart(() => {
    cells.entities.reserve(before.all().length);
    for (const old of before.all()) carry(old);
    population.continueIdsOf(previous.need(POPULATION));
  });
  deferStartingValues(model, cells.stateBinding);
}

function planCopy(handover: Handover, before: Cells, cells: Cells, type: CellType): Copy {
  const from = before.model;
  const [length, time] = [LENGTH, TIME].map((dimension) => handover.factor(from, dimension));
  const { volumeAxes, volumeDimension } = cells.domain;
  const volume = before.domain.volumeAxes === volumeAxes ? handover.factor(from, volumeDimension) : undefined;

  const oldType = before.types.find(({ name }) => name === type.name) as CellType;
  const variables = cells.variables.of(type).flatMap(({ name, binding, column }) => {
    const old = before.variables.of(oldType).find((variable) => variable.name === name);
    const place = [type.settings, "variables", name] as const;
    if (!old || handover.isOwn([...place, "initial"])) return [];
    const factor = blame(place, () => handover.factor(from, old.binding.dimension, binding.dimension), "key");
    return [{ column, oldColumn: old.column, factor }];
  });

  return (old, entity) => {
    cells.cell.id[entity] = before.cell.id[old];
    for (const key of ["age", "timeInState"] as const) cells.cell[key][entity] = time * before.cell[key][old];
    for (const key of ["parent", "founder", "generation"] as const)
      cells.lineage[key][entity] = before.lineage[key][old];
    for (const { column, oldColumn, factor } of variables) column()[entity] = factor * oldColumn()[old];

    // A point that had no size takes that of its new type.
    if (before.size.volume[old] === 0) return;
    const ofSameRadius = ballVolume(length * before.size.radius[old], volumeAxes);
    cells.setVolume(entity, volume === undefined ? ofSameRadius : volume * before.size.volume[old]);
  };
}

function keepDisplacement(before: Cells, old: number, cells: Cells, entity: number, scales: Triple): void {
  for (const [axis, name] of AXES.entries())
    cells.departure[name][entity] -=
      scales[axis] * (before.position[name][old] - before.departure[name][old]);
}

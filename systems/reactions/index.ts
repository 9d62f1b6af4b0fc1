import * as z from "zod";
import { unknownName } from "../../src/core/errors.ts";
import type { Model } from "../../src/model/model.ts";
import { fail, identifier, type Place } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { CELLS, type Cells } from "../cells/cells.ts";
import { type CellState, sectionsOf } from "../cells/types.ts";
import { FIELDS } from "../fields/field.ts";
import type { GridField } from "../fields/grid-field.ts";
import { GLOBALS } from "../globals/global.ts";
import { netProduction, type Vessel } from "./network.ts";
import { PRODUCTION, PRODUCTION_IN_CELLS, type Productions } from "./production.ts";
import { cellReactionKeys, type PlacedReaction, reactionsWithWalls, timeCourse } from "./schema.ts";
import { TimeCourse } from "./time-course.ts";

/** Turns reactions into rates of change. It comes before the systems that integrate them. */
export const reactionsSystem = defineSystem({
  name: "reactions",
  keys: {
    reactions: reactionsWithWalls
      .optional()
      .describe("Reactions among globals (stirred) or fields (in every voxel, or on a wall)"),
    time_courses: z
      .record(identifier, timeCourse)
      .optional()
      .describe("Stirred networks that expressions read as functions of the network's own time"),
  },
  extensions: [cellReactionKeys],

  build(model, { reactions, time_courses: courses = {} }) {
    for (const settings of Object.values(courses)) new TimeCourse(model, settings).defineReadouts();
    if (reactions) {
      const inBulk = reactions.filter(({ wall }) => !wall);
      model.provide(PRODUCTION, netProduction(model, inBulk, amongGlobalsOrFields(model)));
      for (const reaction of reactions) if (reaction.wall) reactOnWall(model, reaction, reaction.wall);
    }
    const cells = model.find(CELLS);
    if (!cells) return;
    model.provide(
      PRODUCTION_IN_CELLS,
      cells.states.map((state) => productionIn(cells, state)),
    );
  },
});

function productionIn(cells: Cells, state: CellState): Productions {
  const reactions = sectionsOf(state, "while alive").flatMap(
    (section) => cellReactionKeys.read(section).reactions ?? [],
  );
  return netProduction(cells.model, reactions, (names, place) => ({
    species: names.map((name) => cells.variables.need(state.type, name, place).binding),
    scope: cells.scope,
  }));
}

/** Makes a reaction a flux through the wall for each species that it changes. */
function reactOnWall(model: Model, reaction: PlacedReaction, wall: string): void {
  const place: Place = [reaction, "wall"];
  const name = model.needDomain(place, { mayMove: true }).walls.nameOf(wall, (reason) => fail(place, reason));
  const fields = (model.find(FIELDS) ?? []) as readonly GridField[];
  const known = fields.map((field) => field.name);

  const fluxes = netProduction(model, [reaction], (names, equation) => {
    const local = names.map(
      (species) => fields[known.indexOf(species)] ?? fail(equation, unknownName("field", species, known)),
    );
    requireSolvedTogether(local, equation);
    const [{ domain, fluxDimension }] = local;
    return { species: local.map(({ binding }) => binding), scope: domain.scope, dimension: fluxDimension };
  });
  for (const { binding, boundary } of fields) {
    const flux = fluxes.get(binding);
    if (flux) boundary.addProduction(name, flux.rate, place);
  }
}

function amongGlobalsOrFields(model: Model): Vessel {
  const globals = new Map(model.find(GLOBALS)?.map((global) => [global.name, global]));
  const fields = new Map(model.find(FIELDS)?.map((field) => [field.name, field as GridField]));
  return (names, place) => {
    const unknown = names.find((name) => !globals.has(name) && !fields.has(name));
    if (unknown) fail(place, unknownName("global or field", unknown, [...globals.keys(), ...fields.keys()]));
    const stirred = names.flatMap((name) => globals.get(name) ?? []);
    const local = names.flatMap((name) => fields.get(name) ?? []);
    if (local.length === 0) return { species: stirred.map(({ binding }) => binding), scope: model.scope };
    if (stirred.length > 0) {
      const mixture = `${stirred[0].name} is a global and ${local[0].name} a field`;
      fail(place, `${mixture}: a reaction changes only one kind, but may read the other in "by" or "rate"`);
    }
    requireSolvedTogether(local, place);
    return { species: local.map(({ binding }) => binding), scope: local[0].domain.scope };
  };
}

/** Otherwise one species would not gain what another loses. */
function requireSolvedTogether([first, ...others]: readonly GridField[], place: Place): void {
  const methodOf = ({ settings }: GridField): string => settings.method ?? "adaptive";
  for (const other of others) {
    const pair = `${first.name} and ${other.name}`;
    const isTogether =
      methodOf(first) === methodOf(other) &&
      first.settings.step?.text === other.settings.step?.text &&
      ["adaptive", "explicit"].includes(methodOf(first));
    if (!isTogether)
      fail(place, `${pair} react, so both need the adaptive method, or the explicit one with the same step`);
    const differs = (_: number, voxel: number): boolean =>
      (first.mask?.inside[voxel] ?? 1) !== (other.mask?.inside[voxel] ?? 1);
    if (first.values.some(differs)) fail(place, `${pair} react, so they need the same region`);
  }
}

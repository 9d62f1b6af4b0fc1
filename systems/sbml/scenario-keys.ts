import { unknownName } from "../../src/core/errors.ts";
import { clash, TIME } from "../../src/expr/dimension.ts";
import { KEYWORDS } from "../../src/expr/parse.ts";
import { parseUnit, rescale } from "../../src/expr/unit.ts";
import { call, type Formula, numeral, textOf } from "../../src/io/readers/sbml/formula.ts";
import { freshName } from "../../src/io/readers/sbml/model.ts";
import { type Data, isMap } from "../../src/model/loading/overlay.ts";
import { STAGE, STAGE_TIME } from "../../src/model/series.ts";
import { blame, fail, type Place } from "../../src/model/settings.ts";
import { stepsOf } from "./changes.ts";
import type { Equations } from "./equations.ts";
import { cellEvents, stirredEvents } from "./events.ts";
import type { SbmlSettings } from "./schema.ts";

/** An id that is one of these gets an underscore. */
const RESERVED = ["t", STAGE, STAGE_TIME, "__proto__", ...KEYWORDS];

/** The keys that say what a network's equations say, for laying under the `scenario`. */
export function scenarioKeys(equations: Equations, settings: SbmlSettings, scenario: Data): Data {
  const { model, parameters, definitions, unknowns } = equations;
  const { in: vessel = "stirred", inputs = {} } = settings;
  const nameOf = namer(equations, settings.prefix);
  const pace = paceOf(model.secondsPerUnit, settings, scenario);

  const text = (formula: Formula): string => textOf(formula, nameOf, pace === 1 ? "t" : `(${pace} * t)`);
  const rateText = (rate: Formula): string => text(pace === 1 ? rate : call("*", numeral(pace), rate));
  const keyed = <T>(entries: Iterable<readonly [string, T]>, write: (value: T) => unknown): Data =>
    Object.fromEntries([...entries].map(([id, value]) => [nameOf(id), write(value)]));
  const sideText = (side: ReadonlyMap<string, number>): string =>
    [...side].map(([id, count]) => (count === 1 ? nameOf(id) : `${count} ${nameOf(id)}`)).join(" + ") ||
    "nothing";

  const shared = {
    parameters: keyed(parameters, ({ value, about }) => (about ? { value, about } : value)),
    definitions: { ...keyed(Object.entries(inputs), (input) => input.text), ...keyed(definitions, text) },
  };
  const variables = keyed(unknowns, ({ about, initial, rate }) => ({
    ...(about && { about }),
    initial: text(initial),
    ...(rate && { [vessel === "voxels" ? "reaction" : "rate"]: rateText(rate) }),
  }));
  const steps = model.reactions
    .flatMap((reaction) => stepsOf(reaction, equations))
    .map(({ about, reactants, products, rate }) => ({
      ...(about && { about }),
      reaction: `${sideText(reactants)} -> ${sideText(products)}`,
      rate: rateText(rate),
    }));
  const reactions = steps.length > 0 ? { reactions: steps } : {};

  if (settings.types && vessel !== "cells") fail([settings, "types"], 'this goes with "in: cells"', "key");
  for (const { id, assignments } of model.events) {
    const input = [...assignments.keys()].find((name) => Object.hasOwn(inputs, name));
    if (input) fail(inputs[input], `the event "${id}" sets "${input}", so it cannot be an input`, "key");
  }
  if (vessel !== "stirred")
    model.constraints[0]?.fail(`constraints are supported in a stirred network, not in ${vessel}`);

  if (vessel === "voxels") {
    model.events[0]?.fail("events are supported in a stirred network and in cells, not in voxels");
    return { ...shared, fields: variables, ...reactions };
  }
  const writer = { pace, nameOf, text, keyed };
  if (vessel === "cells") {
    const { variables: memory, transitions } = cellEvents(equations, writer);
    const own = {
      variables: { ...variables, ...memory },
      ...reactions,
      ...(transitions.length > 0 && { transitions }),
    };
    return { ...shared, cells: Object.fromEntries(typesOf(settings, scenario).map((type) => [type, own])) };
  }

  const warn = model.constraints.map(({ condition, message }) => ({
    when: text(call("not", condition)),
    say: message || `the constraint ${text(condition)} does not hold`,
  }));
  const recorded = [...model.quantities.values()]
    .filter(({ id, kind, rule }) => definitions.has(id) && (kind === "species" || rule))
    .map(({ id }) => [nameOf(id), nameOf(id)]);
  return {
    ...shared,
    globals: variables,
    ...reactions,
    ...(model.events.length > 0 && { events: stirredEvents(equations, writer) }),
    ...(warn.length > 0 && { warn }),
    ...(!scenario.observables && recorded.length > 0 && { observe: Object.fromEntries(recorded) }),
  };
}

function namer({ ids }: Equations, prefix = ""): (id: string) => string {
  // In a reaction's text, "nothing" is an empty side.
  const reserved = [...RESERVED, "nothing"];
  const taken = new Set([...reserved, ...[...ids].map((id) => prefix + id)]);
  const renamed = new Map(reserved.map((name) => [name, freshName(name, taken)]));
  return (id) => renamed.get(prefix + id) ?? prefix + id;
}

/** How many of the network's units of time go into one of the scenario's. */
function paceOf(secondsPerUnit: number | undefined, settings: SbmlSettings, { units }: Data): number {
  const place: Place = [settings, "time_unit"];
  const working = isMap(units) ? units.time : undefined;
  if (working === undefined)
    return settings.time_unit
      ? fail(place, 'the scenario needs a unit of time too: add "units: { time: ... }"')
      : 1;

  const ours = blame(place, () => parseUnit(String(working)));
  if (!settings.time_unit) return secondsPerUnit ? rescale(1, ours, parseUnit("s")) / secondsPerUnit : 1;
  const theirs = blame(place, () => parseUnit(settings.time_unit ?? ""));
  return clash(theirs.dimension, TIME)
    ? fail(place, `${theirs.text} is not a unit of time`)
    : rescale(1, ours, theirs);
}

function typesOf(settings: SbmlSettings, { cells }: Data): string[] {
  const known = Object.keys(cells ?? {});
  if (known.length === 0) fail([settings, "in"], 'this scenario has no "cells"');
  const unknown = settings.types?.find((type) => !known.includes(type));
  return unknown
    ? fail([settings, "types"], unknownName("cell type", unknown, known))
    : (settings.types ?? known);
}

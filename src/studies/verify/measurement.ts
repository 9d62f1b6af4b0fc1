import { Checker } from "../../expr/checker.ts";
import { compileValue } from "../../expr/compile.ts";
import { isDeclared, TIME } from "../../expr/dimension.ts";
import type { Scope } from "../../expr/scope.ts";
import { bindingsOf, type Term } from "../../expr/tree.ts";
import { parseUnit } from "../../expr/unit.ts";
import type { CheckGroup, Expectation, Origin } from "../../model/checks.ts";
import { Model } from "../../model/model.ts";
import { blame, Expression, fail, pick } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { Window } from "./reader.ts";

export const BOUNDS = ["above", "below", "least", "most"] as const;
export const BOUND_SIGNS = { above: ">", below: "<", least: "≥", most: "≤" } as const;
const COLUMNS = ["expected", "tolerance", ...BOUNDS] as const;
type Column = (typeof COLUMNS)[number];

/** One number to be taken from a group's runs, and what it is compared with. */
export interface Measurement {
  name: string;
  /** An expression to be read in each run, or an outcome to be counted. */
  value: (() => number) | string;
  /** The position of the stage that is read, if not the whole run. */
  stage?: number;
  time?: number;
  window?: Window;
  across: NonNullable<Expectation["across"]>;
  as?: string;
  criteria: Partial<Record<Column, () => number>>;
  /** Whether the tolerance is in per cent of the expected value. */
  isRelative: boolean;
  /** Absent if the value is only named, and not judged. */
  evidence?: { origin: Origin; source: string };
  knownMiss?: string;
  readsSeries: boolean;
}

const PER_CENT = /\s*%\s*$/;

/** The measurements of an expectation: one for each of its times. */
export function compileExpectation(
  given: Expectation,
  group: CheckGroup,
  simulation: Simulation,
  scope: Scope,
): Measurement[] {
  const model = simulation.itinerary.reference;
  const stage = given.stage === undefined ? undefined : recordedStage(given, simulation);
  const clock = stage?.model ?? model;
  const timeOf = (written: Expression): number =>
    clock.constant(written, TIME, { must: "zero or more", timing: "unread" });
  const times = given.at ? [given.at].flat() : [undefined];
  requireSense(given, times.length);
  const window = given.during?.map(timeOf) as Window | undefined;
  if (window && !(window[0] < window[1])) fail([given, "during"], "a window goes from earlier to later");
  const evidence = evidenceOf(given, group);

  return times.map((time, row): Measurement => {
    const terms: Term[] = [];
    const compile = (written: Expression, text = written.text): (() => number) => {
      const checker = new Checker(scope, model.units);
      const term = blame(written, () => checker.check(checker.parse(text)));
      terms.push(term);
      return compileValue(term.tree);
    };
    const criteria: Measurement["criteria"] = {};
    let isRelative = false;
    for (const column of COLUMNS) {
      const entry = given[column];
      const written = Array.isArray(entry) ? entry[row] : entry;
      if (!written) continue;
      const isShare = column === "tolerance" && PER_CENT.test(written.text);
      isRelative ||= isShare;
      criteria[column] = compile(written, isShare ? written.text.replace(PER_CENT, "") : written.text);
    }
    const value = given.value ? compile(given.value) : (given.outcome as string);
    const read = new Set([...bindingsOf(terms.map(({ tree }) => tree))].map(({ name }) => name));
    if (terms.some(({ dimension }) => isDeclared(dimension))) requireWorkingUnits(given, read, simulation);
    const label = given.name ?? given.value?.text ?? `outcome ${given.outcome}`;
    return {
      name: `${group.name}: ${label}${time ? ` at ${time.text}` : ""}`,
      value,
      stage: stage?.position,
      time: time && timeOf(time),
      window,
      across: given.across ?? "mean",
      as: given.as,
      criteria,
      isRelative,
      evidence,
      knownMiss: given.known_miss,
      readsSeries: !given.value || Object.keys(simulation.series).some((name) => read.has(name)),
    };
  });
}

/** The position of the stage that an expectation names, and a model with its unit of time. */
function recordedStage(
  given: Expectation,
  { scenario, itinerary }: Simulation,
): { position: number; model: Model } {
  const recorded = scenario.stages.filter(({ name, prepare }) => name !== "" && !prepare);
  const stage = pick(recorded, given.stage ?? "", "recorded stage", [given, "stage"]);
  const { format, units, parameters } = stage.settings;
  const index = scenario.stages.indexOf(stage);
  const bare = (): Model =>
    new Model({ format, units, parameters, time: { step: new Expression("1") } }, [], 0);
  return { position: index + 1, model: itinerary.all[index]?.model ?? bare() };
}

function hasCriterion(given: Expectation): boolean {
  return COLUMNS.some((column) => given[column]);
}

function requireSense(given: Expectation, rows: number): void {
  if (!given.value === !given.outcome) fail(given, 'an expectation has either a "value" or an "outcome"');
  if (given.outcome && (given.stage || given.at || given.during))
    fail(given, 'an outcome has no "stage", "at" or "during"');
  if (!given.expected !== !given.tolerance) fail(given, '"expected" and "tolerance" go together');
  if (given.expected && BOUNDS.some((bound) => given[bound]))
    fail(given, 'give either "expected" with "tolerance", or bounds');
  if ((given.above && given.least) || (given.below && given.most))
    fail(given, "give at most one lower and one upper bound");
  if (given.value && !hasCriterion(given) && !given.as)
    fail(given, 'say what the value should be: "expected" with "tolerance", "above" or "below"');
  if (given.known_miss && given.as && !hasCriterion(given))
    fail([given, "known_miss"], "nothing is expected of this value, so it cannot miss", "key");
  if (given.as && rows > 1) fail([given, "as"], 'a name stands for one value, but "at" has several times');
  for (const column of COLUMNS) {
    const entry = given[column];
    if (Array.isArray(entry) && entry.length !== rows)
      fail(entry, `expected one value for each time under "at" (${rows}), but found ${entry.length}`);
  }
}

function evidenceOf(given: Expectation, group: CheckGroup): Measurement["evidence"] {
  if (given.as && !hasCriterion(given)) return undefined;
  const [origin, source] = [given.origin ?? group.origin, given.source ?? group.source];
  if (origin && source) return { origin, source };
  return fail(given, 'say where the expected value comes from: "origin" and "source", here or in the group');
}

/** An observable is read as the series has it, which is not comparable with a quantity if it has a unit of its own. */
function requireWorkingUnits(
  given: Expectation,
  read: Set<string>,
  { itinerary, observables }: Simulation,
): void {
  for (const { name, unit } of observables) {
    if (!read.has(name) || unit === "") continue;
    if (Math.abs(itinerary.reference.units.express(1, parseUnit(unit)) - 1) > 1e-12)
      fail(given, `"${name}" is recorded in ${unit}: compare it with bare numbers in that unit`);
  }
}

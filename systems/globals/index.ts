import * as z from "zod";
import { uniformBinding } from "../../src/expr/binding.ts";
import { quotient, TIME } from "../../src/expr/dimension.ts";
import { add } from "../../src/expr/operations.ts";
import { number, type Tree } from "../../src/expr/tree.ts";
import { unit } from "../../src/model/loading/schema.ts";
import type { Model } from "../../src/model/model.ts";
import { about, blame, expression, fail, identifier } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { timetableOf } from "../../src/model/timetable.ts";
import { OdeFailure, OdeSolver } from "../../src/numerics/ode/solver.ts";
import { PRODUCTION } from "../reactions/production.ts";
import { GLOBALS, type Global, globalFault } from "./global.ts";
import { GlobalRates } from "./rates.ts";
import { followGlobals, variableOf } from "./reverse.ts";
import { addStartingValue } from "./starting-values.ts";

const globalSchema = z.strictObject({
  about,
  unit: unit.optional().describe("Lets the units of its equations be checked"),
  initial: expression
    .optional()
    .describe("The starting value, which may read fields and other globals. Default: 0"),
  rate: expression.optional().describe("The derivative in time. Default: 0"),
  noise: expression.optional().describe("The s of the Ito equation dY = rate dt + s dW"),
});
type GlobalSettings = z.output<typeof globalSchema>;

/** Ordinary differential equations. It comes after the systems that may adopt some of them. */
export const globalsSystem = defineSystem({
  name: "globals",
  keys: {
    globals: z
      .record(identifier, globalSchema)
      .optional()
      .describe("Numbers for the whole model that follow ordinary differential equations"),
  },

  declare(model, settings) {
    const entries = Object.entries(settings.globals ?? {});
    if (entries.length === 0) return;
    model.provide(
      GLOBALS,
      entries.map(([name, own]) => declareGlobal(model, name, own)),
    );
  },

  build(model, settings) {
    const all = model.find(GLOBALS) ?? [];
    for (const global of all) setStart(model, global, settings.globals?.[global.name] ?? {});
    const free = all.filter((global) => !global.isAdopted);
    if (free.length > 0) integrate(model, free);
  },
});

function declareGlobal(model: Model, name: string, settings: GlobalSettings): Global {
  const value = model.world.state.keep(`globals/${name}`, new Float64Array(1));
  const binding = uniformBinding(name, model.declaredDimension(settings), () => value[0]);
  blame(settings, () => model.scope.define(name, "a global", binding), "key");
  model.defaultObservables.set(name, name);
  let rate: Tree | undefined;
  return {
    name,
    binding,
    value,
    noise: settings.noise,
    isAdopted: false,
    rate: () => {
      rate ??= add(
        settings.rate
          ? model.formula(settings.rate, model.scope, quotient(binding.dimension, TIME))
          : number(0),
        model.find(PRODUCTION)?.get(binding)?.rate ?? number(0),
      );
      return rate;
    },
  };
}

function setStart(model: Model, { binding, value }: Global, { initial }: GlobalSettings): void {
  if (!initial) return;
  const tree = model.formula(initial, model.scope, binding.dimension, { timing: "start" });
  const evaluate = model.compileUniform(initial, tree);
  addStartingValue(model, binding, {
    place: initial,
    tree,
    assignment: { binding, values: value, tree },
    assign: () => {
      value[0] = evaluate();
      if (!Number.isFinite(value[0])) fail(initial, `this must be a finite number, but it is ${value[0]}`);
    },
  });
}

function integrate(model: Model, list: readonly Global[]): void {
  const { clock, state } = model.world;
  const rates = new GlobalRates(list);
  const atState =
    (evaluate: (out: Float64Array) => void) => (t: number, y: Float64Array, out: Float64Array) => {
      clock.time = t;
      rates.load(y);
      evaluate(out);
    };
  const system = { size: list.length, rates: atState(rates.evaluate), jacobian: atState(rates.jacobian) };
  const solver = new OdeSolver(system);
  const guess = state.keep("solvers/globals", new Float64Array(1));
  const y = new Float64Array(list.length);
  const trees = list.map((global) => global.rate());
  const inPieces = timetableOf(model, trees);
  let beginPiece: ((start: number) => void) | undefined;
  model.schedule({
    name: "globals",
    phase: "fields",
    reverse: () => ({
      changes: list.map(variableOf),
      reads: trees,
      begin(adjoint): void {
        beginPiece = followGlobals(adjoint, rates, system, solver);
      },
    }),
    advance(dt) {
      rates.save(y);
      try {
        inPieces(clock.time, dt, (start, span) => {
          beginPiece?.(start);
          guess[0] = solver.advance(y, start, span, guess[0]);
        });
      } catch (error) {
        throw error instanceof OdeFailure
          ? globalFault(list[error.component], error.reason, error.time)
          : error;
      } finally {
        rates.load(y);
      }
    },
  });
}

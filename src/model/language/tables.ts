import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { type Dimension, unknownDimension } from "../../expr/dimension.ts";
import { FUNCTIONS, requireArguments } from "../../expr/functions.ts";
import { hostOperation } from "../../expr/operations.ts";
import { call, number, type Operation } from "../../expr/tree.ts";
import { dimensionOf, parseUnit } from "../../expr/unit.ts";
import { type Curve, curveThrough, fourierSeries, INTERPOLATIONS } from "../../numerics/curves.ts";
import { fileName } from "../files.ts";
import type { Model } from "../model.ts";
import { about, blame, expression, fail, identifier } from "../settings.ts";
import { type TableRows, withRows } from "./table-rows.ts";

const unit = z.union([z.string(), z.literal(1).transform(String)]);

const table = z.strictObject({
  about,
  rows: z.array(z.array(expression)).min(1).optional().describe("[argument, value] for each point"),
  file: fileName.optional(),
  columns: z
    .array(z.union([z.string(), z.int().min(1)]))
    .optional()
    .describe("The file's columns, by heading or number. Default: all"),
  units: z
    .tuple([unit, unit])
    .optional()
    .describe("Of bare arguments and values. Default: the working units"),
  interpolation: z.enum(INTERPOLATIONS).optional().describe("Default: linear"),
  period: z
    .union([z.literal("span"), expression])
    .optional()
    .describe('Makes the table repeat. "span" is from its first argument to its last'),
  harmonics: z.boolean().optional().describe("Each row is [k, amplitude, phase] of a Fourier series"),
});

export const tablesSchema = z
  .record(identifier, table)
  .describe("Functions of one argument, such as waveforms");

export type TableSettings = z.output<typeof table>;

interface Tabulated {
  curve: Curve;
  argument: Dimension;
  value: Dimension;
  period?: number;
}

const HIGHEST_HARMONIC = 10_000;
/** A last point this close to a period after the first, as a share of the period, is taken to be there. */
const PERIOD_SLACK = 1e-6;

/** Makes each table a function of the language, and the period of one that repeats `NAME.period`. */
export function defineTables(model: Model, settings: Readonly<Record<string, TableSettings>> = {}): void {
  const { scope } = model;
  for (const [name, own] of Object.entries(settings)) {
    if (FUNCTIONS.has(name)) fail(own, `${name}() is a built-in function: choose another name`, "key");

    const tabulate = own.harmonics ? fromHarmonics : fromPoints;
    const { curve, argument, value, period } = withRows(model, own, (rows) => tabulate(model, own, rows));
    const slope = hostOperation(`the slope of ${name}`, curve.slope);
    const operation: Operation = { ...hostOperation(name, curve.value), slope: (at) => call(slope, at) };

    const refuseBareName = (): never => {
      throw new InputError(`"${name}" is a table: give it an argument, as in ${name}(t)`);
    };
    blame(own, () => scope.define(name, "a table", refuseBareName), "key");
    scope.defineForm(name, (syntax, checker) => {
      requireArguments(syntax, 1);
      return { tree: call(operation, checker.expect(syntax.args[0], argument).tree), dimension: value };
    });

    if (period !== undefined)
      scope.define(`${name}.period`, "the period of a table", () => ({
        tree: number(period),
        dimension: argument,
      }));
  }
}

function fromPoints(model: Model, settings: TableSettings, rows: TableRows): Tabulated {
  const [{ values: xs, dimension: argument }, { values: ys, dimension: value }] = rows.columns;
  if (xs.length < 2) rows.fail(0, "a table needs at least two points");
  for (let row = 1; row < xs.length; row++) {
    if (xs[row] <= xs[row - 1])
      rows.fail(row, `the arguments must rise, but ${xs[row]} follows ${xs[row - 1]}`);
  }

  const { interpolation = "linear", period: written } = settings;
  if (!written) return { curve: curveThrough(xs, ys, interpolation, false), argument, value };

  const last = xs.length - 1;
  const span = xs[last] - xs[0];
  const period = written === "span" ? span : model.constant(written, argument, { must: "positive" });
  if (span > period * (1 + PERIOD_SLACK))
    rows.fail(last, `the points span ${span}, which is more than the period of ${period}`);

  // Points that stop short of the period are joined to the first of the next.
  const isClosed = span >= period * (1 - PERIOD_SLACK);
  const closedXs = [...(isClosed ? xs.slice(0, last) : xs), xs[0] + period];
  const closedYs = isClosed ? ys : [...ys, ys[0]];
  return { curve: curveThrough(closedXs, closedYs, interpolation, true), argument, value, period };
}

function fromHarmonics(model: Model, settings: TableSettings, rows: TableRows): Tabulated {
  const { period: written, interpolation, units } = settings;
  if (interpolation) fail([settings, "interpolation"], "a Fourier series is not interpolated", "key");
  if (!written || written === "span")
    fail(settings, 'a Fourier series needs the length of its "period"', "key");

  const argument = units ? dimensionOf(parseUnit(units[0])) : unknownDimension();
  const period = model.constant(written, argument, { must: "positive" });

  const [orders, amplitudes, phases] = rows.columns;
  const harmonics = orders.values.map((order, row) => {
    if (!Number.isInteger(order) || order < 0 || order > HIGHEST_HARMONIC)
      rows.fail(row, `the order of a harmonic is a whole number from 0 to ${HIGHEST_HARMONIC}, not ${order}`);
    return { order, amplitude: amplitudes.values[row], phase: phases.values[row] };
  });
  return { curve: fourierSeries(harmonics, period), argument, value: amplitudes.dimension, period };
}

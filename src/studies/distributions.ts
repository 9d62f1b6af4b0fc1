import { InputError, unknownName } from "../core/errors.ts";
import { log } from "../core/maths/index.ts";
import { uniformBinding } from "../expr/binding.ts";
import { Checker } from "../expr/checker.ts";
import { compileValue } from "../expr/compile.ts";
import { NUMBER } from "../expr/dimension.ts";
import { ExpressionError, type Syntax } from "../expr/parse.ts";
import { Scope } from "../expr/scope.ts";
import { parseUnit } from "../expr/unit.ts";
import { WorkingUnits } from "../expr/working-units.ts";
import { inUnit, type ParameterInfo } from "../model/parameters.ts";
import { FAMILIES, type Law, PURE_ARGUMENTS, truncated } from "./laws.ts";

/** For draws and for priors. Values are in the unit that the parameter was declared in. */
export interface Distribution extends Law {
  /** With its arguments as numbers. Parsing it gives the same distribution. */
  text: string;
  /** Present if these few values are all that it has, each as likely as the others. `logDensity` is then of the chance. */
  levels?: readonly number[];
}

/** What is drawn. Arguments may carry a unit that converts to its own, and may name it for its present value. */
export type Drawn = Pick<ParameterInfo, "name" | "value" | "unit">;

const MOST_LEVELS = 1_000_000;
const NAMELESS: Drawn = { name: "", value: Number.NaN, unit: "" };

/** Reads `normal(1, 0.2)`, `normal(1, 0.2) within [0, inf]`, `0..1`, or the levels `1, 2, 5`. */
export function parseDistribution(text: string, drawn: Drawn = NAMELESS): Distribution {
  const [, whole = "", bounds] = /^(.*?)(?:\s*\bwithin\s*\[(.*)\])?$/s.exec(text.trim()) ?? [];
  const ends = whole.split("..");
  const [, name, inner] = /^(\w+)\s*\((.*)\)$/s.exec(ends.length === 2 ? `uniform(${ends})` : whole) ?? [];
  if (name === undefined) {
    if (bounds === undefined && !/\bwithin\b/.test(whole))
      return choiceOf(splitAtCommas(whole.replace(/^\[(.*)\]$/s, "$1")), drawn);
    throw new InputError('bounds follow a distribution, as in "normal(1, 0.2) within [0, inf]"');
  }

  if (name === "integers" && bounds !== undefined) throw new InputError("integers() has its bounds already");
  if (name === "integers") return integers(splitAtCommas(inner), drawn);
  if (!Object.hasOwn(FAMILIES, name))
    throw new InputError(unknownName("distribution", name, [...Object.keys(FAMILIES), "integers"]));
  const { takes, make } = FAMILIES[name];
  const written = splitAtCommas(inner);
  if (written.length !== takes.length) throw new InputError(`write this as ${name}(${takes.join(", ")})`);
  const args = written.map((part, k) =>
    finite(part, PURE_ARGUMENTS.includes(takes[k]) ? { ...drawn, unit: "" } : drawn),
  );
  const [law, plain] = [make(...args), `${name}(${args.join(", ")})`];
  if (bounds === undefined) return completed(law, plain);

  const limits = splitAtCommas(bounds).map((part) => evaluate(part, drawn));
  if (limits.length !== 2)
    throw new InputError('write the bounds as "within [low, high]"; either may be inf');
  const within = limits.join(", ").replaceAll("Infinity", "inf");
  return completed(truncated(law, limits[0], limits[1]), `${plain} within [${within}]`);
}

/** Each of the levels is as likely as the others. */
export function choiceOf(written: readonly (number | string)[], drawn: Drawn = NAMELESS): Distribution {
  const levels = written.map((level) => finite(String(level), drawn));
  const twice = levels.find((level, k) => levels.indexOf(level) < k);
  if (twice !== undefined) throw new InputError(`the value ${twice} is listed twice`);
  return amongLevels(levels, levels.join(", "));
}

function integers(written: readonly string[], drawn: Drawn): Distribution {
  const [low, high, ...more] = written.map((part) => finite(part, drawn));
  if (!(Number.isInteger(low) && Number.isInteger(high) && low < high) || more.length > 0)
    throw new InputError("write this as integers(low, high), with whole numbers from low to high");
  if (high - low >= MOST_LEVELS) throw new InputError(`there can be at most ${MOST_LEVELS} values`);
  return amongLevels(
    Array.from({ length: high - low + 1 }, (_, k) => low + k),
    `integers(${low}, ${high})`,
  );
}

function amongLevels(levels: readonly number[], text: string): Distribution {
  const sorted = levels.toSorted((a, b) => a - b);
  const count = levels.length;
  return {
    text,
    levels,
    low: sorted[0],
    high: sorted[count - 1],
    quantile: (p) => sorted[Math.min(count - 1, Math.floor(p * count))],
    cdf: (x) => levels.filter((level) => level <= x).length / count,
    logDensity: (x) => log(Number(levels.includes(x)) / count),
  };
}

/** Makes a law hold beyond its ends too, and keeps rounding from taking a quantile past them. */
function completed({ low, high, quantile, cdf, logDensity }: Law, text: string): Distribution {
  return {
    text,
    low,
    high,
    quantile: (p) => (p <= 0 ? low : p >= 1 ? high : Math.min(high, Math.max(low, quantile(p)))),
    cdf: (x) => (x <= low ? 0 : x >= high ? 1 : cdf(x)),
    logDensity: (x) => (x >= low && x <= high ? logDensity(x) : Number.NEGATIVE_INFINITY),
  };
}

function splitAtCommas(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const sign of text) {
    if (sign === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += sign;
    depth += Number(sign === "(") - Number(sign === ")");
  }
  return parts;
}

function finite(text: string, drawn: Drawn): number {
  const value = evaluate(text, drawn);
  if (!Number.isFinite(value)) throw new InputError(`"${text.trim()}" must be a finite number`);
  return value;
}

/** Arithmetic on numbers in the unit of what is drawn. */
function evaluate(text: string, { name, value, unit }: Drawn): number {
  const scope = new Scope("cannot be read here");
  const names = { inf: Number.POSITIVE_INFINITY, ...(name !== "" && { [name]: value }) };
  for (const [known, number] of Object.entries(names))
    scope.defineWeakly(
      known,
      uniformBinding(known, NUMBER, () => number),
    );
  const converted = (syntax: Syntax): Syntax => {
    if (syntax.kind === "call") return { ...syntax, args: syntax.args.map(converted) };
    if (syntax.kind === "name" || !syntax.unit) return syntax;
    return {
      kind: "number",
      at: syntax.at,
      value: inUnit(syntax, unit === "" ? undefined : parseUnit(unit), text.trim()),
    };
  };
  const checker = new Checker(scope, new WorkingUnits());
  try {
    return compileValue(checker.check(converted(checker.parse(text))).tree)();
  } catch (error) {
    throw error instanceof ExpressionError ? new InputError(`in "${text.trim()}": ${error.message}`) : error;
  }
}

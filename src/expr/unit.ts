import { InputError, nearest } from "../core/errors.ts";
import { LIMITS, moreThan } from "../core/limits.ts";
import { pow } from "../core/maths/index.ts";
import {
  AMOUNT,
  CONCENTRATION,
  type Dimension,
  declared,
  LENGTH,
  MASS,
  NUMBER,
  PRESSURE,
  power,
  product,
  RATE,
  TIME,
  unknownDimension,
} from "./dimension.ts";

/** factor x 10^decade. Keeping the power of ten apart makes conversions between prefixes exact. */
export interface Scale {
  readonly factor: number;
  readonly decade: number;
}

/** A unit that has a symbol of its own, such as um or mmHg. Its scale is in SI units. */
export interface SimpleUnit extends Scale {
  readonly symbol: string;
  readonly dimension: Dimension;
}

export interface Unit extends Scale {
  readonly text: string;
  readonly dimension: Dimension;
  /** The simple units that it is made of. */
  readonly parts: readonly SimpleUnit[];
}

const FORCE: Dimension = { mass: 1, length: 1, time: -2 };
const DECADES: Readonly<Record<string, number>> = {
  f: -15,
  p: -12,
  n: -9,
  u: -6,
  m: -3,
  c: -2,
  d: -1,
  k: 3,
  M: 6,
  G: 9,
};

/** Symbols, the prefixes that they take, dimension, factor, decade. */
const CATALOGUE: readonly [string, string, Dimension, number, number][] = [
  ["m", "pnumcdk", LENGTH, 1, 0],
  ["micron microns", "", LENGTH, 1, -6],
  ["L l", "fpnumd", power(LENGTH, 3), 1, -3],
  ["s", "num", TIME, 1, 0],
  ["sec second seconds", "", TIME, 1, 0],
  ["min minute minutes", "", TIME, 60, 0],
  ["h hr hour hours", "", TIME, 3600, 0],
  ["day days d", "", TIME, 86400, 0],
  ["week weeks wk", "", TIME, 604800, 0],
  ["month months", "", TIME, 31557600 / 12, 0],
  ["year years yr", "", TIME, 31557600, 0],
  ["Hz", "k", RATE, 1, 0],
  ["g", "fpnumk", MASS, 1, -3],
  ["mol", "fpnum", AMOUNT, 1, 0],
  ["M", "fpnum", CONCENTRATION, 1, 3],
  ["Pa", "mkMG", PRESSURE, 1, 0],
  ["mmHg", "", PRESSURE, 133.322387415, 0],
  ["cmH2O", "", PRESSURE, 98.0665, 0],
  ["Torr", "", PRESSURE, 101325 / 760, 0],
  ["atm", "", PRESSURE, 101325, 0],
  ["bar", "m", PRESSURE, 1, 5],
  ["P", "c", product(PRESSURE, TIME), 1, -1],
  ["N", "pnumk", FORCE, 1, 0],
  ["dyn", "", FORCE, 1, -5],
  ["J", "fpnumk", product(FORCE, LENGTH), 1, 0],
  ["cell cells rad", "", NUMBER, 1, 0],
  ["deg", "", NUMBER, Math.PI / 180, 0],
  ["%", "", NUMBER, 1, -2],
];

const SIMPLE_UNITS = new Map<string, SimpleUnit>();
const SYMBOLS_BY_LETTERS = new Map<string, string[]>();
for (const [symbols, prefixes, dimension, factor, decade] of CATALOGUE) {
  for (const stem of symbols.split(" ")) {
    for (const prefix of ["", ...prefixes]) {
      const symbol = prefix + stem;
      SIMPLE_UNITS.set(symbol, { symbol, dimension, factor, decade: decade + (DECADES[prefix] ?? 0) });
      const letters = symbol.toLowerCase();
      SYMBOLS_BY_LETTERS.set(letters, [...(SYMBOLS_BY_LETTERS.get(letters) ?? []), symbol]);
    }
  }
}

const TOO_LONG = `this unit has ${moreThan(LIMITS.unitCharacters, "characters")}`;

export const ONE: Unit = { text: "", dimension: NUMBER, factor: 1, decade: 0, parts: [] };

/** The sign that joins a piece to what came before, then a symbol with an optional power, or an opening bracket. */
const PIECE =
  /(\s*[*/·]\s*|\s*)(?:([\p{L}_][\p{L}\p{N}_.]*|%)(?![\p{L}\p{N}_.]|\s*\()(?:\^(-?\d+(?:\.\d+)?))?|\()/uy;

function simpleUnit(symbol: string): SimpleUnit | undefined {
  return SIMPLE_UNITS.get(symbol.replace(/^[\u00b5\u03bc]/, "u"));
}

/** The symbols that a word may stand for if its letter case is lost. */
export function symbolsLike(word: string): readonly string[] {
  const plain = word.toLowerCase().replace(/^[\u00b5\u03bc]/, "u");
  return SYMBOLS_BY_LETTERS.get(plain) ?? [];
}

/** a b^exponent */
export function scaleTimes(a: Scale, b: Scale, exponent: number): Scale {
  const factor = exponent < 0 ? a.factor / pow(b.factor, -exponent) : a.factor * pow(b.factor, exponent);
  return { factor, decade: a.decade + b.decade * exponent };
}

/** A value given in `from`, expressed in `to`. */
export function rescale(value: number, from: Scale, to: Scale): number {
  const decades = from.decade - to.decade;
  const scaled = from.factor === to.factor ? value : (value * from.factor) / to.factor;
  return decades < 0 ? scaled / pow(10, -decades) : scaled * pow(10, decades);
}

export interface UnitInText {
  unit: Unit;
  end: number;
}

/**
 * The longest unit that starts at `start`, such as `um^2/h`, `Pa s` or `/(nM min)`. After a `*` or `/` that leads
 * or has spaces round it, a declared name is that name and ends the unit.
 */
export function readUnit(
  text: string,
  start: number,
  isName: (word: string) => boolean,
  first = start,
): UnitInText | undefined {
  let unit = ONE;
  let end = start;
  for (;;) {
    if (end - first > LIMITS.unitCharacters) throw new InputError(TOO_LONG);
    PIECE.lastIndex = end;
    const match = PIECE.exec(text);
    if (!match) break;
    const [whole, joint, symbol, exponent = "1"] = match;
    const sign = joint.trim();
    if (end === start && sign !== "" && sign !== "/") break;
    if (symbol === undefined && sign !== "/") break;
    const piece =
      symbol === undefined
        ? readBracket(text, end + whole.length, first)
        : asPiece(symbol, end + whole.length);
    if (!piece) break;
    const couldBeArithmetic =
      sign !== "" && (end === start || joint !== sign) && !/\w\s+\w/.test(piece.unit.text);
    if (couldBeArithmetic && piece.unit.parts.some((part) => isName(part.symbol))) break;
    const times = (sign === "/" ? -1 : 1) * Number(exponent);
    end = piece.end;
    unit = {
      ...scaleTimes(unit, piece.unit, times),
      text: text.slice(start, end).trim(),
      dimension: product(unit.dimension, power(piece.unit.dimension, times)),
      parts: [...unit.parts, ...piece.unit.parts],
    };
  }
  return end > start ? { unit, end } : undefined;
}

function asPiece(symbol: string, end: number): UnitInText | undefined {
  const simple = simpleUnit(symbol);
  return simple && { unit: { ...simple, text: symbol, parts: [simple] }, end };
}

function readBracket(text: string, start: number, first: number): UnitInText | undefined {
  const inner = readUnit(text, start, () => false, first);
  return inner && text[inner.end] === ")" ? { unit: inner.unit, end: inner.end + 1 } : undefined;
}

/** um², um**2 and s^(-1) as um^2 and s^-1. */
function withPlainPowers(text: string): string {
  return text
    .replace(/⁻?[¹²³⁴]/g, (raised) => `^${raised.normalize("NFKC").replace("−", "-")}`)
    .replaceAll("**", "^")
    .replaceAll("\u2212", "-")
    .replace(/\^\((-?[\d.]+)\)/g, "^$1");
}

/** A text that is a unit and nothing else. `1/h` and `/h` are the same, and `1` is no unit. */
export function parseUnit(text: string): Unit {
  if (text.length > LIMITS.unitCharacters) throw new InputError(TOO_LONG);
  const bare = withPlainPowers(text.trim()).replace(/^1\s*(?=\/|$)/, "");
  if (bare === "") return ONE;
  const found = readUnit(bare, 0, () => false);
  if (found?.end === bare.length) return { ...found.unit, text: bare.startsWith("/") ? `1${bare}` : bare };
  const word = bare.match(/\p{L}[\p{L}\p{N}_]*/gu)?.find((symbol) => !simpleUnit(symbol));
  if (word === undefined) throw new InputError(`cannot read the unit "${text.trim()}"`);
  const likely = nearest(word, SIMPLE_UNITS.keys());
  throw new InputError(`unknown unit "${word}"${likely === undefined ? "" : `; did you mean "${likely}"?`}`);
}

/** Of a quantity that was written with this unit, or with none. */
export function dimensionOf(unit: Unit | undefined): Dimension {
  return unit ? declared(unit.dimension) : unknownDimension();
}

export interface Quantity {
  value: number;
  /** Absent for a bare number. */
  unit?: Unit;
}

/** A number with an optional unit, such as `50 um^2/h`, or a fraction such as `8/3`. */
export function parseQuantity(given: number | string): Quantity {
  const fraction = /^\s*([+-]?\d+)\s*\/\s*([1-9]\d*)\s*$/.exec(String(given));
  if (fraction) return { value: Number(fraction[1]) / Number(fraction[2]) };
  const written = String(given).replaceAll("\u2212", "-");
  const match = /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(.*)$/s.exec(written);
  const value = Number(match?.[1]);
  if (!match || !Number.isFinite(value) || /^\s*(?:[-+*^,.]|\/\s*\d|\d(?!\s*\/))/.test(match[2])) {
    const advice = /[*(]/.test(written)
      ? '; a formula belongs under "definitions"'
      : /\d,\d/.test(written)
        ? "; write decimals with a point, and thousands with no mark"
        : "";
    throw new InputError(
      `expected a number with an optional unit, such as 50 um^2/h, but found "${given}"${advice}`,
    );
  }
  return match[2].trim() === "" ? { value } : { value, unit: parseUnit(match[2]) };
}

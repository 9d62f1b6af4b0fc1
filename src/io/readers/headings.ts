import { InputError } from "../../core/errors.ts";
import { clash, type Dimension, describe } from "../../expr/dimension.ts";
import { parseUnit, rescale, symbolsLike, type Unit } from "../../expr/unit.ts";

/** A heading, as the name of a quantity and what may be its unit. */
export interface Heading {
  name: string;
  unit?: string;
}

const BRACKETED = /^(.*?)[\s_]*[([](.*)[)\]]$/s;
const MOST_SYMBOLS = 4;
/** A longer heading is a sentence, and has no unit. */
const LONGEST_HEADING = 200;

/** Names are compared without regard to letter case, spaces and punctuation. */
export function plainName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_.-]+/g, "");
}

export function isSameName(a: string, b: string): boolean {
  return plainName(a) === plainName(b);
}

/** The ways to read `Q (ml/s)`, `Q [ml/s]`, `Q_ml_s`, `Q / ml/s` or `Q in ml/s`, from the shortest name to the longest. */
export function readingsOf(heading: string): Heading[] {
  if (heading.length > LONGEST_HEADING) return [{ name: heading }];
  const [, name, unit] = BRACKETED.exec(heading.replace("（", "(").replace("）", ")")) ?? [];
  if (name !== undefined && !name.endsWith("/")) return [{ name, unit }, { name: heading }];

  const splits = [...heading.matchAll(/\s+in\s+|[\s_,/.-]+/g)].map(({ 0: gap, index }) => ({
    name: heading.slice(0, index),
    unit: heading.slice(index + gap.length).replace(/^\((.*)\)$/, "$1"),
  }));
  const likely = splits.filter((split) => split.name !== "" && symbolsOf(split.unit).length > 0);
  return [...likely, { name: heading }];
}

/**
 * The unit of a heading. Underscores hide where the stroke goes and capitals hide the prefixes, so such a unit is
 * settled by the dimension that the column must have.
 */
export function headingUnit(text: string, dimension?: Dimension): Unit {
  const fits = (unit: Unit): boolean => !dimension || !clash(unit.dimension, dimension);
  const written = text
    .trim()
    .replace(/^-$/, "1")
    .replace(/(?<=\p{L})(-?[1-4])(?![\p{L}\d])/gu, "^$1");

  const asWritten = written.includes("_") ? undefined : tryUnit(written);
  if (asWritten && fits(asWritten)) return asWritten;

  const symbols = symbolsOf(text);
  const readings = (choices: string[][]): Unit[] => combine(choices).map(parseUnit).filter(fits);
  const sameCase = readings(symbols.map((choices) => choices.filter((symbol) => written.includes(symbol))));
  const [unit, ...others] = sameCase.length > 0 ? sameCase : readings(symbols);

  if (!unit) {
    const found = parseUnit(written.replaceAll("_", " "));
    const wanted = describe(dimension ?? found.dimension);
    throw new InputError(`"${text}" is not a unit of ${wanted}`);
  }
  const rival = others.find(
    (other) => clash(other.dimension, unit.dimension) || rescale(1, other, unit) !== 1,
  );
  if (rival)
    throw new InputError(`"${text}" could be ${unit.text} or ${rival.text}: write the unit out, in brackets`);
  return unit;
}

/** For each word of a unit, the symbols that it may be, each with its power; nothing if a word is no symbol. */
function symbolsOf(text: string): string[][] {
  const words = text
    .normalize("NFKC")
    .split(/(?:[\s_/*·.()]|(?<![a-z])per(?![a-z]))+/i)
    .filter((word) => word !== "" && word !== "1");
  const choices = words.map((word) => {
    const [, stem = word, exponent] = /^(.*?)\^?[-−]?([1-4])$/.exec(word) ?? [];
    return symbolsLike(stem).map((symbol) =>
      exponent && exponent !== "1" ? `${symbol}^${exponent}` : symbol,
    );
  });
  const isUnit = choices.length <= MOST_SYMBOLS && choices.every((symbols) => symbols.length > 0);
  return isUnit ? choices : [];
}

/** Each unit that has one symbol of every list, with all after some point below the stroke. */
function combine(choices: readonly string[][]): string[] {
  if (choices.length === 0) return [];
  const sequences = choices.reduce<string[][]>(
    (starts, symbols) => starts.flatMap((start) => symbols.map((symbol) => [...start, symbol])),
    [[]],
  );
  return sequences.flatMap((symbols) =>
    symbols.map((_, last) => [symbols.slice(0, last + 1).join(" "), ...symbols.slice(last + 1)].join("/")),
  );
}

function tryUnit(text: string): Unit | undefined {
  try {
    return parseUnit(text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Whether a cell of the row under the headings reads as a unit. */
export function isUnitCell(cell: string): boolean {
  return cell.length <= LONGEST_HEADING && (/^([([].*[)\]]|-|)$/.test(cell) || symbolsOf(cell).length > 0);
}

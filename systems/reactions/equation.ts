import { InputError } from "../../src/core/errors.ts";

/** By species, how many of it stand on one side of a reaction. */
export type Side = ReadonlyMap<string, number>;

export interface ChemicalEquation {
  readonly reactants: Side;
  readonly products: Side;
  readonly isReversible: boolean;
}

const TERM = /^(\d+(?:\.\d+)?)?\s*([\p{L}_][\p{L}\p{N}_]*)$/u;

/** Reads "A + 2 B -> C", "A <-> B" or "A -> nothing". */
export function parseEquation(text: string): ChemicalEquation {
  const parts = text.split(/(<->|->)/);
  if (parts.length !== 3)
    throw new InputError(`a reaction has one arrow, "->" or "<->", but "${text}" has ${parts.length >> 1}`);
  const [reactants, products] = [parseSide(parts[0].trim()), parseSide(parts[2].trim())];
  if (reactants.size + products.size === 0) throw new InputError("this reaction has no species");
  return { reactants, products, isReversible: parts[1] === "<->" };
}

function parseSide(text: string): Side {
  const side = new Map<string, number>();
  if (text === "nothing") return side;
  if (text === "") throw new InputError('write "nothing" for a side that has no species');
  for (const term of text.split("+").map((part) => part.trim())) {
    const [, count = "1", name] = TERM.exec(term) ?? [];
    if (!name || Number(count) === 0)
      throw new InputError(`expected a species such as "A" or "2 A", but found "${term}"`);
    side.set(name, (side.get(name) ?? 0) + Number(count));
  }
  return side;
}

/** A formula of an SBML file, in the operators and functions of our own expressions. */
export type Formula =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "time" }
  /** `size` counts the nodes that writing it out would take, and `depth` those on its longest branch. */
  | {
      readonly kind: "call";
      readonly name: string;
      readonly args: readonly Formula[];
      readonly size: number;
      readonly depth: number;
    };

export function numeral(value: number): Formula {
  return { kind: "number", value };
}

export function named(name: string): Formula {
  return { kind: "name", name };
}

export function call(name: string, ...args: Formula[]): Formula {
  const size = args.reduce((sum, arg) => sum + sizeOf(arg), 1);
  return { kind: "call", name, args, size, depth: 1 + Math.max(...args.map(depthOf)) };
}

export function depthOf(formula: Formula): number {
  return formula.kind === "call" ? formula.depth : 0;
}

export function sizeOf(formula: Formula): number {
  return formula.kind === "call" ? formula.size : 1;
}

export function leavesOf(formula: Formula, found: Formula[] = []): Formula[] {
  if (formula.kind !== "call") found.push(formula);
  else for (const arg of formula.args) leavesOf(arg, found);
  return found;
}

export function namesIn(formula: Formula): string[] {
  return leavesOf(formula).flatMap((leaf) => (leaf.kind === "name" ? leaf.name : []));
}

const [LOGIC, COMPARISON, SUM, PRODUCT, POWER, ATOM] = [0, 1, 2, 3, 4, 5];
const STRENGTH: ReadonlyMap<string, number> = new Map([
  ...["and", "or"].map((name) => [name, LOGIC] as const),
  ...["<", "<=", ">", ">=", "==", "!="].map((name) => [name, COMPARISON] as const),
  ...["+", "-"].map((name) => [name, SUM] as const),
  ...["*", "/"].map((name) => [name, PRODUCT] as const),
  ["^", POWER],
]);

/** The formula as an expression, with brackets wherever the order of its operations needs them. */
export function textOf(formula: Formula, nameOf: (id: string) => string, time: string): string {
  const write = (part: Formula, weakest: number): string => {
    const [text, strength] = bare(part);
    return strength < weakest ? `(${text})` : text;
  };

  const bare = (part: Formula): [text: string, strength: number] => {
    if (part.kind === "time") return [time, ATOM];
    if (part.kind === "name") return [nameOf(part.name), ATOM];
    if (part.kind === "number") {
      if (!Number.isFinite(part.value)) return [`${Math.sign(part.value) || 0} / 0`, SUM];
      return [String(part.value), part.value < 0 ? SUM : ATOM];
    }

    const { name, args } = part;
    if (name === "negate") return [`-${write(args[0], POWER)}`, SUM];
    if (name === "not") return [`not ${write(args[0], ATOM)}`, LOGIC];
    const strength = STRENGTH.get(name);
    if (strength === undefined) return [`${name}(${args.map((arg) => write(arg, LOGIC)).join(", ")})`, ATOM];

    const chains = strength === SUM || strength === PRODUCT;
    const [left, right] = [write(args[0], chains ? strength : strength + 1), write(args[1], strength + 1)];
    return [name === "^" ? `${left}^${right}` : `${left} ${name} ${right}`, strength];
  };

  return write(formula, LOGIC);
}

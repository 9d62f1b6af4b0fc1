import { call, type Formula, numeral } from "./formula.ts";

export interface Operator {
  /** How many arguments it takes. */
  readonly least: number;
  readonly most: number;
  /** The element beside the arguments that gives a root's degree or a logarithm's base. */
  readonly qualifier?: string;
  build(args: readonly Formula[], qualifier?: Formula): Formula;
}

const LONGEST_CHAIN = 100;
const [ZERO, ONE] = [numeral(0), numeral(1)];

const inverse = (a: Formula): Formula => call("/", ONE, a);
const truth = (a: Formula): Formula => call("!=", a, ZERO);
const truncated = (a: Formula): Formula => call("*", call("sign", a), call("floor", call("abs", a)));

function unary(build: (a: Formula, qualifier?: Formula) => Formula, qualifier?: string): Operator {
  return { least: 1, most: 1, qualifier, build: ([a], given) => build(a, given) };
}

function binary(build: (a: Formula, b: Formula) => Formula): Operator {
  return { least: 2, most: 2, build: ([a, b]) => build(a, b) };
}

/** A long sum is halved, so that it does not grow deep. */
function joined(name: string, args: readonly Formula[], empty: Formula): Formula {
  const half = args.length >> 1;
  if (args.length > LONGEST_CHAIN)
    return call(name, joined(name, args.slice(0, half), empty), joined(name, args.slice(half), empty));
  return args.length === 0 ? empty : args.reduce((a, b) => call(name, a, b));
}

function chain(name: string, empty?: Formula): Operator {
  return { least: empty ? 0 : 1, most: Infinity, build: (args) => joined(name, args, empty ?? ZERO) };
}

/** a < b < c means a < b and b < c. */
function comparison(name: string): Operator {
  const pairs = (args: readonly Formula[]): Formula[] => args.slice(1).map((b, k) => call(name, args[k], b));
  return { least: 1, most: Infinity, build: (args) => joined("and", pairs(args), ONE) };
}

const SAME_NAME = [
  "abs",
  "floor",
  "exp",
  "ln",
  "factorial",
  "not",
  "sin",
  "cos",
  "tan",
  "sinh",
  "cosh",
  "tanh",
];
const RECIPROCALS = { sec: "cos", csc: "sin", cot: "tan", sech: "cosh", csch: "sinh", coth: "tanh" };

/** The functions of the MathML that SBML allows, by their tags. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map<string, Operator>([
  ...Object.entries<Operator>({
    plus: chain("+", ZERO),
    times: chain("*", ONE),
    minus: { least: 1, most: 2, build: ([a, b]) => (b ? call("-", a, b) : call("negate", a)) },
    divide: binary((a, b) => call("/", a, b)),
    power: binary((a, b) => call("^", a, b)),
    root: unary((a, degree) => (degree ? call("^", a, inverse(degree)) : call("sqrt", a)), "degree"),
    log: unary(
      (a, base) => (base ? call("/", call("log10", a), call("log10", base)) : call("log10", a)),
      "logbase",
    ),
    ceiling: unary((a) => call("ceil", a)),
    quotient: binary((a, b) => truncated(call("/", a, b))),
    rem: binary((a, b) => call("-", a, call("*", b, truncated(call("/", a, b))))),
    min: chain("min"),
    max: chain("max"),

    eq: comparison("=="),
    neq: binary((a, b) => call("!=", a, b)),
    lt: comparison("<"),
    leq: comparison("<="),
    gt: comparison(">"),
    geq: comparison(">="),
    and: chain("and", ONE),
    or: chain("or", ZERO),
    xor: { least: 0, most: Infinity, build: (args) => joined("!=", args.map(truth), ZERO) },
    implies: binary((a, b) => call("or", call("not", a), b)),
  }),

  ...SAME_NAME.map((name) => [name, unary((a) => call(name, a))] as const),
  ...Object.entries(RECIPROCALS).flatMap(([tag, name]) => [
    [tag, unary((a) => inverse(call(name, a)))] as const,
    [`arc${name}`, unary((a) => call(`a${name}`, a))] as const,
    [`arc${tag}`, unary((a) => call(`a${name}`, inverse(a)))] as const,
  ]),
]);

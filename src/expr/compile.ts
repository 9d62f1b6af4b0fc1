import { BLOCK, overBlock, overSites, SharedLoop, type Sites, sizeOf } from "./shared-loop.ts";
import { type Line, planOf } from "./simd/planning.ts";
import type { Store } from "./simd/translation.ts";
import { VectorLoop } from "./simd/vector-loop.ts";
import { type Emitter, inOrder, isNumber, type Tree, varies } from "./tree.ts";

export type { Sites };

/** Writes the value of tree k at site i to `outputs[k][i]`. */
export type Loop = (sites: Sites, ...outputs: Float64Array[]) => void;

export type SummingLoop = (sites: Sites, ...outputs: Float64Array[]) => number[] | undefined;

/** A value, and what it should not exceed. */
export type Bound = readonly [value: Tree, limit: Tree];

export type SiteValue = (site: number, args?: Float64Array) => number;
/** Writes the value of tree k to `out[k]`. */
export type SiteValues = (site: number, args: Float64Array, out: Float64Array) => void;

/**
 * Compiled code for single sites comes in two calls. The first reads all that is the same for every site
 * (parameters, time, reductions) and fetches the arrays; the function that it returns does the rest. Prepare again
 * when any of those may have changed, and after entities were spawned.
 */
export type Prepare<F> = () => F;

interface Value {
  name: string;
  varies: boolean;
}

/** Straight-line code for a set of trees. Each distinct part is computed once, ahead of the loop if it can be. */
class Program implements Emitter {
  private readonly hosts = new Map<unknown, string>();
  private readonly names = new Map<string, string>();
  private readonly values = new Map<Tree, Value>();
  private readonly once: string[] = [];
  private readonly each: string[] = [];
  /** The same as `each`, taken apart. */
  private readonly lines: Line[] = [];
  readonly results: readonly string[];

  constructor(trees: readonly Tree[]) {
    this.results = trees.map((tree) => this.value(tree).name);
  }

  /** The work at one site, followed by `lines`. */
  body(...lines: string[]): string {
    return [...this.each, ...lines].join("\n");
  }

  host(value: unknown): string {
    const name = this.hosts.get(value) ?? `h${this.hosts.size}`;
    this.hosts.set(value, name);
    return name;
  }

  hoist(code: string): string {
    return this.assign(code, this.once, true);
  }

  /** Code that hands a loop to its vector form and returns, if there is one and it takes the arrays. */
  vectorised(stores: readonly Store[]): string {
    const found = planOf(this.lines, stores);
    if (!found) return "";
    const loop = this.host(new VectorLoop(found.plan));
    return `if (${loop}.isWorthRunning(sites) && ${loop}.run(sites, [${found.numbers}], [${found.arrays}])) return;`;
  }

  /** Code that hands a loop to the run's threads and returns, if they take it. */
  offer(body: string, outputs: readonly string[], sums?: readonly string[]): string {
    const own = new Set(this.each.map((line) => line.split(" ")[1]));
    const inputs = [...new Set(body.match(/\b[hv]\d+\b/g))].filter((name) => !own.has(name));
    const loop = this.host(new SharedLoop(body, [...inputs, ...outputs], sums));
    const isTaken = `${loop}.isWorthSharing(sites, ${outputs[0]}) && ${loop}.run(sites, [${inputs}], [${outputs}])`;
    return `if (${isTaken}) return ${loop}.totals;`;
  }

  /** A function that does the hoisted work and then `rest`. No text from a scenario is ever part of its source. */
  link<F>(parameters: readonly string[], rest: string): F {
    const source = `"use strict"; return (${parameters.join(", ")}) => {\n${this.once.join("\n")}\n${rest}\n};`;
    return new Function(...this.hosts.values(), source)(...this.hosts.keys());
  }

  private value(root: Tree): Value {
    const { values } = this;
    if (!values.has(root))
      inOrder(
        root,
        (tree) => values.has(tree),
        (tree) => values.set(tree, this.emit(tree)),
      );
    return values.get(root) as Value;
  }

  private emit(tree: Tree): Value {
    if (tree.kind === "number")
      return { name: `(${Object.is(tree.value, -0) ? "-0" : tree.value})`, varies: false };
    if (tree.kind === "binding") return this.place(tree.binding.emit(this), tree.binding.varies, true);
    const { operation } = tree;
    const args = tree.args.map((arg) => this.value(arg));
    const names = args.map((arg) => arg.name);
    const varies = operation.random === true || args.some((arg) => arg.varies);
    return this.place(operation.emit(names, this), varies, !operation.random, { operation, args: names });
  }

  private place(code: string, varies: boolean, shared: boolean, call?: Line["call"]): Value {
    const name = this.assign(code, varies ? this.each : this.once, shared);
    if (this.lines.length < this.each.length) this.lines.push({ name, code, call });
    return { name, varies };
  }

  private assign(code: string, lines: string[], shared: boolean): string {
    const known = shared ? this.names.get(code) : undefined;
    if (known) return known;
    const name = `v${this.once.length + this.each.length}`;
    lines.push(`const ${name} = ${code};`);
    this.names.set(code, name);
    return name;
  }
}

/** For a tree that has no site: a function of parameters, time, globals and reductions. */
export function compileValue(tree: Tree): () => number {
  if (tree.kind === "number") return () => tree.value;
  const program = new Program([tree]);
  return program.link([], program.body(`return ${program.results[0]};`));
}

/** One fused loop for a set of equations. All inputs at a site are read before any output is written. */
export function compileLoop(trees: readonly Tree[]): Loop {
  const program = new Program(trees);
  const body = program.body(...program.results.map((result, k) => `out${k}[i] = ${result};`));
  const outputs = trees.map((_, k) => `out${k}`);
  const stores = outputs.map((array, k): Store => ({ value: program.results[k], how: "set", array }));
  const ways = [program.vectorised(stores), program.offer(body, outputs), overSites(body)];
  return program.link(["sites", ...outputs], ways.join("\n"));
}

/** A `compileLoop` that returns the sum of each of `summed`, or stops with nothing where a bound is broken. */
export function compileSummingLoop(
  trees: readonly Tree[],
  summed: readonly Tree[],
  bounds: readonly Bound[],
): SummingLoop {
  const program = new Program([...trees, ...summed, ...bounds.flat()]);
  const bounding = program.results.slice(trees.length + summed.length);
  const outputs = trees.map((_, k) => `out${k}`);
  const sums = summed.map((_, k) => `sum${k}`);
  const body = program.body(
    ...bounds.map((_, k) => `if (${bounding[2 * k]} > ${bounding[2 * k + 1]}) return;`),
    ...outputs.map((output, k) => `${output}[i] = ${program.results[k]};`),
    ...sums.map((sum, k) => `${sum} += ${program.results[trees.length + k]};`),
  );
  const lines = [
    program.offer(body, outputs, sums),
    `const count = typeof sites === "number" ? sites : sites.length, totals = [${sums.map(() => 0)}];`,
    `for (let block = 0; block * ${BLOCK} < count; block++) {\n${overBlock(body, sums)}`,
    ...sums.map((sum, k) => `totals[${k}] += ${sum};`),
    "}\nreturn totals;",
  ];
  return program.link(["sites", ...outputs], lines.join("\n"));
}

/** Adds the value at site i to `out[into[i]]`, to the first entry, or else to `out[i]`, and takes it from `out[outOf[i]]`. */
export function compileScatter(tree: Tree, into?: Int32Array | "first", outOf?: Int32Array): Loop {
  const program = new Program([tree]);
  const own = { value: program.results[0], array: "out" };
  const stores: Store[] = [
    into === "first" ? { ...own, how: "total" } : { ...own, how: "add", index: into && program.host(into) },
  ];
  if (outOf) stores.push({ ...own, how: "subtract", index: program.host(outOf) });
  const lines = stores.map(({ value, how, index }) => {
    const entry = how === "total" ? "0" : index ? `${index}[i]` : "i";
    return `out[${entry}] ${how === "subtract" ? "-=" : "+="} ${value};`;
  });
  const body = program.body(...lines);
  const ways = [
    program.vectorised(stores),
    into || outOf ? "" : program.offer(body, ["out"]),
    overSites(body),
  ];
  return program.link(["sites", "out"], ways.join("\n"));
}

/** A value that is added to an entry of an array: the site's own, unless `at` gives another. */
export interface Deposit {
  readonly value: Tree;
  readonly into: Float64Array;
  readonly at?: Tree;
}

/** One fused loop for any number of deposits. */
export function compileDeposits(deposits: readonly Deposit[]): (sites: Sites) => void {
  const program = new Program(deposits.flatMap(({ value, at }) => [value, at ?? value]));
  const [before, each, after]: string[][] = [[], [], []];
  for (const [k, { into, at }] of deposits.entries()) {
    const [value, index] = program.results.slice(2 * k);
    const entry = `${program.host(into)}[${at ? index : "i"}]`;
    if (at && !varies(at)) {
      before.push(`let sum${k} = 0;`);
      each.push(`sum${k} += ${value};`);
      after.push(`${entry} += sum${k};`);
    } else each.push(`${entry} += ${value};`);
  }
  return program.link(["sites"], [...before, overSites(program.body(...each)), ...after].join("\n"));
}

const FOLDS = {
  // Kahan's compensated sum.
  sum: [
    "total = 0, lost = 0",
    "const term = $ - lost, next = total + term; lost = (next - total - term) || 0; total = next;",
  ],
  min: ["total = Infinity", "total = Math.min(total, $);"],
  max: ["total = -Infinity", "total = Math.max(total, $);"],
} as const;
export type Fold = keyof typeof FOLDS;

/** The sum, least or greatest value over sites, taken in their order. */
export function compileFold(tree: Tree, kind: Fold): (sites: Sites) => number {
  if (kind === "sum" && isNumber(tree, 1)) return sizeOf;
  const program = new Program([tree]);
  const [start, step] = FOLDS[kind];
  const body = program.body(step.replace("$", program.results[0]));
  return program.link(["sites"], `let ${start};\n${overSites(body)}\nreturn total;`);
}

export function compileSiteValue(tree: Tree): Prepare<SiteValue> {
  const program = new Program([tree]);
  return program.link([], `return (i, args) => {\n${program.body(`return ${program.results[0]};`)}\n};`);
}

export function compileSiteValues(trees: readonly Tree[]): Prepare<SiteValues> {
  const program = new Program(trees);
  const body = program.body(program.results.map((result, k) => `out[${k}] = ${result};`).join("\n"));
  return program.link([], `return (i, args, out) => {\n${body}\n};`);
}

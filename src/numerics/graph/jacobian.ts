import { compileLoop } from "../../expr/compile.ts";
import { finiteOrZero, slopeOf } from "../../expr/derivative.ts";
import { apply } from "../../expr/operations.ts";
import { isNumber } from "../../expr/tree.ts";
import {
  ancestry,
  countOf,
  dependants,
  extentOf,
  type Node,
  type Part,
  type Reading,
  readingsOf,
} from "./node.ts";

/** Compressed sparse rows. */
interface Rows {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** The chain rule along one reading: entry `targets[k]` gains sign x slopes[sites[k]] x source.values[entries[k]]. */
interface Link {
  readonly slopes: Float64Array;
  readonly sign: number;
  readonly source: Rows;
  readonly sites: Int32Array;
  readonly entries: Int32Array;
  /** Until the pattern is known, these are the rows. */
  readonly targets: Int32Array;
}

/**
 * The sparse derivative of some nodes by some variables. Totals, hubs, running sums and implicit nodes would fill it,
 * so they are further unknowns, each with a row that says how it follows from the rest:
 *
 *     rows of the outputs   d output = J [d variables, d further]
 *     further rows                 0 = J [d variables, d further]
 *
 * Outputs beyond the number of variables come last. In every other row the first entry is the diagonal.
 */
export class Jacobian implements Rows {
  /** The variables, and then the further unknowns. */
  readonly unknowns: readonly Node[];
  /** The number of columns. */
  readonly width: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;

  private readonly moving: ReadonlySet<Node>;
  private readonly derivatives = new Map<Node, Rows>();
  private readonly steps: (() => void)[] = [];
  private readonly blocks: Rows[];

  constructor(variables: readonly Node[], outputs: readonly Node[]) {
    const ordered = ancestry(outputs);
    const isRead = new Set(ordered.flatMap(({ inputs }) => inputs));
    this.moving = dependants(ordered, variables);
    const further = ordered.filter(
      (node) =>
        this.moving.has(node) &&
        !variables.includes(node) &&
        (node.balance || node.chain || ((node.isUniform || node.isHub) && isRead.has(node))),
    );
    this.unknowns = [...variables, ...further];

    const offsets: number[] = [];
    this.width = 0;
    for (const node of this.unknowns) {
      offsets.push(this.width);
      this.derivatives.set(node, identity(node.values.length, this.width));
      this.width += node.values.length;
    }

    const square = this.unknowns.map((node, k) => {
      const parts = k < variables.length ? this.partsOf(outputs[k]) : definitionOf(node);
      return this.differentiate(node.values.length, parts, offsets[k]);
    });
    const rest = outputs.slice(variables.length);
    this.blocks = [
      ...square,
      ...rest.map((node) => this.differentiate(node.values.length, this.partsOf(node))),
    ];

    const { starts, columns, values } = stacked(this.blocks);
    this.starts = starts;
    this.columns = columns;
    this.values = values;
  }

  /** Takes the derivative at the values that the nodes hold. */
  update(): void {
    for (const step of this.steps) step();

    let start = 0;
    for (const { values } of this.blocks) {
      this.values.set(values, start);
      start += values.length;
    }
  }

  private partsOf(output: Node): readonly Part[] {
    const isUnknown = this.unknowns.includes(output);
    return isUnknown ? [{ tree: output.at(), sites: output.values.length }] : output.parts;
  }

  private derivativeOf(node: Node): Rows {
    const rows = this.derivatives.get(node) ?? this.differentiate(node.values.length, node.parts);
    this.derivatives.set(node, rows);
    return rows;
  }

  private differentiate(size: number, parts: readonly Part[], diagonal?: number): Rows {
    const links = parts.flatMap((part) => this.linksOf(part));
    const rows = patternOf(size, this.width, links, diagonal);
    this.steps.push(() => {
      rows.values.fill(0);
      for (const link of links) follow(link, rows.values);
    });
    return rows;
  }

  private linksOf(part: Part): Link[] {
    const inputs = readingsOf(part.tree)
      .filter(({ node }) => this.moving.has(node))
      .map((reading) => ({ reading, slope: slopeOf(part.tree, reading) }))
      .filter(({ slope }) => !isNumber(slope, 0));
    if (inputs.length === 0) return [];

    const slopes = inputs.map(() => new Float64Array(extentOf(part.sites)));
    const loop = compileLoop(inputs.map(({ slope }) => finiteOrZero(slope)));
    this.steps.push(() => loop(part.sites, ...slopes));

    return inputs.flatMap(({ reading }, k) => {
      const source = this.derivativeOf(reading.node);
      const gain = { ...routesOf(part, part.into, reading, source), slopes: slopes[k], source, sign: 1 };
      return part.outOf
        ? [gain, { ...gain, ...routesOf(part, part.outOf, reading, source), sign: -1 }]
        : [gain];
    });
  }
}

/** Parts whose sum is zero. */
function definitionOf(node: Node): Part[] {
  const { balance, chain, parts, values } = node;
  if (balance) return [{ tree: balance.residual().at(), sites: values.length }];

  const own = { tree: apply("negate", node.at()), sites: values.length };
  const carried = chain ? [{ tree: node.at(chain.previous), sites: chain.order.slice().sort() }] : [];
  return [...parts, ...carried, own];
}

function identity(size: number, offset: number): Rows {
  const starts = new Int32Array(size + 1).map((_, row) => row);
  const columns = starts.subarray(0, size).map((row) => offset + row);
  return { starts, columns, values: new Float64Array(size).fill(1) };
}

/** Every way in which an entry of the source's rows reaches a row of the part's node. */
function routesOf(
  part: Part,
  rowOf: Int32Array | undefined,
  { node, index }: Reading,
  { starts }: Rows,
): Pick<Link, "sites" | "entries" | "targets"> {
  const list = typeof part.sites === "number" ? undefined : part.sites;
  const count = countOf(part.sites);
  const sourceRow = (site: number): number => (node.isUniform ? 0 : (index?.[site] ?? site));

  let length = 0;
  for (let k = 0; k < count; k++) {
    const row = sourceRow(list ? list[k] : k);
    length += starts[row + 1] - starts[row];
  }

  const [sites, entries, targets] = [0, 1, 2].map(() => new Int32Array(length));
  for (let k = 0, route = 0; k < count; k++) {
    const site = list ? list[k] : k;
    const row = sourceRow(site);
    for (let entry = starts[row]; entry < starts[row + 1]; entry++, route++) {
      sites[route] = site;
      entries[route] = entry;
      targets[route] = rowOf ? rowOf[site] : site;
    }
  }
  return { sites, entries, targets };
}

/** Merges the links' routes into rows, and points their `targets` at the entries. */
function patternOf(size: number, width: number, links: readonly Link[], diagonal?: number): Rows {
  const firstRoute = new Int32Array(size + 1);
  for (const { targets } of links) {
    for (let k = 0; k < targets.length; k++) firstRoute[targets[k] + 1]++;
  }
  for (let row = 0; row < size; row++) firstRoute[row + 1] += firstRoute[row];

  // The routes in the order of their rows. Each holds its column, and later its entry.
  const routes = new Int32Array(firstRoute[size]);
  const next = firstRoute.slice();
  for (const { targets, entries, source } of links) {
    for (let k = 0; k < targets.length; k++) {
      targets[k] = next[targets[k]]++;
      routes[targets[k]] = source.columns[entries[k]];
    }
  }

  const starts = new Int32Array(size + 1);
  const columns = new Int32Array(routes.length + size);
  const entryOf = new Int32Array(width).fill(-1);
  let count = 0;
  const enter = (row: number, column: number): number => {
    if (entryOf[column] < starts[row]) {
      entryOf[column] = count;
      columns[count++] = column;
    }
    return entryOf[column];
  };
  for (let row = 0; row < size; row++) {
    if (diagonal !== undefined) enter(row, diagonal + row);
    for (let k = firstRoute[row]; k < firstRoute[row + 1]; k++) routes[k] = enter(row, routes[k]);
    starts[row + 1] = count;
  }

  for (const { targets } of links) {
    for (let k = 0; k < targets.length; k++) targets[k] = routes[targets[k]];
  }
  return { starts, columns: columns.slice(0, count), values: new Float64Array(count) };
}

function follow({ slopes, sign, source, sites, entries, targets }: Link, out: Float64Array): void {
  const { values } = source;
  for (let k = 0; k < targets.length; k++) out[targets[k]] += sign * slopes[sites[k]] * values[entries[k]];
}

function stacked(blocks: readonly Rows[]): Rows {
  const starts = new Int32Array(blocks.reduce((rows, block) => rows + block.starts.length - 1, 1));
  const columns = new Int32Array(blocks.reduce((count, block) => count + block.columns.length, 0));

  let row = 0;
  for (const block of blocks) {
    const first = starts[row];
    columns.set(block.columns, first);
    for (let k = 1; k < block.starts.length; k++) starts[++row] = first + block.starts[k];
  }
  return { starts, columns, values: new Float64Array(columns.length) };
}

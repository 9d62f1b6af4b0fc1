import {
  type Code,
  F64,
  f64,
  f64x2,
  I32,
  i32,
  join,
  local,
  moduleOf,
  repeatWhile,
  V128,
  v128,
  when,
} from "./encoding.ts";

/** An entry of an array: the site's own, or the one that the list `index` gives for the site. */
export interface Entry {
  readonly array: string;
  readonly index?: string;
}

/** One value at a site: an entry that is read, or an operation on earlier values and on the loop's numbers. */
export type Step = { readonly name: string } & (
  | { readonly entry: Entry }
  | { readonly operation: string; readonly args: readonly string[] }
);

/** What becomes of a value. A `total` is added to the array's first entry. */
export interface Store extends Entry {
  readonly value: string;
  readonly how: "set" | "add" | "subtract" | "total";
}

/** A loop's body. The names of its inputs, in this order, are given to the places of its record. */
export interface Plan {
  readonly numbers: readonly string[];
  readonly arrays: readonly string[];
  readonly lists: readonly string[];
  readonly steps: readonly Step[];
  readonly stores: readonly Store[];
}

const holds = (value: Code): Code => join(value, f64x2.abs, v128.twice(0), f64x2.greater);
const oneIf = (...test: Code[]): Code => join(...test, v128.twice(1), v128.and);
const plain =
  (instruction: Code) =>
  (...args: Code[]): Code =>
    join(...args, instruction);
const comparison =
  (instruction: Code) =>
  (a: Code, b: Code): Code =>
    oneIf(a, b, instruction);

/** The operations that give the same bits for a pair of sites as JavaScript does for each. */
export const VECTOR_OPERATIONS: ReadonlyMap<string, (...args: Code[]) => Code> = new Map([
  ["+", plain(f64x2.add)],
  ["-", plain(f64x2.subtract)],
  ["*", plain(f64x2.multiply)],
  ["/", plain(f64x2.divide)],
  ...(["negate", "abs", "sqrt", "floor", "ceil", "min", "max"] as const).map(
    (name) => [name, plain(f64x2[name])] as const,
  ),
  ["<", comparison(f64x2.less)],
  ["<=", comparison(f64x2.atMost)],
  [">", comparison(f64x2.greater)],
  [">=", comparison(f64x2.atLeast)],
  ["==", comparison(f64x2.equal)],
  ["!=", comparison(f64x2.unequal)],
  ["and", (a, b) => oneIf(holds(a), holds(b), v128.and)],
  ["or", (a, b) => oneIf(holds(a), holds(b), v128.or)],
  ["not", (a) => oneIf(holds(a), v128.not)],
  ["if", (test, a, b) => join(a, b, holds(test), v128.select)],
]);

export const EXPORT = "loop";
/** Those of a task, and then the address of the record and that of the list of sites. */
const PARAMETERS = ["from", "to", "part", "record", "sites"];

/** A module that works through the sites two at a time. A record has eight bytes for each number and each address. */
export function translate(plan: Plan, isListed: boolean): Uint8Array<ArrayBuffer> {
  const writer = new Writer(plan, isListed);
  const body = writer.loop();
  return moduleOf(EXPORT, PARAMETERS.length, writer.types, body);
}

class Writer {
  /** Of the local variables. */
  readonly types: number[] = [];
  private readonly places = new Map(PARAMETERS.map((name, place) => [name, place]));

  constructor(
    private readonly plan: Plan,
    private readonly isListed: boolean,
  ) {}

  loop(): Code {
    const totals = this.plan.stores.filter(({ how }) => how === "total").map(({ array }) => array);
    const ahead = (count: number): Code => join(this.get("from"), i32.small(count), i32.add);
    const isLeft = (count: number): Code => join(ahead(count - 1), this.get("to"), i32.lessThan);
    return join(
      this.readRecord(),
      ...totals.map((array) => this.set(`total ${array}`, F64, this.get(array), f64.load())),
      repeatWhile(isLeft(2), join(this.atSites([0, 1]), this.set("from", I32, ahead(2)))),
      when(isLeft(1), this.atSites([0])),
      ...totals.map((array) => join(this.get(array), this.get(`total ${array}`), f64.store)),
    );
  }

  private readRecord(): Code {
    const { numbers, arrays, lists } = this.plan;
    const record = this.get("record");
    return join(
      ...numbers.map((name, k) => this.set(name, V128, record, v128.loadTwice(8 * k))),
      ...[...arrays, ...lists].map((name, k) =>
        this.set(name, I32, record, i32.load(8 * (numbers.length + k))),
      ),
    );
  }

  /** The work at two sites, or at the last one alone. Sums are made site by site, as in a plain loop. */
  private atSites(lanes: readonly number[]): Code {
    const { steps, stores } = this.plan;
    const isWhole = (store: Store): boolean =>
      store.how !== "total" &&
      this.isAdjacent(store, lanes) &&
      stores.every((other) => other === store || other.array !== store.array);
    return join(
      ...lanes.map((lane) => this.locate(lane)),
      ...steps.map((step) => this.set(step.name, V128, this.evaluate(step, lanes))),
      ...stores.filter(isWhole).map((store) => this.storePair(store)),
      ...lanes.flatMap((lane) =>
        stores.filter((store) => !isWhole(store)).map((store) => this.storeLane(store, lane)),
      ),
    );
  }

  /** Finds a lane's site, and its byte offsets in arrays that are read directly and through each list. */
  private locate(lane: number): Code {
    const lookUp = (list: string, position: Code, offset: number = 0): Code =>
      join(this.get(list), position, i32.small(2), i32.shiftLeft, i32.add, i32.load(offset));
    const inBytes = join(i32.small(3), i32.shiftLeft);
    const from = this.get("from");
    const site = this.isListed ? lookUp("sites", from, 4 * lane) : join(from, i32.small(lane), i32.add);
    return join(
      this.set("site", I32, site),
      this.set(offsetName(lane), I32, this.get("site"), inBytes),
      ...this.plan.lists.map((list) =>
        this.set(offsetName(lane, list), I32, lookUp(list, this.get("site")), inBytes),
      ),
    );
  }

  private evaluate(step: Step, lanes: readonly number[]): Code {
    if ("operation" in step) {
      const write = VECTOR_OPERATIONS.get(step.operation) as (...args: Code[]) => Code;
      return write(...step.args.map((name) => this.get(name)));
    }
    const { entry } = step;
    if (this.isAdjacent(entry, lanes)) return join(this.address(entry, 0), v128.load);
    const first = join(this.address(entry, 0), v128.loadTwice());
    return lanes.length === 1 ? first : join(this.address(entry, 1), first, v128.loadSecond);
  }

  private storePair(store: Store): Code {
    const [address, value] = [this.address(store, 0), this.get(store.value)];
    if (store.how === "set") return join(address, value, v128.store);
    return join(
      address,
      address,
      v128.load,
      value,
      f64x2[store.how === "add" ? "add" : "subtract"],
      v128.store,
    );
  }

  private storeLane(store: Store, lane: number): Code {
    const { how, array } = store;
    const value = join(this.get(store.value), v128.lane(lane));
    if (how === "total") return this.set(`total ${array}`, F64, this.get(`total ${array}`), value, f64.add);
    const address = this.address(store, lane);
    return join(address, how === "set" ? value : join(address, f64.load(), value, f64[how]), f64.store);
  }

  private isAdjacent({ index }: Entry, lanes: readonly number[]): boolean {
    return lanes.length === 2 && !this.isListed && !index;
  }

  private address({ array, index }: Entry, lane: number): Code {
    return join(this.get(array), this.get(offsetName(lane, index)), i32.add);
  }

  private get(name: string): Code {
    return local.get(this.places.get(name) as number);
  }

  private set(name: string, type: number, ...value: Code[]): Code {
    if (!this.places.has(name)) {
      this.places.set(name, this.places.size);
      this.types.push(type);
    }
    return join(...value, local.set(this.places.get(name) as number));
  }
}

function offsetName(lane: number, list: string = "sites"): string {
  return `${list} ${lane}`;
}

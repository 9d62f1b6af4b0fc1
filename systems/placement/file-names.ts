import { InputError, unknownName } from "../../src/core/errors.ts";
import { plainName } from "../../src/io/readers/headings.ts";
import { fail, pick } from "../../src/model/settings.ts";
import type { Cells } from "../cells/cells.ts";
import type { CellState, CellType } from "../cells/types.ts";
import type { Variable } from "../cells/variables.ts";
import type { PlacementSettings } from "./schema.ts";

/** Matches the types and columns of a file of cells to the scenario's types and variables. */
export class FileNames {
  private readonly states = new Map<string | undefined, CellState>();
  private readonly columnsSeen = new Set<string>();

  constructor(
    private readonly cells: Cells,
    private readonly settings: PlacementSettings,
  ) {}

  /** Those of the cells so far. */
  get types(): Set<CellType> {
    return new Set([...this.states.values()].map(({ type }) => type));
  }

  /** `label` says where in the file the cell stands. */
  stateOf(written: string | undefined, label: string): CellState {
    const state = this.states.get(written) ?? this.firstState(this.typeOf(written, label));
    this.states.set(written, state);
    return state;
  }

  /** Where a column's values go: nowhere if it is to be ignored. */
  targetOf(column: string, type: CellType, label: string): Variable | "volume" | undefined {
    const { columns = {} } = this.settings;
    this.columnsSeen.add(plainName(column));
    const given = entryFor(columns, column);
    if (given === false) return undefined;

    const wanted = plainName(given ?? column.replace(/^custom:/i, ""));
    const variable = this.cells.variables.of(type).find(({ name }) => plainName(name) === wanted);
    if (variable || wanted === "volume") return variable ?? "volume";
    const advice = `give ${type.name} a variable of that name, or write "columns: { ${column}: VARIABLE }", or false to leave it out`;
    throw new InputError(`${label} has a value for "${given ?? column}": ${advice}`);
  }

  /** Refuses entries of `types` and `columns` that the file had no use for. */
  refuseIdle(): void {
    const { types = {}, columns = {} } = this.settings;
    const written = [...this.states.keys()].flatMap((name) => name ?? []);
    for (const name of Object.keys(types)) {
      if (!written.map(plainName).includes(plainName(name)))
        fail([types, name], `in the file, ${unknownName("type", name, written)}`, "key");
    }
    for (const name of Object.keys(columns)) {
      if (columns[name] !== false && !this.columnsSeen.has(plainName(name)))
        fail([columns, name], `no cell of the file has a value for "${name}"`, "key");
    }
  }

  private typeOf(written: string | undefined, label: string): CellType {
    const { types } = this.cells;
    const { settings } = this;
    if (typeof settings.type === "string") return pick(types, settings.type, "cell type", [settings, "type"]);
    if (written === undefined)
      return types.length === 1 ? types[0] : fail(settings, 'this file names no types: give a "type"');

    const given = entryFor(settings.types ?? {}, written);
    if (given) return pick(types, given, "cell type", [settings, "types"]);
    const type = /^\d+$/.test(written)
      ? types[Number(written)]
      : types.find(({ name }) => plainName(name) === plainName(written));
    if (type) return type;
    const known = types.map(({ name }) => name).join(", ");
    throw new InputError(
      `${label} is of the type "${written}": write "types: { ${written}: TYPE }", with one of ${known}`,
    );
  }

  private firstState(type: CellType): CellState {
    const { settings } = this;
    if (typeof settings.state !== "string") return type.states[0];
    return pick(type.states, settings.state, `state of ${type.name}`, [settings, "state"]);
  }
}

function entryFor<T>(entries: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.entries(entries).find(([key]) => plainName(key) === plainName(name))?.[1];
}

import { Cell, Position, Size } from "../../components/cell.ts";
import type { Entry } from "../../src/core/ledger.ts";
import { Table } from "../../src/core/table.ts";
import type { Prepare } from "../../src/expr/compile.ts";
import { fail } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import { type Assign, compileAssignments } from "./assignment.ts";
import type { Split } from "./body.ts";
import type { Cells } from "./cells.ts";
import { type CellState, type CellType, labelOf } from "./types.ts";

const EVENTS = ["placed", "born", "died", "removed"] as const;
type Event = (typeof EVENTS)[number];
const WAYS = ["placed", "born", "changed type", "removed"] as const;

/** The one way in which cells come, change state and go. It keeps their budgets and the record of their lineage. */
export class Population {
  private readonly lastId: Int32Array;
  private readonly history: Table;
  private readonly entries: Record<(typeof WAYS)[number], Entry>[];
  /** By type. */
  private readonly startSize: Prepare<Assign>[];
  private readonly startVariables: Map<string, Prepare<Assign>>[];
  /** By state. */
  private readonly onEntry: Prepare<Assign>[];

  constructor(private readonly cells: Cells) {
    const { model, types, states } = cells;
    this.lastId = model.world.state.keep("cells/last id", new Int32Array(1));
    this.history = new Table(model.world.state, "cells/lineage", 5);
    model.tables.push({
      name: "lineage",
      columns: ["t", "event", "id", "parent", "state"],
      rows: () => this.lineageRows(),
    });
    this.entries = types.map((type) => {
      const account = model.world.ledger.account(`${type.name} cells`, () => this.count(type));
      return Object.fromEntries(
        WAYS.map((way) => [way, account.entry(way)]),
      ) as Population["entries"][number];
    });
    this.startSize = types.map((type) => {
      const { radius, volume } = type.settings;
      if (!radius && !volume && cells.bodyOf(type.states[0]).takesRoom) {
        fail(type.settings, `a cell with a ${type.bodyName} body needs a "radius" or a "volume"`, "key");
      }
      return compileAssignments(
        cells,
        type,
        { ...(radius && { radius }), ...(volume && { volume }) },
        "start",
      );
    });
    this.startVariables = types.map((type) => {
      const declared = Object.entries(type.settings.variables ?? {});
      return new Map(
        declared.map(([name, { initial }]) => [
          name,
          compileAssignments(cells, type, initial && { [name]: initial }, "start"),
        ]),
      );
    });
    this.onEntry = states.map((state) => compileAssignments(cells, state.type, state.settings.set));
  }

  /** Makes room for so many cells at once, which spares the copies of growing bit by bit. */
  reserve(count: number): void {
    this.cells.entities.reserve(count);
    this.history.reserve(count);
  }

  /**
   * A new cell, or nothing if it does not fit. `adjust` sees it with its starting values, before it takes up space,
   * and may change them, or turn the cell down by returning false. `occupy` stands in for the body's `place`.
   */
  place(
    state: CellState,
    x: number,
    y: number,
    z: number,
    adjust?: (entity: number) => boolean,
    occupy?: (entity: number) => boolean,
  ): number | undefined {
    const { entities, cell, lineage, position, departure } = this.cells;
    const body = this.cells.bodyOf(state);
    // Every entity has a row in all columns. Membership is for selecting, and beyond four it doubles an entity's memory.
    const entity = entities.spawn(Cell, Position, Size, body.component);
    cell.id[entity] = lineage.founder[entity] = this.lastId[0] + 1;
    cell.state[entity] = state.index;
    position.x[entity] = x;
    position.y[entity] = y;
    position.z[entity] = z;
    this.startSize[state.type.index]()(entity);
    for (const start of this.startVariables[state.type.index].values()) start()(entity);
    this.onEntry[state.index]()(entity);
    if (adjust?.(entity) === false || !(occupy?.(entity) ?? body.place(entity))) {
      entities.remove(entity);
      return undefined;
    }
    departure.x[entity] = position.x[entity];
    departure.y[entity] = position.y[entity];
    departure.z[entity] = position.z[entity];
    this.lastId[0]++;
    this.entries[state.type.index].placed.post(1);
    this.note("placed", entity, this.cells.model.world.clock.time);
    return entity;
  }

  /** For cells that came with their ids from another world: new ones follow on from that world's. */
  continueIdsOf(other: Population): void {
    this.lastId[0] = other.lastId[0];
  }

  /** Splits a cell. The mother keeps her id; the new cell, which is returned, has her as its parent. */
  divide(mother: number, split: Split, time: number): number {
    const { cells } = this;
    const { cell, lineage, size } = cells;
    const state = cells.stateOf(mother);
    cell.age[mother] = 0;
    lineage.generation[mother]++;
    const daughter = cells.entities.duplicate(mother);
    cell.id[daughter] = ++this.lastId[0];
    lineage.parent[daughter] = cell.id[mother];
    cells.setVolume(daughter, split.share * size.volume[mother]);
    cells.setVolume(mother, size.volume[mother] - size.volume[daughter]);
    for (const { name, column } of cells.variables.all) {
      if (state.type.settings.variables?.[name]?.division !== "split") continue;
      const values = column();
      values[daughter] = split.share * values[mother];
      values[mother] -= values[daughter];
    }
    cells.bodyOf(state).divide(mother, daughter, split);
    this.entries[state.type.index].born.post(1);
    this.note("born", daughter, time);
    return daughter;
  }

  remove(entity: number, time: number): void {
    const state = this.cells.stateOf(entity);
    this.note("removed", entity, time);
    this.entries[state.type.index].removed.post(-1);
    this.cells.bodyOf(state).remove(entity);
    this.cells.entities.remove(entity);
  }

  /** Returns the function that puts a cell into a state, of its own type or of another with the same body. */
  prepareEntering(): (entity: number, state: CellState, time: number) => void {
    const { cell } = this.cells;
    const onEntry = this.onEntry.map((prepare) => prepare());
    return (entity, state, time) => {
      const old = this.cells.stateOf(entity);
      cell.state[entity] = state.index;
      cell.timeInState[entity] = 0;
      if (old.type !== state.type) this.convert(entity, old.type, state.type);
      if (state.dead && !old.dead) this.note("died", entity, time);
      onEntry[state.index](entity);
    };
  }

  /** Variables that both types have carry over. */
  private convert(entity: number, from: CellType, to: CellType): void {
    const [before, after] = [this.startVariables[from.index], this.startVariables[to.index]];
    for (const { name, column } of this.cells.variables.all) if (!after.has(name)) column()[entity] = 0;
    for (const [name, start] of after) if (!before.has(name)) start()(entity);
    this.entries[from.index]["changed type"].post(-1);
    this.entries[to.index]["changed type"].post(1);
  }

  private count(type: CellType): number {
    return this.cells
      .all()
      .reduce((count, entity) => count + Number(this.cells.stateOf(entity).type === type), 0);
  }

  private note(event: Event, entity: number, time: number): void {
    const { cell, lineage } = this.cells;
    this.history.append([
      time,
      EVENTS.indexOf(event),
      cell.id[entity],
      lineage.parent[entity],
      cell.state[entity],
    ]);
  }

  private *lineageRows(): Iterable<(number | string)[]> {
    for (let row = 0; row < this.history.rows; row++) {
      const [time, event, id, parent, state] = this.history.row(row);
      yield [time, EVENTS[event], id, parent, labelOf(this.cells.states[state])];
    }
  }
}

/** Provided in the `build` round. */
export const POPULATION = defineService<Population>("population");

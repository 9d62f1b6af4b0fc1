import { Cell, Departure, Lineage, Position, Size } from "../../components/cell.ts";
import type { Columns } from "../../src/core/component.ts";
import type { Entities } from "../../src/core/entities.ts";
import { RunError, unknownName } from "../../src/core/errors.ts";
import { arrayBinding } from "../../src/expr/binding.ts";
import { type Dimension, NUMBER } from "../../src/expr/dimension.ts";
import { apply, choose } from "../../src/expr/operations.ts";
import { Scope } from "../../src/expr/scope.ts";
import { type Binding, number, read, type Tree } from "../../src/expr/tree.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, type Place, pick, placeText } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import { ballRadius } from "./ball.ts";
import type { Body } from "./body.ts";
import type { TypeSettings } from "./schema.ts";
import {
  type CellState,
  type CellType,
  type Inheritance,
  listGroups,
  listTypes,
  type Section,
  settingOf,
} from "./types.ts";
import { Variables } from "./variables.ts";

/** The cell types of a model and the columns of its cells, as other systems see them. */
export class Cells {
  readonly domain: Domain;
  readonly entities: Entities;
  readonly types: readonly CellType[];
  readonly states: readonly CellState[];
  readonly groups: ReadonlyMap<string, ReadonlySet<CellState>>;
  /** The names that can be read at a cell; the site is the entity. */
  readonly scope: Scope;

  readonly cell: Columns<typeof Cell.shape>;
  readonly lineage: Columns<typeof Lineage.shape>;
  readonly position: Columns<typeof Position.shape>;
  readonly departure: Columns<typeof Departure.shape>;
  readonly size: Columns<typeof Size.shape>;
  readonly variables: Variables;
  /** Everything that sums over the cells counts as reading this. */
  readonly stateBinding: Binding;

  private readonly bodies: Body[] = [];
  private readonly bodyByState: Body[] = [];

  constructor(
    readonly model: Model,
    readonly settings: Readonly<Record<string, TypeSettings>>,
  ) {
    this.domain = model.needDomain(settings);
    this.entities = model.world.entities;
    this.types = listTypes(settings);
    this.states = this.types.flatMap((type) => type.states);
    this.groups = listGroups(this.types);
    this.scope = new Scope(
      "belongs to a cell: use count(), sum(), average(), smallest() or largest()",
      model.scope,
    );
    this.cell = this.entities.columns(Cell);
    this.lineage = this.entities.columns(Lineage);
    this.position = this.entities.columns(Position);
    this.departure = this.entities.columns(Departure);
    this.size = this.entities.columns(Size);
    this.variables = new Variables(model, this.types, this.scope);
    this.stateBinding = arrayBinding("the cell's state", NUMBER, () => this.cell.state);
  }

  /** The entities of all cells, in ascending order. */
  all(): Int32Array {
    return this.entities.select(Cell);
  }

  stateOf(entity: number): CellState {
    return this.states[this.cell.state[entity]];
  }

  /** Offers a kind of body, in the `declare` round. */
  addBody(body: Body): void {
    this.entities.columns(body.component);
    this.bodies.push(body);
  }

  /** In the `build` round or later. */
  bodyOf({ index, type }: CellState): Body {
    this.bodyByState[index] ??= pick(this.bodies, type.bodyName, "body", [type.settings, "body"]);
    return this.bodyByState[index];
  }

  /** The states that a name stands for: a type, a state, or `type.state`. */
  group(name: string, place: Place, at?: "key"): ReadonlySet<CellState> {
    return (
      this.groups.get(name) ?? fail(place, unknownName("cell type or state", name, this.groups.keys()), at)
    );
  }

  /** 1 for a cell in one of these states, and 0 for any other. */
  isIn(states: Iterable<CellState>): Tree {
    const tests = [...states].map((state) => apply("==", read(this.stateBinding), number(state.index)));
    if (tests.length === this.states.length) return number(1);
    return tests.length === 0 ? number(0) : tests.reduce((a, b) => apply("or", a, b));
  }

  /**
   * One tree for a setting that may differ between states and types, or nothing if none of them has it.
   * Cells without it get `otherwise`.
   */
  formulaByState(
    find: (section: Section) => Expression | undefined,
    dimension: Dimension | undefined,
    inherit: Inheritance,
    otherwise: Tree = number(0),
  ): Tree | undefined {
    const users = new Map<Expression, CellState[]>();
    for (const state of this.states) {
      const written = settingOf(state, inherit, find);
      if (written) users.set(written, [...(users.get(written) ?? []), state]);
    }
    if (users.size === 0) return undefined;
    let tree = otherwise;
    for (const [written, states] of users) {
      tree = choose(this.isIn(states), this.model.formula(written, this.scope, dimension), tree);
    }
    return tree;
  }

  setVolume(entity: number, volume: number): void {
    this.size.volume[entity] = volume;
    this.size.radius[entity] = ballRadius(volume, this.domain.volumeAxes);
  }

  /** An error for a value that went wrong in one cell during the run. */
  faultIn(entity: number, place: Place, reason: string): RunError {
    const { x, y, z } = this.position;
    const centre = [x, y, z]
      .slice(0, this.domain.dimensions)
      .map((column) => Number(column[entity].toPrecision(6)));
    const time = Number(this.model.world.clock.time.toPrecision(12));
    const cell = `cell ${this.cell.id[entity]} (${this.stateOf(entity).type.name})`;
    return new RunError(`${placeText(place)}: ${reason} in ${cell} at (${centre.join(", ")}), t = ${time}`);
  }
}

export const CELLS = defineService<Cells>("cells");

import { RunError } from "../../../src/core/errors.ts";
import { compileSiteValue, compileValue, type Prepare, type SiteValue } from "../../../src/expr/compile.ts";
import { NUMBER } from "../../../src/expr/dimension.ts";
import { requireArguments } from "../../../src/expr/functions.ts";
import { Scope } from "../../../src/expr/scope.ts";
import { type Binding, read, substitute, varies } from "../../../src/expr/tree.ts";
import { placeText } from "../../../src/model/settings.ts";
import type { Potts } from "../potts.ts";
import { type ContactEntry, ContactTable, covers } from "./table.ts";

/** An entry that differs from cell to cell. */
interface Reading {
  prepare: Prepare<SiteValue>;
  value?: SiteValue;
}

/** The values of the contact table in the present tick. */
export class ContactEnergies {
  readonly kinds: number;
  /** By pair of kinds; 0 where the energy differs from cell to cell. */
  readonly uniform: Float64Array;
  kindOf: Int32Array;

  private readonly table: ContactTable;
  private readonly uniformValues = new Map<ContactEntry, () => number>();
  private readonly readings = new Map<ContactEntry, Reading>();
  /** By pair of kinds, the reading that is made at a cell of the first. */
  private readonly readingOf: (Reading | undefined)[];
  private readonly kindOfState: number[] = [];
  private readonly otherOwner = new Float64Array(1);

  constructor(private readonly potts: Potts) {
    const table = new ContactTable(potts);
    this.table = table;
    this.kinds = table.kinds;
    this.uniform = potts.model.world.heap.float64(table.entries.length);
    this.kindOf = potts.model.world.heap.int32(0);
    for (const [k, state] of potts.states.entries()) this.kindOfState[state.index] = table.firstState + k;
    for (const entry of new Set(table.entries)) if (entry) this.compile(entry);
    this.readingOf = table.entries.map((entry, pair) => {
      const [own, other] = [Math.floor(pair / table.kinds), pair % table.kinds];
      const isReader =
        own >= table.firstState && (other < table.firstState || (entry && covers(entry, own, other)));
      return entry && isReader ? this.readings.get(entry) : undefined;
    });
  }

  get differByCell(): boolean {
    return this.readings.size > 0;
  }

  prepare(): void {
    const { cells, walls, model } = this.potts;
    if (this.kindOf.length < cells.entities.capacity)
      this.kindOf = model.world.heap.resize(this.kindOf, cells.entities.capacity);
    for (const [k, wall] of walls.named.entries()) this.kindOf[wall.entity] = 1 + k;
    const entities = this.potts.all();
    for (let k = 0; k < entities.length; k++)
      this.kindOf[entities[k]] = this.kindOfState[cells.cell.state[entities[k]]];
    for (const reading of this.readings.values()) reading.value = reading.prepare();
    for (const [pair, entry] of this.table.entries.entries())
      this.uniform[pair] = this.finite((entry && this.uniformValues.get(entry)?.()) ?? 0, pair);
  }

  between(a: number, b: number): number {
    if (a === b) return 0;
    const pair = this.kindOf[a] * this.kinds + this.kindOf[b];
    const atA = this.readAt(a, b);
    const atB = this.readAt(b, a);
    return this.finite(((atA ?? atB ?? 0) + (atB ?? atA ?? 0)) / 2 + this.uniform[pair], pair);
  }

  private readAt(own: number, other: number): number | undefined {
    this.otherOwner[0] = other;
    return this.readingOf[this.kindOf[own] * this.kinds + this.kindOf[other]]?.value?.(own, this.otherOwner);
  }

  private finite(energy: number, pair: number): number {
    if (Number.isFinite(energy)) return energy;
    const place = placeText(this.table.entries[pair]?.written ?? this.potts.settings.contact);
    throw new RunError(
      `${place}: the contact energy is ${energy} at t = ${this.potts.model.world.clock.time}`,
    );
  }

  private compile(entry: ContactEntry): void {
    const { model, cells, coefficients } = this.potts;
    const ofOther = new Set<Binding>();
    const scope = new Scope("belongs to a contact energy", cells.scope);
    scope.defineForm("other", (call, checker) => {
      requireArguments(call, 1);
      const { tree, dimension } = checker.within(cells.scope).check(call.args[0]);
      const coefficient = coefficients.add(tree);
      const binding: Binding = {
        name: "other()",
        dimension,
        varies: true,
        reads: [tree],
        emit: (emitter) => `${emitter.hoist(`${emitter.host(coefficient)}.values`)}[args[0]]`,
      };
      ofOther.add(binding);
      return { tree: read(binding), dimension };
    });
    const hasCell = Math.max(entry.rows[0], entry.columns[0]) >= this.table.firstState;
    const tree = model.formula(entry.written, hasCell ? scope : model.scope, NUMBER);
    if (!varies(tree)) this.uniformValues.set(entry, compileValue(tree));
    else {
      const held = substitute(tree, (binding) =>
        binding.varies && !ofOther.has(binding) ? coefficients.held(read(binding)) : undefined,
      );
      this.readings.set(entry, { prepare: compileSiteValue(held) });
    }
  }
}

import { type Binding, bindingsOf, type Tree } from "../../src/expr/tree.ts";
import { type Assignment, followAssignments } from "../../src/model/adjoint/assignment.ts";
import type { Reverse } from "../../src/model/adjoint/contract.ts";
import type { Model } from "../../src/model/model.ts";
import { fail, type Place } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";

interface StartingValue {
  readonly place: Place;
  readonly tree: Tree;
  /** For the reverse pass. A value that reads nothing needs none. */
  readonly assignment?: Assignment;
  assign(): void;
}

interface Start {
  readonly values: Map<Binding, StartingValue>;
  readonly sequels: (() => void)[];
  /** What is there only once the cells are placed, or a filtrate is solved for. */
  readonly late: Set<Binding>;
  /** What puts each assignment on the tape, while a gradient is being taken. */
  readonly notes: Map<StartingValue, () => void>;
}

const START = defineService<Start>("starting values");

/** Starting values may read each other, so each is assigned after those that it reads. */
export function addStartingValue(model: Model, binding: Binding, value: StartingValue): void {
  startOf(model).values.set(binding, value);
}

/** `action` runs whenever starting values have been assigned. */
export function afterStartingValues(model: Model, action: () => void): void {
  startOf(model).sequels.push(action);
}

/** Puts off the values that read any of `sources`, directly or through others, until the start actions so far have run. */
export function deferStartingValues(model: Model, ...sources: Binding[]): void {
  const start = startOf(model);
  for (const source of sources) start.late.add(source);
  model.onStart(() => assign(start, true));
}

function startOf(model: Model): Start {
  const known = model.find(START);
  if (known) return known;
  const start = model.provide<Start>(START, {
    values: new Map(),
    sequels: [],
    late: new Set(),
    notes: new Map(),
  });
  model.onStart(
    () => assign(start, false),
    () => reverseOf(start),
  );
  return start;
}

function reverseOf({ values, notes }: Start): Reverse {
  const assignments = [...values.values()].flatMap(({ assignment }) => assignment ?? []);
  return {
    changes: assignments,
    reads: assignments.map(({ tree }) => tree),
    begin(adjoint): void {
      for (const [{ name }, value] of values) {
        if (value.assignment)
          notes.set(value, followAssignments(adjoint, `the starting value of ${name}`, [value.assignment]));
      }
    },
  };
}

function assign({ values, sequels, late, notes }: Start, isLate: boolean): void {
  const ordered = [...inOrder(values)];
  for (const [binding, { tree }] of ordered) {
    if ([...bindingsOf([tree])].some((read) => late.has(read))) late.add(binding);
  }
  const due = ordered.filter(([binding]) => late.has(binding) === isLate);
  for (const [, value] of due) {
    notes.get(value)?.();
    value.assign();
  }
  if (due.length > 0) for (const sequel of sequels) sequel();
}

function inOrder(values: ReadonlyMap<Binding, StartingValue>): Map<Binding, StartingValue> {
  const ordered = new Map<Binding, StartingValue>();
  const visit = (binding: Binding, waiting: readonly Binding[]): void => {
    const value = values.get(binding);
    if (!value || ordered.has(binding)) return;
    const chain = [...waiting, binding];
    if (waiting.includes(binding)) {
      const names = chain.slice(waiting.indexOf(binding)).map(({ name }) => name);
      fail(value.place, `the starting values are circular: ${names.join(" -> ")}`);
    }
    for (const read of bindingsOf([value.tree])) visit(read, chain);
    ordered.set(binding, value);
  };
  for (const binding of values.keys()) visit(binding, []);
  return ordered;
}

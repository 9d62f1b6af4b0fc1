import { type Binding, bindingsOf, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { fail, type Place } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";

interface StartingValue {
  readonly place: Place;
  readonly tree: Tree;
  assign(): void;
}

const STARTING_VALUES = defineService<Map<Binding, StartingValue>>("starting values");

/** Starting values may read each other, so each is assigned after those that it reads. */
export function addStartingValue(model: Model, binding: Binding, value: StartingValue): void {
  const known = model.find(STARTING_VALUES);
  const values = known ?? model.provide(STARTING_VALUES, new Map());
  values.set(binding, value);
  if (!known) model.onStart(() => assignInOrder(values));
}

function assignInOrder(values: ReadonlyMap<Binding, StartingValue>): void {
  const done = new Set<Binding>();
  const visit = (binding: Binding, waiting: readonly Binding[]): void => {
    const value = values.get(binding);
    if (!value || done.has(binding)) return;
    const chain = [...waiting, binding];
    if (waiting.includes(binding)) {
      const names = chain.slice(waiting.indexOf(binding)).map(({ name }) => name);
      fail(value.place, `the starting values are circular: ${names.join(" -> ")}`);
    }
    for (const read of bindingsOf([value.tree])) visit(read, chain);
    value.assign();
    done.add(binding);
  };
  for (const binding of values.keys()) visit(binding, []);
}

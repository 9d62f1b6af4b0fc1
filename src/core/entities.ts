import * as ecs from "bitecs";
import { ARRAY_KINDS, type Columns, type Component, type ComponentShape } from "./component.ts";
import type { Heap, HeapArray } from "./heap.ts";
import type { Snapshot, StateRegistry } from "./state.ts";

const FIRST_CAPACITY = 64;

/**
 * The bitecs world and its columns. Entity numbers are reused at once, so they are for indexing only: anything
 * that outlives a step refers to a cell by its lasting id.
 */
export class Entities {
  /** Rises whenever an entity gains or loses a component. Caches compare it; it is no part of the state. */
  version = 0;
  /** The length of every column. */
  capacity = FIRST_CAPACITY;

  private ecs = ecs.createWorld();
  private highest = 0;
  /** Removed entities; bitecs hands the last one out first. */
  private vacant: number[] = [];
  private readonly stores = new Map<Component, Record<string, HeapArray>>();
  private readonly selections = new Map<Component, Int32Array>();
  private readonly copies = new Map<Component, { of: Int32Array; room: Int32Array; copy: Int32Array }>();

  constructor(
    private readonly heap: Heap,
    private readonly state: StateRegistry,
  ) {
    state.register("entities", {
      save: () => Int32Array.from([this.highest, ...this.vacant]),
      load: (saved, snapshot) => this.recreate(saved as Int32Array, snapshot),
    });
  }

  /** One more than the highest entity so far: the part of a column that is in use. */
  get extent(): number {
    return this.highest + 1;
  }

  /** A component's columns. The first call, which must come before the run starts, adds it to the world. */
  columns<Shape extends ComponentShape>(component: Component<Shape>): Columns<Shape> {
    return (this.stores.get(component) ?? this.addStore(component)) as Columns<Shape>;
  }

  /** A new entity, with zeros in every column. */
  spawn(...components: Component[]): number {
    const entity = ecs.addEntity(this.ecs);
    this.vacant.pop();
    this.highest = Math.max(this.highest, entity);
    this.reserve(0);
    for (const component of components) this.add(entity, component);
    return entity;
  }

  /** A new entity with the components and values of another. */
  duplicate(original: number): number {
    const entity = this.spawn(...ecs.getEntityComponents(this.ecs, original));
    for (const store of this.stores.values()) {
      for (const key in store) store[key][entity] = store[key][original];
    }
    return entity;
  }

  remove(entity: number): void {
    if (!ecs.entityExists(this.ecs, entity)) throw new Error(`entity ${entity} does not exist`);
    for (const component of ecs.getEntityComponents(this.ecs, entity)) this.touch(component);
    ecs.removeEntity(this.ecs, entity);
    this.vacant.push(entity);
    for (const store of this.stores.values()) {
      for (const key in store) store[key][entity] = 0;
    }
  }

  add(entity: number, component: Component): void {
    this.columns(component);
    ecs.addComponent(this.ecs, entity, component);
    this.touch(component);
  }

  drop(entity: number, component: Component): void {
    ecs.removeComponent(this.ecs, entity, component);
    for (const column of Object.values(this.columns(component))) column[entity] = 0;
    this.touch(component);
  }

  has(entity: number, component: Component): boolean {
    return ecs.hasComponent(this.ecs, entity, component);
  }

  /**
   * The entities that have a component, in ascending order whatever the history. The same array comes back until
   * that set changes, and it is never written to, so it may be walked while entities come and go.
   */
  select(component: Component): Int32Array {
    let selection = this.selections.get(component);
    if (!selection) {
      selection = ascending(new Int32Array(ecs.query(this.ecs, [component])), this.extent);
      this.selections.set(component, selection);
    }
    return selection;
  }

  /** A copy of `select` for kernels. It is overwritten when it is asked for again after the set has changed. */
  selectInHeap(component: Component): Int32Array {
    const selection = this.select(component);
    const kept = this.copies.get(component);
    if (kept?.of === selection) return kept.copy;
    const room = this.heap.atLeast(kept?.room ?? this.heap.int32(0), selection.length);
    room.set(selection);
    const copy = room.subarray(0, selection.length);
    this.copies.set(component, { of: selection, room, copy });
    return copy;
  }

  /** Makes room for `count` more entities, so that spawning them replaces no column. */
  reserve(count: number): void {
    const needed = this.extent + count;
    if (needed <= this.capacity) return;
    this.capacity = Math.max(needed, Math.ceil(1.5 * this.capacity));
    for (const store of this.stores.values()) {
      for (const key in store) store[key] = this.heap.resize(store[key], this.capacity);
    }
  }

  private touch(component: Component): void {
    this.selections.delete(component);
    this.version++;
  }

  private addStore(component: Component): Record<string, HeapArray> {
    const store: Record<string, HeapArray> = {};
    // Membership is loaded by `recreate`.
    this.state.register(`components/${component.name}`, {
      save: () => this.select(component),
      load: () => {},
    });
    for (const [key, type] of Object.entries(component.shape)) {
      store[key] = this.heap.allocate(ARRAY_KINDS[type], this.capacity);
      this.state.register(`components/${component.name}/${key}`, {
        save: () => store[key].subarray(0, this.extent),
        load: (saved) => store[key].fill(0).set(saved),
      });
    }
    this.stores.set(component, store);
    return store;
  }

  /** Replays the entities into a new bitecs world, which then hands out the same numbers as the saved one. */
  private recreate(saved: Int32Array, snapshot: Snapshot): void {
    this.ecs = ecs.createWorld();
    this.highest = saved[0];
    this.vacant = Array.from(saved.subarray(1));
    this.reserve(0);
    for (let count = 0; count < this.highest; count++) ecs.addEntity(this.ecs);
    for (const entity of this.vacant) ecs.removeEntity(this.ecs, entity);
    for (const component of this.stores.keys()) {
      for (const entity of snapshot.get(`components/${component.name}`) ?? []) {
        ecs.addComponent(this.ecs, entity, component);
      }
      this.touch(component);
    }
  }
}

/** Sorts distinct numbers below `extent` in place. Where they are many, ticking them off is quicker than comparing. */
function ascending(numbers: Int32Array, extent: number): Int32Array {
  if (numbers.length < Math.max(256, extent / 16)) return numbers.sort();
  const isThere = new Uint8Array(extent);
  for (let k = 0; k < numbers.length; k++) isThere[numbers[k]] = 1;
  for (let number = 0, k = 0; number < extent; number++) if (isThere[number]) numbers[k++] = number;
  return numbers;
}

import fc from "fast-check";
import { expect, test } from "vitest";
import { defineComponent } from "../../src/core/component.ts";
import { World } from "../../src/core/world.ts";

const Mark = defineComponent("mark", { value: "float64", flag: "uint8" });
const Tag = defineComponent("tag", {});

function makeWorld() {
  const world = new World(1, 1);
  const mark = world.entities.columns(Mark);
  world.entities.columns(Tag);
  world.state.close();
  return { world, mark, entities: world.entities };
}

/** Positive numbers spawn, and others remove. */
function play({ entities, mark }: ReturnType<typeof makeWorld>, moves: number[]) {
  for (const move of moves) {
    const all = entities.select(Mark);
    if (move <= 0 && all.length > 0) entities.remove(all[-move % all.length]);
    else {
      const entity = move % 2 === 0 ? entities.spawn(Mark) : entities.spawn(Mark, Tag);
      mark.value[entity] = move;
    }
  }
}

test("columns keep their values as they grow, and a reused entity starts from zero", () => {
  const { entities, mark } = makeWorld();
  for (let k = 0; k < 1000; k++) {
    const entity = entities.spawn(Mark);
    mark.value[entity] = entity;
  }
  expect(entities.select(Mark).every((entity) => mark.value[entity] === entity)).toBe(true);
  entities.remove(17);
  expect(entities.spawn(Tag)).toBe(17);
  expect([mark.value[17], entities.has(17, Mark)]).toEqual([0, false]);
});

test("a duplicate has the components and values of the original", () => {
  const { entities, mark } = makeWorld();
  const original = entities.spawn(Mark, Tag);
  mark.value[original] = 2.5;
  const copy = entities.duplicate(original);
  expect([mark.value[copy], [...entities.select(Tag)]]).toEqual([2.5, [original, copy]]);
  entities.drop(copy, Mark);
  expect([mark.value[copy], [...entities.select(Mark)]]).toEqual([0, [original]]);
});

test("a restored world goes on exactly like the original, whatever it held before", () => {
  const moves = fc.array(fc.integer({ min: -40, max: 60 }), { maxLength: 200, size: "max" });
  fc.assert(
    fc.property(moves, moves, moves, (before, junk, after) => {
      const [original, copy] = [makeWorld(), makeWorld()];
      play(original, before);
      play(copy, junk);
      copy.world.state.restore(original.world.state.snapshot());
      play(original, after);
      play(copy, after);
      expect(copy.world.state.hash()).toBe(original.world.state.hash());
      expect([...copy.entities.select(Tag)]).toEqual([...original.entities.select(Tag)]);
    }),
    { numRuns: 40 },
  );
});

test("the hash sees values and membership", () => {
  const { world, entities, mark } = makeWorld();
  const entity = entities.spawn(Mark);
  const hashes = [world.state.hash()];
  mark.flag[entity] = 1;
  hashes.push(world.state.hash());
  entities.add(entity, Tag);
  expect(new Set([...hashes, world.state.hash()]).size).toBe(3);
});

test("state cannot be added once the run has started, and a foreign snapshot is refused", () => {
  const { world, entities } = makeWorld();
  expect(() => entities.columns(defineComponent("late", {}))).toThrow(/before the run starts/);
  expect(() => world.state.restore(new World(1, 1).state.snapshot())).toThrow(/does not fit this model/);
});

test("a large selection is in ascending order after comings and goings, and so is its copy in the heap", () => {
  const { entities } = new World(1, 1);
  const all = Array.from({ length: 900 }, () => entities.spawn(Tag));
  entities.selectInHeap(Tag);
  for (const entity of all) if (entity % 3 === 0) entities.remove(entity);
  const added = Array.from({ length: 50 }, () => entities.spawn(Tag));
  const expected = [...all.filter((entity) => entity % 3 !== 0), ...added].sort((a, b) => a - b);
  expect([...entities.select(Tag)]).toEqual(expected);
  expect([...entities.selectInHeap(Tag)]).toEqual(expected);
});

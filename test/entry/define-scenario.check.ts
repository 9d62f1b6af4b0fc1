// Compiled by "npm run typecheck": each line under a directive must be a type error, and the others must not.
import { defineExtension, defineScenario, defineSystem, expression } from "../../entry/index.ts";

const own = defineSystem({
  name: "own",
  keys: { radiation: expression.optional() },
  extensions: [defineExtension("cell", { armour: expression.optional() })],
});
const base = { format: 1, time: { end: 1 } } as const;

defineScenario({
  ...base,
  parameters: { a: { value: 1, range: [0, 1] } },
  domain: { size: [1], shape: { any: [{ ball: { radius: 1 } }] } },
  cells: { a: { radius: 1, uptake: { oxygen: 1 }, states: { s: { secretion: { oxygen: 1 } } } } },
  variants: { v: { cells: { a: { radius: null } } } },
});
defineScenario({ ...base, radiation: 1, cells: { a: { armour: 2 } } }, [own]);

// @ts-expect-error The system that has this key is not given.
defineScenario({ ...base, radiation: 1 });
// @ts-expect-error A misspelt key of an extension.
defineScenario({ ...base, cells: { a: { uptak: {} } } });
// @ts-expect-error A key for types, in a state.
defineScenario({ ...base, cells: { a: { states: { s: { footprint: "centre" } } } } });
// @ts-expect-error A misspelt key in a variant.
defineScenario({ ...base, variants: { v: { cells: { a: { radiu: 1 } } } } });
// @ts-expect-error There is no format.
defineScenario({ time: { end: 1 } });
defineScenario({ ...base, stages: { first: { prepare: true, time: { end: 1 } }, second: { cells: null } } });
// @ts-expect-error A misspelt key in a stage.
defineScenario({ ...base, stages: { first: { cells: { a: { radiu: 1 } } } } });

import fc from "fast-check";

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((k) => min + ((max - min) * k) / 1000);
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const AXES = ["x", "y", "z"];
const SIDE = 60;

function domain(dimensions: number) {
  return fc.record({
    size: fc.constant(Array(dimensions).fill(SIDE)),
    grid: fc.array(fc.integer({ min: 3, max: dimensions === 3 ? 5 : 9 }), {
      minLength: dimensions,
      maxLength: dimensions,
    }),
    periodic: fc.subarray(AXES.slice(0, dimensions)),
    shape: maybe(fc.constant({ ball: { radius: 28 } })),
  });
}

/** Every such field is a concentration: its equation keeps it from going negative. */
function field(periodic: readonly string[], shaped: boolean) {
  const wall = shaped ? "all" : "xmin";
  const hasWall = !periodic.includes("x");
  return fc.record({
    initial: fc.constantFrom(0, 1, "if(x < 20, 5, 0)", "1 + noise(x / 20, y / 20)"),
    diffusion: fc.constantFrom(0, 3, 200, 1e4),
    reaction: maybe(fc.constant("-0.3 * u")),
    boundary: hasWall
      ? maybe(fc.constantFrom({ [wall]: { value: 2 } }, { [wall]: { flux: 0.5 } }))
      : fc.constant(undefined),
    method: fc.constantFrom("adaptive", "implicit", "explicit"),
  });
}

const cellType = fc.record({
  body: fc.constantFrom("sphere", "point"),
  radius: fc.constantFrom(2, 4, "uniform(1, 5)"),
  footprint: fc.constantFrom("overlap", "centre"),
  variables: fc.constant({ load: { division: "split" }, signal: { rate: "u - signal" } }),
  uptake: maybe(fc.record({ u: fc.oneof(between(0, 50), fc.constant({ rate: 5, into: "load" })) })),
  secretion: maybe(fc.record({ u: fc.oneof(between(0, 3), fc.constant({ rate: 4, target: 3 })) })),
  release: maybe(fc.constant({ u: { rate: "2 * load", from: "load" } })),
  growth: maybe(fc.constant("0.2 * volume")),
  motion: maybe(
    fc.oneof(
      fc.record({ diffusivity: between(0, 100) }),
      fc.record({ speed: between(0, 30), persistence: between(0.1, 2) }),
      fc.constant({ chemotaxis: { u: 5 } }),
    ),
  ),
  states: fc.tuple(between(0, 1.5), between(0.3, 2), between(0, 0.3)).map(([entry, cycle, death]) => ({
    resting: {
      transitions: [
        { rate: entry, to: "cycling" },
        { chance: death, to: "dying" },
      ],
    },
    cycling: {
      transitions: [
        { after: cycle, divide: true, to: "resting" },
        { when: "signal > 3", to: "dying" },
      ],
    },
    dying: { dead: true, transitions: [{ after: 0.7, remove: true }] },
  })),
});

/** Small hybrid models in one to three dimensions, with cells that move, exchange, divide and die. */
export const hybridScenario = fc
  .constantFrom(1, 2, 2, 3)
  .chain(domain)
  .chain((space) =>
    fc.record({
      units: fc.constant({ length: "um", time: "min" }),
      domain: fc.constant(space),
      time: fc.record({ step: fc.constantFrom(0.1, 0.25, 1), end: fc.constant(3) }),
      fields: fc.record({ u: field(space.periodic, space.shape !== undefined) }),
      globals: maybe(fc.constant({ exposure: { initial: 0, rate: "mean(u)" } })),
      cells: fc.record({ a: cellType, b: cellType }),
      life_cycle: maybe(fc.record({ step: fc.constantFrom(0.05, 0.5) })),
      place: fc.integer({ min: 0, max: 25 }).map((count) => [{ type: { a: 1, b: 1 }, count, spacing: 0 }]),
      observables: fc.constant({ least: "min(u)", total: "integral(u)", cells: "count()", spread: "sum(x)" }),
    }),
  )
  .map((scenario) => JSON.parse(JSON.stringify(scenario)));

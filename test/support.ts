import { decodeCheckpoint, encodeCheckpoint } from "../src/model/checkpoint.ts";
import { parseScenario } from "../src/model/loading/document.ts";
import { type Overrides, Scenario } from "../src/model/loading/scenario.ts";
import { Simulation } from "../src/model/simulation.ts";
import { builtInSystems } from "../systems/index.ts";

/** A simulation of YAML text or an object, with `format: 1` and seed 1 unless they are given. */
export function simulate(source: string | object, options: Overrides & { seed?: number } = {}) {
  const document =
    typeof source === "string"
      ? parseScenario(/^format:/m.test(source) ? source : `${source}\nformat: 1\n`, "test.yaml")
      : { format: 1, ...source };
  return new Simulation(new Scenario(document, builtInSystems, options), { seed: options.seed ?? 1 });
}

/** The last row of the series. */
export function finalRow(source: string | object, options: Overrides & { seed?: number } = {}) {
  const { series } = simulate(source, options).run();
  return Object.fromEntries(
    Object.entries(series).map(([name, values]) => [name, values[values.length - 1]]),
  );
}

/** Goes on from where a simulation stands, by way of the bytes of its checkpoint. */
export function resume(simulation: Simulation, options: Overrides = {}) {
  const checkpoint = decodeCheckpoint(encodeCheckpoint(simulation.checkpoint()));
  return new Simulation(new Scenario(checkpoint.scenario, builtInSystems, options), { checkpoint });
}

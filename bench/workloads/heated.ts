import { readFileSync } from "node:fs";
import { parse } from "yaml";
import type { Workload } from "../workload.ts";

/** The library's melting, with a course of 30 levels for each of its 36 heaters, and the gradient by all of them. */
export function heated(): Workload {
  const path = "scenarios/control/free-boundary-control.yaml";
  const { variants: _, studies: __, checks: ___, ...melting } = parse(readFileSync(path, "utf8"));
  const by = Object.keys(melting.definitions).filter((name) => name.startsWith("c_"));
  const times = Array.from({ length: 30 }, (_, piece) => piece / 100);

  melting.schedules = {};
  for (const [heater, name] of by.entries()) {
    delete melting.definitions[name];
    melting.schedules[name] = { times, levels: times.map((_, piece) => 8 + ((heater + piece) % 5)) };
  }
  return { scenario: melting, gradient: { final: "J", by } };
}

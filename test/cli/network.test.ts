import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "./support.ts";

const NARROWING = `format: 1
units: { length: cm, time: day, pressure: kPa }
stages:
  growth:
    time: { step: 1, end: 4 }
    globals: { plaque: { unit: cm, initial: 0, rate: 0.25 mm/day } }
  beat:
    units: { time: s }
    time: { step: 0.01, end: 0.1 }
    look: { field: network.flow, scales: { network.flow: { map: magma } } }
    network:
      density: 1 g/mL
      viscosity: 4 mPa s
      modulus: 500
      thickness: 0.05
      cell_length: 0.5
      inlet: { flow: 5 mL/s }
      outlet: non-reflecting
      vessels:
        artery: { length: 10, radius: "0.4 cm - after(growth, plaque)" }
    observables:
      bore: { value: "at_vessel(network.rest_radius, artery)", unit: mm }
`;

test("a stage may be a network, which is shaped by the stage before and drawn as its look says", () => {
  const { intima, read, path } = workspace({ "model.yaml": NARROWING });
  const { status, stderr, json } = intima("run model.yaml --out out --frames 2 --png --json");

  expect(stderr).not.toContain("warning");
  expect(status).toBe(0);
  expect(json.series.bore.at(-1)).toBeCloseTo(3, 10);
  expect(read("out/report.html")).toMatch(/aria-label="network.flow at/);
  expect(readdirSync(path("out/pictures")).length).toBeGreaterThan(1);
  expect(intima("draw out --png --field network.wall_shear").status).toBe(0);
});

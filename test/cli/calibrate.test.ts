import { expect, test } from "vitest";
import { workspace } from "./support.ts";

const DECAY = `format: 1
parameters: { k: { value: 1, range: [0.01, 2] }, start: 1 }
time: { step: 2, end: 4 }
globals: { u: { initial: start, rate: -k * u } }
observables: { level: u }
`;
const DATA = "t,level,note\n0.1,2.93,a\n0.7,2.41,b\n1.3,2.05,c\n2.9,1.24,d\n4.5,0.79,e\n5.2,0.62,f\n";
const COMMAND =
  "calibrate decay.yaml --data data.csv --fit k,start --particles 100 --draws 20 --seed 3 --json";

test("calibrate gives a posterior, tables and a report, the same on one worker and two", () => {
  const { intima, read } = workspace({ "decay.yaml": DECAY, "data.csv": DATA });
  const { status, json, stderr } = intima(`${COMMAND} --threads 1 --out one`);
  expect(status).toBe(0);
  expect(Object.keys(json.posterior)).toEqual(["k", "start"]);
  expect(Math.abs(json.posterior.k.mean - 0.3)).toBeLessThan(3 * json.posterior.k.sd);
  expect(json.posterior.k.sd).toBeLessThan(0.03);
  expect(stderr).toContain('nothing in the model matches the column "note"');
  expect(read("one/fit.csv").split("\n")).toHaveLength(8);
  expect(read("one/report.html")).toContain("What the data cannot tell apart");

  expect(intima(`${COMMAND} --threads 2 --out two --no-report`).status).toBe(0);
  expect(read("two/posterior.csv")).toBe(read("one/posterior.csv"));
});

test("data that match nothing are bad input", () => {
  const { intima } = workspace({ "decay.yaml": DECAY, "data.csv": DATA.replace("level", "levl") });
  const { status, json } = intima(COMMAND);
  expect(status).toBe(2);
  expect(json.error).toContain('"levl" (did you mean "level"?)');
});

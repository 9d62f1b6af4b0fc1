import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "./support.ts";

const MODEL = `format: 1
files: { rate: data/rate.csv }
tables: { f: { file: rate } }
time: { step: 1, end: 4 }
globals: { total: { initial: 0, rate: f(t) } }
variants:
  other: { tables: { g: { file: other.csv } } }
`;

function project() {
  const space = workspace({ "mine.csv": Buffer.from("Größe\nt;f\n0;0,5\n9;0,5\n", "latin1") });
  mkdirSync(space.path("model/data"), { recursive: true });
  writeFileSync(space.path("model/m.yaml"), MODEL);
  writeFileSync(space.path("model/data/rate.csv"), "t,f\n0,0\n4,4\n");
  return space;
}

test("a run resumes after its file has gone", () => {
  const { intima, path } = project();
  const whole = intima("run model/m.yaml --seed 1 --no-report --json").json;
  expect(whole.series.total.at(-1)).toBeCloseTo(8, 6);

  intima("run model/m.yaml --seed 1 --until 2 --out part --no-report");
  rmSync(path("model"), { recursive: true });
  expect(intima("resume part --until 4 --no-report --json").json.stateHash).toBe(whole.stateHash);
});

test("--file reaches worker threads", () => {
  const { intima } = project();
  const { mean } = intima(
    "ensemble model/m.yaml --replicates 2 --threads 2 --file rate=mine.csv --no-report --json",
  ).json;
  expect(mean.total.at(-1)).toBeCloseTo(2, 6);
});

test.each([
  ["--file rat=mine.csv", 'unknown file "rat"; did you mean "rate"?'],
  ["--file other.csv=mine.csv", "only another variant reads this file"],
  ["--file rate=model", "not a plain file"],
  ["--variant other", "m.yaml:7:33: variants.other.tables.g.file: cannot read model/other.csv"],
])("%s is refused", (flags, message) => {
  const { status, stderr } = project().intima(`run model/m.yaml ${flags}`);
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

import { expect, test } from "vitest";
import { COLONY, workspace } from "./support.ts";

const CHECKED = `${COLONY}checks:
  - name: Growth
    replicates: 12
    until: 10
    record: 5
    expect:
      - { value: cells, expected: 54, tolerance: 20 %, origin: exact, source: 20 exp(0.1 t) }
`;

test("an ensemble is the same on one worker and on two, and each of its runs can be repeated alone", () => {
  const { intima, contents } = workspace({ "colony.yaml": COLONY });
  const [one, two] = [1, 2].map(
    (threads) =>
      intima(
        `ensemble colony.yaml --replicates 5 --seed 7 --until 6 --threads ${threads} --out on${threads} --json`,
      ).json,
  );
  expect({ ...two, folder: "on1" }).toEqual(one);
  expect(contents("on2")).toEqual(contents("on1"));
  expect(Object.keys(one.sd)).toEqual(["t", "cells"]);
  expect(one.sd.cells.at(-1)).toBeGreaterThan(0);
  const [seed, , , , hash] = contents("on1")["runs.csv"].split("\n")[3].split(",");
  expect(intima(`run colony.yaml --seed ${seed} --until 6 --json`).json.stateHash).toBe(hash);
});

test("verify passes, fails with a wrong constant, and does not pass what has no checks", () => {
  const { intima, read } = workspace({ "checked.yaml": CHECKED, "colony.yaml": COLONY });
  const good = intima("verify checked.yaml --threads 2 --out good --json");
  expect(good.status).toBe(0);
  expect(good.json.checks[0]).toMatchObject({
    expected: 54,
    tolerance: 10.8,
    source: "20 exp(0.1 t)",
    pass: true,
  });
  expect(read("good/checks.csv")).toContain("Growth: cells,true,");
  const bad = intima("verify checked.yaml --threads 1 --set rate=0");
  expect(bad.status).toBe(1);
  expect(bad.stdout).toMatch(/FAIL +cells +20 +54 +10.8 +exact: 20 exp/);
  expect(intima("verify colony.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no checks"),
  });
});

test("verify shows a known miss apart, and does not fail for it", () => {
  const missing = CHECKED.replace("expected: 54", "known_miss: A misprint, expected: 540");
  const { intima, read } = workspace({ "missing.yaml": missing });
  const { status, stdout } = intima("verify missing.yaml --threads 1 --out out");
  expect(status).toBe(0);
  expect(stdout).toMatch(/MISS +cells.*Known misses.*A misprint.*1 of 2 checks pass, and 1 is a known miss/s);
  expect(read("out/checks.csv")).toMatch(/Growth: cells,false,.*A misprint/);
  expect(read("out/report.html")).toMatch(/Known misses.*A misprint/s);
});

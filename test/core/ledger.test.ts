import { expect, test } from "vitest";
import { World } from "../../src/core/world.ts";

test("a budget closes over a million small postings, and shows a leak", () => {
  const { ledger } = new World(1, 1);
  let stock = 5;
  const inflow = ledger.account("salt", () => stock).entry("inflow");
  ledger.open();
  for (let k = 0; k < 1e6; k++) inflow.post(0.1);
  stock += 1e5;
  expect(ledger.audit()).toEqual([
    { name: "salt", opening: 5, entries: { inflow: 1e5 }, closing: 100005, imbalance: 0 },
  ]);
  stock -= 2;
  expect(ledger.audit()[0].imbalance).toBeCloseTo(-1e-5, 8);
});

import { expect, test } from "vitest";
import { COLONY, workspace } from "./support.ts";

test("--profile counts the steps of each process, accounts for the whole time and leaves the run as it is", () => {
  const { intima } = workspace({ "colony.yaml": COLONY });
  const line = "run colony.yaml --seed 3 --until 5 --record 1 --no-report --json";
  const [plain, { profile, stateHash }] = [intima(line).json, intima(`${line} --profile`).json];
  expect([plain.profile, plain.stateHash]).toEqual([undefined, stateHash]);
  expect(profile.parts).toContainEqual({ name: "life cycle", calls: 10, seconds: expect.any(Number) });
  expect(profile.parts.reduce((sum, { seconds }) => sum + seconds, 0)).toBeCloseTo(profile.seconds, 6);
});

import { expect } from "vitest";
import { run } from "../../entry/index.ts";
import { playToEnd, stateHashOf } from "../../scripts/chromium.ts";
import { workspace } from "../cli/support.ts";
import { test, view, visit } from "./support.ts";

const MODEL = `format: 1
domain: { size: [200, 200], grid: [200, 200] }
time: { step: 4, end: 80, record: 40 }
fields:
  u: { initial: x / 200, diffusion: 1, reaction: (exp(-u) - u) / 10, method: explicit }
  w: { initial: y / 200, diffusion: 1, reaction: -w / 10, method: split }
`;

test("the page of intima view is isolated, and its helpers leave the state as one thread has it", async () => {
  const { cwd } = workspace({ "model.yaml": MODEL });
  const page = await visit(await view(cwd, "model.yaml", "--seed", "1"));
  const workers = [];
  page.on("worker", (worker) => workers.push(worker.url()));
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);

  await playToEnd(page);
  expect(await stateHashOf(page)).toBe(run(MODEL, { seed: 1 }).stateHash);
  const cores = await page.evaluate(() => navigator.hardwareConcurrency);
  expect(workers.some((url) => url.includes("web-helper"))).toBe(cores > 1);
});

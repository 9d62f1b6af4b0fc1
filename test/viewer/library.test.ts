import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { run } from "../../entry/index.ts";
import { playToEnd, press, stateHashOf } from "../../scripts/chromium.ts";
import { findScenario, listLibrary } from "../../src/io/files/library.ts";
import {
  coloursOn,
  eventually,
  linkTo,
  PATIENCE,
  painted,
  plainHost,
  test,
  timeOf,
  visit,
} from "./support.ts";

const library = listLibrary("scenarios");

// One small page and one tick each keep this cheap.
test("every library scenario opens from the gallery, advances and draws", {
  timeout: 60_000 * library.length,
}, async () => {
  const page = await visit(await plainHost(), { viewport: { width: 400, height: 600 } });
  // A model that starts from a repeating beat has to follow several before its first picture.
  const patience = 3 * PATIENCE;
  page.setDefaultTimeout(patience);
  for (const { name } of library) {
    await page.getByRole("heading", { name, exact: true }).click();
    await page.locator(".transport, .fault").waitFor();
    expect(await page.getByRole("alert").allInnerTexts(), name).toEqual([]);
    await press(page, "Step");
    // The clock on show is the stage's own: the run's stands still while a stage only prepares.
    const clock = async () => Number.parseFloat(await page.getByRole("timer").innerText());
    await expect.poll(clock, { timeout: patience, message: name }).toBeGreaterThan(0);
    const hasStage = (await page.locator(".stage").count()) > 0;
    if (hasStage) await painted(page, await timeOf(page));
    const colours = () => coloursOn(page, hasStage ? ".stage canvas" : ".chart canvas");
    await eventually(async () => Object.keys(await colours()).length).toBeGreaterThan(1);
    expect(await page.getByRole("alert").allInnerTexts(), name).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(400);
    await page.goBack();
  }
});

test.each([
  ["tumour-hybrid", 12],
  ["thrombus", 0.6],
])("%s has the same state in Chromium as in Node at t = %d", async (name, until) => {
  const text = readFileSync(findScenario(name, "scenarios"), "utf8");
  const page = await visit((await plainHost()) + linkTo(text, { until }));
  await playToEnd(page);
  expect(await stateHashOf(page)).toBe(run(text, { seed: 1, until }).stateHash);
});

import { expect } from "vitest";
import { run } from "../../entry/index.ts";
import { download, playToEnd, press, stateHashOf } from "../../scripts/chromium.ts";
import { seriesCsv } from "../../src/io/csv.ts";
import { workspace } from "../cli/support.ts";
import { COLONY, SLOW, STIRRED } from "./scenarios.ts";
import { eventually, linkTo, plainHost, test, timeOf, view, visit } from "./support.ts";

const enter = async (page, label, text) => {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press("Enter");
};

async function rewrite(page, text) {
  await press(page, "Scenario");
  await page.getByLabel("Scenario text").press("Control+a");
  await page.keyboard.insertText(text);
}

test("a steered run is exported, and the command in its heading repeats it", async () => {
  const { cwd } = workspace({ "colony.yaml": COLONY });
  const page = await visit(await view(cwd, "colony.yaml", "--seed", "7", "--set", "start=3"));
  const repeated = async () => {
    const text = String(await download(page, "This run"));
    const [, line, hash] = /^# intima (.*)\n.* hash (\w+)/.exec(text)!;
    const { json } = workspace({ "colony-run.yaml": text }).intima(`${line} --json`);
    expect(json.stateHash).toBe(hash);
    return json;
  };
  await press(page, "Step");
  await press(page, "Step");
  await eventually(() => timeOf(page)).toBe(1);
  await page.getByRole("slider", { name: "rate" }).press("End");
  expect(await repeated()).toMatchObject({ seed: 7, parameters: { rate: 0.1, start: 3 } });
  await playToEnd(page);
  const steered = await repeated();
  expect(steered.parameters.rate).toBe(0.2);
  expect(steered.series).not.toEqual(run(COLONY, { seed: 7, set: { start: 3 } }).series);
  expect(String(await download(page, "Series"))).toBe(seriesCsv(steered.series));
  expect(String(await download(page, "Scenario"))).toBe(COLONY);
});

test("variant, seed and starting values restart the run, and a link carries them", async () => {
  const page = await visit((await plainHost()) + linkTo(COLONY));
  const immune = (count) => page.getByRole("button", { name: `immune ${count}`, exact: true }).waitFor();
  await page.getByLabel("Variant").selectOption({ label: "crowded" });
  await immune(100);
  await press(page, "Reset");
  await enter(page, "start value", "-5");
  await page.getByRole("alert").waitFor();
  await eventually(() => page.getByLabel("start value").inputValue()).toBe("100");
  await enter(page, "Seed", "9");
  await enter(page, "start value", "42");
  await immune(42);
  await press(page, "Copy link");
  await page.reload();
  await playToEnd(page);
  expect(await stateHashOf(page)).toBe(run(COLONY, { seed: 9, set: { start: 42 } }).stateHash);
  await press(page, "New seed");
  await eventually(() => timeOf(page)).toBe(0);
  expect(await page.getByLabel("Seed", { exact: true }).inputValue()).not.toBe("9");
});

test("a broken edit is marked in place and leaves the model running; a good one takes over", async () => {
  const page = await visit((await plainHost()) + linkTo(STIRRED, { until: 1e5 }));
  await page.getByLabel("Speed").selectOption({ label: "0.1×" });
  await page.locator("body").press("Space");
  await rewrite(page, STIRRED.replace("a * prey", "a * pray"));
  expect(await page.locator(".cm-lintRange-error").innerText()).toBe("pray");
  await press(page, "Run this text");
  expect(await page.getByRole("alert").innerText()).toMatch(/Line 8.*did you mean "prey"/);
  const then = await timeOf(page);
  await eventually(() => timeOf(page)).toBeGreaterThan(then);
  await rewrite(page, STIRRED.replaceAll("predators", "foxes"));
  await page.keyboard.press("Control+Enter");
  await eventually(() => page.locator(".chart b").allInnerTexts()).toEqual(["prey", "foxes"]);
  expect(await page.getByRole("alert").count()).toBe(0);
});

test("pause, reset and an edit do not wait for a tick that never ends", async () => {
  const page = await visit((await plainHost()) + linkTo(SLOW));
  await press(page, "Play");
  const [stuck] = page.workers();
  await press(page, "Pause");
  await press(page, "Reset");
  await eventually(() => page.workers().includes(stuck)).toBe(false);
  await press(page, "Play");
  await rewrite(page, STIRRED);
  expect([await timeOf(page), await page.getByRole("alert").count()]).toEqual([0, 0]);
  await press(page, "Run this text");
  await eventually(() => timeOf(page)).toBeGreaterThan(0);
});

test("bad links and failing runs are explained, and a scenario's words stay text", async () => {
  const host = await plainHost();
  const page = await visit(host + linkTo(STIRRED).slice(0, 60));
  const alert = () => page.getByRole("alert").allInnerTexts().then(String);
  await eventually(alert).toMatch(/damaged/);
  await page.goto(`${host}#scenario=tumor-hybrid`);
  await eventually(alert).toMatch(/did you mean "tumour-hybrid"/);
  const markup = "<img id=planted src=nowhere>";
  await page.goto(host + linkTo(`${STIRRED}${markup}: 1`));
  await eventually(alert).toContain(markup);
  await page.getByLabel("Scenario text").waitFor();
  const text = STIRRED.replace(/(name|about): [^}\n]*/g, `$1: ${markup}`).replace(
    "a * prey - prey * predators",
    "a * prey^2",
  );
  await page.goto(host + linkTo(text));
  await playToEnd(page);
  expect(await page.locator(".clock output").innerText()).toBe("failed");
  expect(await alert()).toMatch(/prey/);
  expect(await page.getByText(markup).count()).toBe(3);
  expect(await page.locator("#planted").count()).toBe(0);
});

import { expect } from "vitest";
import { download, playToEnd, press } from "../../scripts/chromium.ts";
import { colourTable, scaleFor, stepOf } from "../../src/io/pictures/colours.ts";
import { BLOCK, COLONY, FRONT } from "./scenarios.ts";
import { coloursIn, coloursOn, eventually, linkTo, painted, plainHost, test, visit } from "./support.ts";

const RED = "255,0,0";
const viridis = (share) => String(colourTable("viridis")[stepOf(share, scaleFor([0, 1]))]);
const pixels = (page, colour, selector?) => async () => (await coloursOn(page, selector))[colour] ?? 0;
const inspector = (page) => async () =>
  (await page.getByLabel("Inspector", { exact: true }).innerText()).replace(/\s+/g, " ");

test("cells are drawn to scale, zoomed, spotlit and inspected, by mouse and by keyboard", async () => {
  const page = await visit((await plainHost()) + linkTo(COLONY, { set: { rate: 0.5 } }));
  await painted(page, 0);
  const canvas = page.locator(".stage canvas");
  const bar = page.locator(".scale-bar span");
  const scale = (await bar.boundingBox())!.width / Number.parseFloat(await bar.innerText());
  const radius = async () => Math.sqrt((await pixels(page, RED)()) / Math.PI);
  // The rim is darker for a pixel and a half.
  await eventually(radius).toBeCloseTo(9 * scale - 1.5, 0);
  await canvas.press("+");
  await press(page, "Zoom in");
  await eventually(radius).toBeCloseTo(9 * scale * 2.25 - 1.5, 0);
  expect((await coloursIn(page, await download(page, "Picture")))[RED]).toBeGreaterThan(300);
  await press(page, "immune 20");
  await eventually(pixels(page, RED)).toBe(0);

  await canvas.press("ArrowLeft");
  await canvas.press("Enter");
  const x = 200 - 32 / (2.25 * scale);
  await eventually(inspector(page)).toMatch(`food ${(Math.floor(x / 20) + 0.5) / 20}`);
  await canvas.press("0");
  await canvas.click();
  await eventually(inspector(page)).toMatch(
    /Cell 1 at 200, 200 µm type tumour .* radius 9 µm .* daughters none/,
  );
  await playToEnd(page);
  await painted(page, 20);
  await page.locator(".readings div", { hasText: "daughters" }).getByRole("button").first().click();
  await eventually(inspector(page)).toMatch(/founder 1 ancestors 1 /);
});

test("three dimensions show as a slice that moves and turns", async () => {
  const page = await visit((await plainHost()) + linkTo(BLOCK));
  await page.getByLabel("Cells by").selectOption({ label: "hidden" });
  await page.getByLabel("Slice position").press("End");
  await eventually(pixels(page, viridis(0.95))).toBeGreaterThan(10_000);
  await page.getByLabel("Slice at").selectOption({ label: "y" });
  await eventually(pixels(page, viridis(0.05))).toBeGreaterThan(1000);
  await page.locator(".stage canvas").press("Enter");
  await eventually(inspector(page)).toMatch("at 150, 200, 50 µm height 55");
});

test("one dimension shows as a profile and a space-time picture", async () => {
  const page = await visit((await plainHost()) + linkTo(FRONT));
  await playToEnd(page);
  expect(await page.locator(".line-view b").allInnerTexts()).toEqual(["density", "time (h) against x"]);
  for (const colour of [viridis(0), viridis(1)])
    await eventually(pixels(page, colour, ".line-view > :last-child canvas")).toBeGreaterThan(2000);
});

test("without WebGL the page says so, and the model still runs", async () => {
  const page = await visit((await plainHost()) + linkTo(COLONY), {}, (page) =>
    page.context().route("**/painter.worker*", async (route) => {
      const script = await (await route.fetch()).text();
      await route.fulfill({
        contentType: "text/javascript",
        body: `OffscreenCanvas.prototype.getContext = () => null;${script}`,
      });
    }),
  );
  expect(await page.getByRole("alert").innerText()).toMatch(/does not offer WebGL/);
  await playToEnd(page);
  expect(await page.locator(".clock output").innerText()).toBe("completed");
});

test("a graded strip is drawn at true positions, stretched, and inspected", async () => {
  const strip = `format: 1
domain: { size: [30, 1], grid: [3, { spacing: 0.002 + y / 10 }] }
time: { end: 1 }
fields: { u: { initial: y < 0.25 } }`;
  const page = await visit((await plainHost()) + linkTo(strip));
  await painted(page, 0);
  const colours = await coloursOn(page);
  expect(colours[viridis(1)] / (colours[viridis(0)] + colours[viridis(1)])).toBeCloseTo(0.25, 1);
  expect(await page.locator(".scale-bar").innerText()).toContain("y stretched 10×");
  await page.locator(".stage canvas").click();
  await eventually(inspector(page)).toMatch(/at 15, 0.5 u 0/);
});

test("the picture comes back after stages in one dimension and in none", async () => {
  const stage = (name, size, grid) =>
    `  ${name}: { domain: { size: ${size}, grid: ${grid} }, time: { step: 1, end: 2 }, fields: { ${name}_u: { initial: x < 0.5 } } }`;
  const text = `format: 1
stages:
${stage("first", "[1, 1]", "[4, 4]")}
${stage("line", "[1]", "[4]")}
  stirred: { time: { step: 1, end: 2 }, globals: { g: { initial: 0, rate: 1 } } }
${stage("last", "[1, 1]", "[4, 4]")}`;
  const page = await visit((await plainHost()) + linkTo(text));
  await painted(page, 0);
  for (const name of ["line", "stirred", "last"]) {
    for (let k = 0; k < 3; k++) await press(page, "Step");
    await page.locator(".stage-name", { hasText: name }).waitFor();
    expect(await page.locator(".stage").isVisible(), name).toBe(name === "last");
  }
  await page.locator(".colour-bar", { hasText: "last_u" }).waitFor();
  await eventually(pixels(page, viridis(1))).toBeGreaterThan(1000);
  expect(await page.getByRole("alert").count()).toBe(0);
});

test("symbols come with their meanings, numbers keep their exponents, and one voxel has a profile", async () => {
  const text = `format: 1
parameters: { k: { value: 3.666412e-10, range: [0, 1] } }
domain: { size: [1], grid: [1] }
time: { end: 1 }
fields: { c: { about: Dead matter, initial: 1, reaction: -k * c } }
observables: { C: { value: integral(c), about: All of it } }`;
  const page = await visit((await plainHost()) + linkTo(text));
  expect(await page.getByLabel("Field").locator(":checked").innerText()).toBe("c: Dead matter");
  expect(await page.locator(".plots small").innerText()).toBe("All of it");
  expect(await page.getByLabel("k value").evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
  const accent = await page.locator(".button.primary").evaluate((play) => getComputedStyle(play).background);
  const colour = String(accent.match(/\d+/g)!.slice(0, 3));
  await eventually(pixels(page, colour, ".line-view canvas")).toBeGreaterThan(100);
});

import { rmSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { download, press } from "../../scripts/chromium.ts";
import { workspace } from "../cli/support.ts";
import { COLONY, FRONT, STIRRED } from "./scenarios.ts";
import { coloursOn, eventually, painted, plainHost, test, timeOf, view, visit } from "./support.ts";

test("a result folder is replayed on a timeline, and a damaged frame is named", async () => {
  const { cwd, path, read, intima } = workspace({ "colony.yaml": COLONY });
  const { series } = intima("run colony.yaml --seed 7 --set rate=0.2 --frames 4 --out out --json").json;
  writeFileSync(path("out/frames/cells-000010.vtp"), "damaged");
  const page = await visit(await view(cwd, "out"));
  await painted(page, 20);
  await page.getByRole("button", { name: `tumour ${series.tumour_cells.at(-1)}` }).waitFor();
  await page.getByLabel("Timeline").press("Home");
  await painted(page, 0);
  await page.getByRole("button", { name: "tumour 1" }).waitFor();
  await eventually(async () => (await coloursOn(page))["255,0,0"]).toBeGreaterThan(10);
  await press(page, "Step");
  expect(await page.getByRole("alert").innerText()).toMatch("cells-000010.vtp");
  await press(page, "Play");
  await painted(page, 20);
  expect(String(await download(page, "Series"))).toBe(read("out/series.csv"));
});

test.each([
  ["one dimension", FRONT, 120, ["density", "time (h) against x", "mean_density"]],
  ["no space", STIRRED, 30, ["prey", "predators"]],
])("a run in %s is exported, and replays from a plain host", async (_, text, end, charts) => {
  const { path, intima } = workspace({ "a.yaml": text });
  intima("run a.yaml --out out");
  expect(intima("view out --export site").status).toBe(0);
  rmSync(path("out"), { recursive: true });
  const page = await visit(await plainHost(path("site")));
  await eventually(() => page.locator(".chart b").allInnerTexts()).toEqual(charts);
  expect(await timeOf(page)).toBe(end);
  await press(page, "Reset");
  await eventually(() => timeOf(page)).toBe(0);
});

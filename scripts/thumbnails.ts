// npm run thumbnails [NAME...]: the gallery's pictures of these scenarios, or of all that have none.
import { existsSync, writeFileSync } from "node:fs";
import { errors, type Page } from "playwright-core";
import { readText } from "../src/io/files/disk.ts";
import { findScenario, listLibrary } from "../src/io/files/library.ts";
import type { Overrides } from "../src/model/loading/scenario.ts";
import { fragmentFor } from "../viewer/link.ts";
import { playToEnd, press, withViewer } from "./chromium.ts";

const SIZE = { width: 400, height: 240 };
/** A longer run is pictured as it is by then. */
const PATIENCE_MS = 240_000;

/** For scenarios whose plain run ends with little to see. */
const POSES: Readonly<Record<string, Overrides>> = {
  "artery-1d": { variant: "network", until: 1.02 },
  "clot-mechanics": { variant: "specimen", set: { c_d: 0.5 } },
  "plaque-early": { set: { n: 12, nx: 30, U: 10, dt: 12, w: 0.05 } },
  "stenosis-rupture": { set: { h: 0.025 }, until: 0.4 },
  "compliant-artery": { variant: "bifurcation", set: { n: 8 }, until: 0.13 },
  "plaque-multiscale": { variant: "steady", set: { n: 16, updates: 1 } },
  "tumour-cahn-hilliard": { variant: "sharp", until: 1 },
};

/** For long domains whose interest is not upstream: the share of their length at which to look. */
const FOCUS: Readonly<Record<string, number>> = { "plaque-multiscale": 0.43 };

/** The picture, or the first curve, alone on the page. */
const ALONE = `
  body { visibility: hidden; background: none }
  .stage canvas, .line-view > :last-child > div, .curves .plots > :first-child .chart > div {
    visibility: visible; position: fixed; left: 0; top: 0; width: ${SIZE.width}px; height: ${SIZE.height}px
  }`;

async function picture(page: Page, focus: number = 0.04): Promise<Buffer> {
  await playToEnd(page, PATIENCE_MS).catch((error) => {
    if (!(error instanceof errors.TimeoutError)) throw error;
    return press(page, "Pause");
  });
  // A long domain is shown from close by: a channel at its upstream end, a column at its middle.
  const aspect = await page.evaluate(() =>
    Number(document.querySelector<HTMLElement>(".stage")?.style.getPropertyValue("--aspect")),
  );
  await page.addStyleTag({ content: ALONE });
  if (aspect > 3) {
    await page.mouse.move(focus * SIZE.width, SIZE.height / 2);
    await page.mouse.wheel(0, -400 * Math.log(aspect / 2));
  }
  if (aspect > 0 && aspect < 1 / 3) {
    await page.mouse.move(SIZE.width / 2, SIZE.height / 2);
    await page.mouse.wheel(0, 400 * Math.log(aspect));
  }
  await page.waitForTimeout(4000);
  const png = await page.screenshot({ clip: { x: 0, y: 0, ...SIZE }, omitBackground: true });
  const webp = await page.evaluate(
    async (bytes) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      const canvas = new OffscreenCanvas(image.width, image.height);
      canvas.getContext("2d")?.drawImage(image, 0, 0);
      const blob = await canvas.convertToBlob({ type: "image/webp", quality: 0.6 });
      return [...new Uint8Array(await blob.arrayBuffer())];
    },
    [...png],
  );
  return Buffer.from(webp);
}

const fileFor = (name: string): string => `viewer/thumbnails/${name}.webp`;
const asked = process.argv.slice(2);
const names =
  asked.length > 0
    ? asked
    : listLibrary("scenarios")
        .map(({ name }) => name)
        .filter((name) => !existsSync(fileFor(name)));

await withViewer(async (browser, url) => {
  for (const name of names) {
    const text = readText(findScenario(name, "scenarios"));
    const page = await browser.newPage({ viewport: { width: 900, height: 600 }, reducedMotion: "reduce" });
    page.setDefaultTimeout(PATIENCE_MS);
    await page.goto(url + fragmentFor({ name, text, overrides: POSES[name] ?? {}, seed: 1 }));
    writeFileSync(fileFor(name), await picture(page, FOCUS[name]));
    console.log(fileFor(name));
    await page.close();
  }
});

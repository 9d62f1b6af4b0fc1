import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { type Browser, chromium, type LaunchOptions, type Page } from "playwright-core";
import { serve, urlOf } from "../src/cli/server.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** WebGL is done in software, so it is the same with and without a graphics card. `gc` is for measuring memory. */
const FLAGS = ["--disable-gpu", "--enable-unsafe-swiftshader", "--disable-quic", "--js-flags=--expose-gc"];

/** The browser that INTIMA_CHROMIUM names, or else one on the PATH. */
export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.INTIMA_CHROMIUM ?? candidates.find((path) => existsSync(path));
}

export function launchOptions(): LaunchOptions {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("Chromium is not on the PATH: install it, or set INTIMA_CHROMIUM");
  return { executablePath, args: FLAGS };
}

/** Serves the built viewer with a browser beside it, for as long as `use` takes. */
export async function withViewer(use: (browser: Browser, url: string) => Promise<void>): Promise<void> {
  const browser = await chromium.launch(launchOptions());
  const server = await serve({ assets: "dist/viewer", opening: () => ({}) }, 0);
  try {
    await use(browser, urlOf(server));
  } finally {
    await browser.close();
    server.close();
  }
}

export function press(page: Page, name: string | RegExp): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

/** The file behind an item of the Download menu. */
export async function download(page: Page, item: string): Promise<Buffer> {
  await page.getByLabel("Download").click();
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, new RegExp(`^${item} \\w`))]);
  return buffer(await file.createReadStream());
}

/** Plays a paused run to its end at full speed. */
export async function playToEnd(page: Page, timeout?: number): Promise<void> {
  await page.getByLabel("Speed").selectOption({ label: "max" });
  await press(page, "Play");
  await page.locator(".clock output", { hasText: /^[^…]+$/ }).waitFor({ timeout });
}

export async function stateHashOf(page: Page): Promise<string | undefined> {
  return /state hash (\w+)/.exec(String(await download(page, "This run")))?.[1];
}

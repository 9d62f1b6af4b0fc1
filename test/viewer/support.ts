import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { test as anyTest, expect, inject, onTestFinished } from "vitest";
import { fragmentFor } from "../../viewer/link.ts";
import { CLI } from "../cli/support.ts";

export const test = anyTest.skipIf(!inject("browser"));

export const PATIENCE = 60_000;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE, interval: 100 });
export const linkTo = (text, overrides = {}) => fragmentFor({ name: "test", text, overrides, seed: 1 });

/** A host that knows nothing of Intima, with a folder some way down its paths. */
export async function plainHost(folder = "dist/viewer") {
  const server = createServer(async ({ url }, response) => {
    const file = /^\/some\/where\/(.*)$/.exec(url!)?.[1].replace(/^$/, "index.html") ?? "missing";
    const body = await readFile(join(folder, file)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(file)] ?? "text/plain" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/some/where/`;
}

/** Starts "intima view" and gives its address. */
export async function view(cwd, ...args) {
  const command = spawn(process.execPath, [CLI, "view", ...args, "--json"], { cwd });
  onTestFinished(() => void command.kill());
  return JSON.parse((await once(command.stdout, "data"))[0]).url;
}

/** A page whose runs start paused. The test fails if it logs an error or asks for anything but its own files. */
export async function visit(address: string, options = {}, prepare = async (_page: Page) => {}) {
  const browser = await chromium.connect(inject("browser"));
  const page = await browser.newPage({
    viewport: { width: 900, height: 640 },
    reducedMotion: "reduce",
    ...options,
  });
  const faults: string[] = [];
  page.setDefaultTimeout(PATIENCE);
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on(
    "request",
    (request) => request.url().startsWith(address.split("#")[0]) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  await prepare(page);
  await page.goto(address);
  return page;
}

export const timeOf = async (page: Page) => Number(await page.getByRole("timer").getAttribute("data-time"));
export const painted = (page: Page, time: number) =>
  page.waitForSelector(`.stage canvas[data-time="${time}"]`);

/** How many pixels of each colour a PNG has, by "red,green,blue". */
export async function coloursIn(page: Page, png: Buffer): Promise<Record<string, number>> {
  return JSON.parse(
    await page.evaluate(async (base64) => {
      const image = await createImageBitmap(
        new Blob([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))]),
      );
      const pen = new OffscreenCanvas(image.width, image.height).getContext("2d")!;
      pen.drawImage(image, 0, 0);
      const { data } = pen.getImageData(0, 0, image.width, image.height);
      const counts = {};
      for (let k = 0; k < data.length; k += 4) {
        const colour = `${data[k]},${data[k + 1]},${data[k + 2]}`;
        counts[colour] = (counts[colour] ?? 0) + 1;
      }
      return JSON.stringify(counts);
    }, png.toString("base64")),
  );
}

export const coloursOn = async (page: Page, selector = ".stage canvas") =>
  coloursIn(page, await page.locator(selector).first().screenshot());

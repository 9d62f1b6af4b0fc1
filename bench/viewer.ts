// npm run bench:viewer [frame] [input] [resets] [memory] [hashes]
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser, CDPSession, Page } from "playwright-core";
import { run } from "../entry/index.ts";
import { playToEnd, press, stateHashOf, withViewer } from "../scripts/chromium.ts";
import { unknownName } from "../src/core/errors.ts";
import { findScenario } from "../src/io/files/library.ts";
import { fragmentFor } from "../viewer/link.ts";

type Open = (text: string) => Promise<Page>;

const PATIENCE_MS = 3_600_000;
const library = (name: string): string => readFileSync(findScenario(name, "scenarios"), "utf8");

const CROWD = `format: 1
domain: { size: [4000, 4000] }
time: { step: 1, end: 10000 }
cells:
  cell:
    body: point
    radius: 5
    states:
      resting: { transitions: [{ rate: 0.1, to: active }] }
      active: { transitions: [{ rate: 0.1, to: resting }] }
place: [{ type: cell, count: 100000 }]`;

/** One tick takes many minutes. */
const SLOW = `format: 1
domain: { size: [1, 1], grid: [500, 500] }
time: { step: 1, end: 10 }
fields:
  swing: { initial: x, diffusion: 1e-6, reaction: 1e4 * speed }
  speed: { initial: y, diffusion: 1e-6, reaction: -1e4 * swing }`;

/** All that the page's own thread does, layout and plots included, for each frame that is painted. */
async function frame(open: Open): Promise<string> {
  const page = await open(CROWD);
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const busySeconds = async (): Promise<number[]> => {
    const { metrics } = await session.send("Performance.getMetrics");
    return ["TaskDuration", "ScriptDuration"].map(
      (kind) => metrics.find(({ name }) => name === kind)?.value ?? Number.NaN,
    );
  };
  // Each frame is asked for when the last one is on the screen, so that none is passed over.
  const stepThrough = (frames: number): Promise<void> =>
    page.evaluate(async (count) => {
      const canvas = document.querySelector(".stage canvas") as Element;
      for (let k = 0; k < count; k++) {
        document.querySelector<HTMLElement>("[aria-label=Step]")?.click();
        await new Promise((resolve) =>
          new MutationObserver((_, self) => resolve(self.disconnect())).observe(canvas, {
            attributeFilter: ["data-time"],
          }),
        );
      }
    }, frames);
  await stepThrough(10);
  const [before, frames] = [await busySeconds(), 50];
  await stepThrough(frames);
  const [all, script] = (await busySeconds()).map((total, k) =>
    ((1000 * (total - before[k])) / frames).toFixed(1),
  );
  return `${all} ms of main-thread CPU for a frame of 100,000 cells, of which ${script} ms is script`;
}

/** From the time stamp of a click to the first frame that the page draws after it. */
async function input(open: Open): Promise<string> {
  const page = await open(SLOW);
  const delays = await page.evaluateHandle(() => {
    const times: number[] = [];
    addEventListener("click", ({ timeStamp }) =>
      requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - timeStamp))),
    );
    return times;
  });
  for (let k = 0; k < 40; k++) {
    await press(page, k % 2 === 0 ? "Play" : "Pause");
    await sleep(200);
  }
  if ((await page.getByRole("timer").innerText()) !== "0")
    throw new Error("the slow tick has ended too soon");
  const sorted = (await delays.jsonValue()).sort((a, b) => a - b).map(Math.round);
  return `a click during a long tick is answered in ${sorted[sorted.length >> 1]} ms, at worst ${sorted.at(-1)} ms`;
}

interface Memory {
  all: number;
  renderers: number;
  heaps: string;
}

/** In MB, after a garbage collection. For processes it is what they have allocated and touched. Linux only. */
async function megabytes(page: Page): Promise<Memory> {
  // Frames that are under way would leave garbage after the collection.
  await sleep(3000);
  await page.requestGC();
  for (const worker of page.workers()) await worker.evaluate("gc()").catch(() => "it has just ended");
  await sleep(1000);
  const session = await (page.context().browser() as Browser).newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const sizeOf = (processes: readonly { id: number }[]): number => {
    const sizes = processes.flatMap(({ id }) => [
      ...readFileSync(`/proc/${id}/smaps_rollup`, "utf8").matchAll(/^Pss_(?:Anon|Shmem):\s+(\d+)/gm),
    ]);
    return Math.round(sizes.reduce((sum, [, size]) => sum + Number(size), 0) / 1024);
  };
  const [all, renderers] = [processInfo, processInfo.filter(({ type }) => type === "renderer")].map(sizeOf);
  const { targetInfos } = await session.send("Target.getTargets");
  let bytes = 0;
  for (const { type, url, targetId } of targetInfos)
    if (["page", "worker"].includes(type) && url.startsWith("http")) bytes += await heapOf(session, targetId);
  await session.detach();
  return { all, renderers, heaps: (bytes / 2 ** 20).toFixed(1) };
}

function memoryText(samples: readonly Memory[]): string {
  const list = (part: keyof Memory): string => samples.map((sample) => sample[part]).join(", ");
  return `heaps ${list("heaps")} MB; renderers ${list("renderers")} MB; all processes ${list("all")} MB`;
}

/** The bytes that the page or a worker still holds: objects, elements and typed arrays. */
async function heapOf(session: CDPSession, targetId: string): Promise<number> {
  const { sessionId } = await session.send("Target.attachToTarget", { targetId, flatten: false });
  const answer = new Promise<number>((resolve) =>
    session.on("Target.receivedMessageFromTarget", (event) => {
      const { id, result } = JSON.parse(event.message);
      if (event.sessionId === sessionId && id === 1)
        resolve(
          result ? result.usedSize + result.embedderHeapUsedSize + result.backingStorageSize : Number.NaN,
        );
    }),
  );
  const message = JSON.stringify({ id: 1, method: "Runtime.getHeapUsage" });
  await session.send("Target.sendMessageToTarget", { sessionId, message });
  return answer;
}

async function resets(open: Open): Promise<string> {
  const page = await open(library("thrombus"));
  const samples: Memory[] = [];
  for (let count = 0; count <= 50; count++) {
    await press(page, "Step");
    await page.waitForSelector(".stage canvas:not([data-time='0'])");
    if (count % 10 === 0) samples.push(await megabytes(page));
    await press(page, "Reset");
    await page.waitForSelector(".stage canvas[data-time='0']");
  }
  return `after 0, 10 ... 50 resets: ${memoryText(samples)}`;
}

async function memory(open: Open): Promise<string> {
  const page = await open(library("thrombus"));
  const samples: Memory[] = [];
  for (let seconds = 0; seconds < 600; seconds += 5) {
    if (await page.getByRole("button", { name: "Play" }).count()) await press(page, "Play");
    await sleep(5000);
    if (seconds % 60 !== 55) continue;
    await page.evaluate(() => document.querySelector<HTMLElement>("[aria-label=Pause]")?.click());
    samples.push(await megabytes(page));
  }
  return `after 1, 2 ... 10 minutes of play: ${memoryText(samples)}`;
}

async function hashes(open: Open): Promise<string> {
  const lines: string[] = [];
  for (const name of ["tumour-hybrid", "thrombus"]) {
    const page = await open(library(name));
    await playToEnd(page);
    const [inBrowser, inNode] = [await stateHashOf(page), run(library(name), { seed: 1 }).stateHash];
    if (inBrowser !== inNode)
      throw new Error(`${name} gives ${inBrowser} in Chromium, but ${inNode} in Node`);
    lines.push(`${name} ends at ${inNode.slice(0, 12)} in Chromium and in Node`);
  }
  return lines.join("; ");
}

const MEASURES = new Map(Object.entries({ frame, input, resets, memory, hashes }));
const asked = process.argv.slice(2);
for (const name of asked.length > 0 ? asked : MEASURES.keys()) {
  const measure = MEASURES.get(name);
  if (!measure) throw new Error(unknownName("measure", name, MEASURES.keys()));
  await withViewer(async (browser, url) => {
    const open: Open = async (text) => {
      const page = await browser.newPage({ reducedMotion: "reduce" });
      page.setDefaultTimeout(PATIENCE_MS);
      await page.goto(url + fragmentFor({ name, text, overrides: {}, seed: 1 }));
      await page.waitForSelector(".stage canvas[data-time]");
      return page;
    };
    console.log(`${name}: ${await measure(open)}`);
  });
}

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { simulate } from "./support.ts";

const pages = [
  ...readdirSync("docs", { recursive: true, encoding: "utf8" }).map((name) => `docs/${name}`),
  "README.md",
].filter((page) => page.endsWith(".md") && existsSync(page));

/** A whole scenario starts with its format. One that starts with a file name has a test of its own. */
const examples = pages.flatMap((page) =>
  [...readFileSync(page, "utf8").matchAll(/```yaml\n(format: .*?)```/gs)].map(([, text], k) => ({
    name: `${page}, example ${k + 1}`,
    text,
  })),
);

test.each(examples)("$name runs, and so do its variants", ({ text }) => {
  for (const variant of [undefined, ...simulate(text).scenario.variants]) {
    const simulation = simulate(text, { variant });
    for (let tick = 0; tick < 2; tick++) simulation.step();
    expect(simulation.time).toBeGreaterThan(0);
    expect(simulation.violations()).toEqual([]);
  }
});

import { execSync } from "node:child_process";
import { chromium } from "playwright-core";
import { findChromium, launchOptions } from "../../scripts/chromium.ts";

/** Builds the viewer, and starts the one browser that all tests share. */
export async function setup({ provide }) {
  execSync("npm run --silent build:viewer", {
    stdio: "inherit",
    env: { ...process.env, NODE_ENV: "production" },
  });
  if (!findChromium() && process.env.CI !== "true") {
    console.warn("Skipping the browser tests: install Chromium, or set INTIMA_CHROMIUM to its path.");
    return;
  }
  const server = await chromium.launchServer({ ...launchOptions(), host: "127.0.0.1" });
  provide("browser", server.wsEndpoint());
  return () => server.close();
}

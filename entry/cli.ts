#!/usr/bin/env node
import { main } from "../src/cli/main.ts";
import { installation } from "./installation.ts";

// A reader that has seen enough, as "head" does, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

process.exitCode = await main(process.argv.slice(2), installation);

#!/usr/bin/env node
import { adoptTerminal, needsSupervisor, supervise } from "../src/cli/supervisor.ts";
import { installation } from "./installation.ts";

// A reader that has seen enough, as "head" does, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

const args = process.argv.slice(2);
if (needsSupervisor(args)) process.exitCode = await supervise(new URL(import.meta.url), args);
else {
  adoptTerminal();
  const { main } = await import("../src/cli/main.ts");
  process.exitCode = await main(args, installation);
}

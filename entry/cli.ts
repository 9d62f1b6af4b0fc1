#!/usr/bin/env node
import { needsSupervisor, supervise } from "../src/cli/supervisor.ts";

// A reader that has seen enough, as "head" does, is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

const args = process.argv.slice(2);
if (needsSupervisor(args))
  process.exitCode = await supervise(new URL("supervised.cjs", import.meta.url), args);
else {
  const { loadCommand } = await import("./load-command.ts");
  process.exitCode = await loadCommand().main(args);
}

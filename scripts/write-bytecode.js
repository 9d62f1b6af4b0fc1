// Takes the command through the start of a few runs, and saves the bytecode of all that it compiled on the way.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BYTECODE, loadCommand } from "../dist/load-command.js";

// V8 would take the last build's bytecode for any script of the same length.
rmSync(BYTECODE, { force: true });
const { main, script } = loadCommand();
const out = mkdtempSync(join(tmpdir(), "intima-build-"));
process.stdout.write = () => true;
for (const line of ["tumour-hybrid --until 1", "chemo-resistance --until 0.1"]) {
  const status = await main(["run", ...line.split(" "), "--seed", "1", "--out", out, "--force"]);
  if (status !== 0) process.exitCode = status;
}
rmSync(out, { recursive: true });
writeFileSync(BYTECODE, script.createCachedData());

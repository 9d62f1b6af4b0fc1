import { parentPort } from "node:worker_threads";
import { helper } from "../src/core/threads/helper.ts";

parentPort?.on(
  "message",
  helper(() => parentPort?.close()),
);

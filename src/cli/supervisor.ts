import { constants } from "node:os";
import { type MessagePort, parentPort, Worker, workerData } from "node:worker_threads";

// Node serves signals only on its main thread, and only while that is idle. So a command that runs models does it on a
// second thread, and the first stays free to end the process even if a tick never ends.

const SUPERVISED = ["run", "resume", "ensemble", "sweep", "sensitivity", "calibrate", "optimize", "verify"];
const SIGNALS = ["SIGINT", "SIGTERM"] as const;
type Signal = (typeof SIGNALS)[number];

/** How long SIGTERM waits for the present tick. It is less than containers and clusters wait before they kill. */
const GRACE_MS = 5000;
/** Shells and `npx` pass a signal on, so one may come twice. A second counts only after this time. */
const ECHO_MS = 1000;

/** The entries of the memory that the two threads share: how many listen for a signal, and whether they had it. */
const [LISTENERS, HEEDED] = [0, 1];

interface Supervision {
  flags: Int32Array;
  terminal: { isTTY?: boolean; columns?: number };
}

const supervision: Supervision | undefined = workerData?.supervision;

export function needsSupervisor([command]: readonly string[]): boolean {
  return !supervision && SUPERVISED.includes(command);
}

/** Runs the module with these arguments on another thread, and gives its exit code. */
export function supervise(module: URL, args: readonly string[]): Promise<number> {
  const flags = new Int32Array(new SharedArrayBuffer(8));
  const { isTTY, columns } = process.stderr;
  const shared: Supervision = { flags, terminal: { isTTY, columns } };
  const worker = new Worker(module, { argv: [...args], workerData: { supervision: shared } });
  const say = (line: string): void => void process.stderr.write(`${isTTY ? "\r\x1b[K" : ""}${line}\n`);
  const isHeeded = (): boolean => Atomics.load(flags, HEEDED) === 1;

  const abandon = (signal: Signal): never => {
    const error = "stopped in the middle of a step; the folder holds what was last saved";
    say(`error: ${error}`);
    if (args.includes("--json")) process.stdout.write(`${JSON.stringify({ error })}\n`);
    return process.exit(exitCodeOf(signal));
  };
  const unlessHeeded = (milliseconds: number, action: () => void): void => {
    setTimeout(() => isHeeded() || action(), milliseconds).unref();
  };

  let firstAt: number | undefined;
  const receive = (signal: Signal): void => {
    const giveUp = (): never => abandon(signal);
    if (firstAt === undefined) {
      if (Atomics.load(flags, LISTENERS) === 0) dieOf(signal);
      firstAt = performance.now();
      worker.postMessage(signal);
      if (signal === "SIGTERM") unlessHeeded(GRACE_MS, giveUp);
      else unlessHeeded(ECHO_MS, () => say("note: finishing the present step; Ctrl-C again stops at once"));
    } else if (performance.now() - firstAt < ECHO_MS) unlessHeeded(ECHO_MS, giveUp);
    else giveUp();
  };
  for (const signal of SIGNALS) process.on(signal, receive);

  // Once a reader has gone, the other thread would wait for ever to be heard.
  for (const stream of ["stdout", "stderr"] as const)
    process[stream].on("error", () => worker[stream].resume());

  return new Promise((resolve) => {
    worker.on("exit", resolve).on("error", ({ code, stack }: NodeJS.ErrnoException) => {
      say(`error: ${code === "ERR_WORKER_OUT_OF_MEMORY" ? "the run has used up its memory" : stack}`);
    });
  });
}

/** Lets a supervised thread see the terminal that its messages go to. */
export function adoptTerminal(): void {
  if (supervision) Object.assign(process.stderr, supervision.terminal);
}

/**
 * Until the returned function is called, Ctrl-C and SIGTERM go to `listener`, with the exit code that they call for,
 * instead of ending the process. It is called only when the event loop turns.
 */
export function onInterrupt(listener: (exitCode: number) => void): () => void {
  if (!supervision) return () => {};
  const { flags } = supervision;
  const port = parentPort as MessagePort;
  const receive = (signal: Signal): void => {
    Atomics.store(flags, HEEDED, 1);
    listener(exitCodeOf(signal));
  };
  port.on("message", receive);
  Atomics.add(flags, LISTENERS, 1);
  return () => {
    Atomics.sub(flags, LISTENERS, 1);
    port.off("message", receive);
  };
}

/** As if there were no handler. The first process of a container outlives that, and exits. */
function dieOf(signal: Signal): never {
  process.removeAllListeners(signal).kill(process.pid, signal);
  return process.exit(exitCodeOf(signal));
}

function exitCodeOf(signal: Signal): number {
  return 128 + constants.signals[signal];
}

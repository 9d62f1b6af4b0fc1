import { type Remote, wrap } from "comlink";

/** A worker, and the object that it exposes. Calls to a worker that has been ended are never answered. */
export interface Thread<T> {
  remote: Remote<T>;
  end(): void;
}

export function connect<T>(worker: Worker, onCrash: (message: string) => void): Thread<T> {
  worker.onerror = (event) => onCrash(event.message || "a part of the viewer did not load: reload the page");
  return { remote: wrap<T>(worker), end: () => worker.terminate() };
}

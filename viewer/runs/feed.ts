import type { Frame } from "../../src/model/frame.ts";

/** A frame as the page has it. If the frame has gone to the painter, its arrays are empty here. */
export interface Preview extends Frame {
  serial: number;
}

/** A frame in one dimension is small, and the page draws it itself. */
export function isForPainter({ box, layers }: Frame): boolean {
  return box !== undefined && box.dimensions > 1 && layers.length > 0;
}

/**
 * Takes frames from a run's worker straight to the painter's. Even arrays that only passed through the page's thread
 * would cost it a garbage collection for each large frame.
 */
export class Feed {
  private readonly channel = new MessageChannel();
  private serial = 0;

  /** The end to hand to a `FeedReader`. */
  get port(): MessagePort {
    return this.channel.port2;
  }

  send(frame: Frame): Preview {
    const serial = ++this.serial;
    if (!isForPainter(frame)) return { ...copied(frame), serial };
    const buffers: ArrayBufferLike[] = [];
    const copy = mapArrays(frame, (array) => {
      const own = array.slice();
      buffers.push(own.buffer);
      return own;
    });
    this.channel.port1.postMessage({ ...copy, serial }, buffers as ArrayBuffer[]);
    return { ...mapArrays(frame, (array) => array.slice(0, 0)), serial };
  }
}

/** Keeps only the latest frame, so a painter that falls behind passes over the others. */
export class FeedReader {
  private latest?: Preview;
  private onFrame?: () => void;

  constructor(readonly port: MessagePort) {
    port.onmessage = ({ data }) => {
      this.latest = data;
      this.onFrame?.();
    };
  }

  /** That frame or a later one. */
  async read(serial: number): Promise<Frame> {
    while (!this.latest || this.latest.serial < serial) {
      await new Promise<void>((resolve) => {
        this.onFrame = resolve;
      });
    }
    return this.latest;
  }
}

/** A copy that shares no memory with the world. */
export function copied(frame: Frame): Frame {
  return mapArrays(frame, (array) => array.slice());
}

function mapArrays<T>(value: T, map: (array: Float64Array) => Float64Array): T {
  if (ArrayBuffer.isView(value)) return map(value as unknown as Float64Array) as T;
  if (Array.isArray(value)) return value.map((part) => mapArrays(part, map)) as T;
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, mapArrays(part, map)])) as T;
}

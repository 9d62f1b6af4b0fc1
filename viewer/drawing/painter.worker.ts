import { expose, transfer } from "comlink";
import type { Frame } from "../../src/model/frame.ts";
import { FeedReader } from "../runs/feed.ts";
import { type Camera, View } from "./camera.ts";
import { Canvas } from "./canvas.ts";
import { type Keys, packed, Ranges } from "./colouring.ts";
import { type Inspection, inspect, pick, type Selection } from "./inspection.ts";
import type { Look } from "./look.ts";
import { type Pair, Plane } from "./plane.ts";
import { composeScene, type Discs, type Scene } from "./scene.ts";

export interface Order {
  /** Given with the first order of each run. */
  feed?: MessagePort;
  /** Of the frame to paint. */
  serial: number;
  look: Look;
  camera: Camera;
  screen: Pair;
  pixelRatio: number;
  selection?: Selection;
}

export interface Painted {
  time: number;
  keys: Keys;
  inspection?: Inspection;
}

/** In pixels: how near a click must come to a small cell, and how far a ring stands off the selected one. */
const REACH = 4;
const RING_GAP = 5;

/** Does all the work on a frame's arrays, which the page's own thread never sees. */
export class Painter {
  private canvas?: Canvas;
  private reader?: FeedReader;
  private ranges = new Ranges();
  private shown!: { frame: Frame; look: string; plane: Plane; scene: Scene };
  private view!: View;
  private redraw?: () => void;

  /** Says whether WebGL is there. */
  async open(canvas: OffscreenCanvas): Promise<boolean> {
    this.canvas = await Canvas.on(canvas);
    return this.canvas !== undefined;
  }

  async paint(order: Order): Promise<Painted> {
    const { feed, look, selection } = order;
    if (feed) {
      this.reader?.port.close();
      this.reader = new FeedReader(feed);
      this.ranges = new Ranges();
    }
    const frame = await (this.reader as FeedReader).read(order.serial);
    if (frame.stage?.name !== this.shown?.frame.stage?.name) this.ranges = new Ranges();
    if (frame !== this.shown?.frame || JSON.stringify(look) !== this.shown.look) this.compose(frame, look);
    const { plane, scene } = this.shown;
    this.view = new View(order.camera, plane.size, order.screen);
    const inspection = selection && inspect(frame, plane.box, selection);
    const ring = inspection && this.ringRound(inspection);
    this.redraw = () => this.canvas?.draw(this.view, order.pixelRatio, look.smooth, ring);
    this.redraw();
    // Frames go no faster than the screen takes them.
    await new Promise(requestAnimationFrame);
    return { time: frame.time, keys: scene.keys, inspection };
  }

  /** What is under a point of the screen. */
  pick(point: Pair): Selection | undefined {
    const { frame, scene, plane } = this.shown;
    return pick(frame, scene, plane, this.view.toPlane(point), REACH / this.view.scale);
  }

  async snapshot(): Promise<ImageBitmap | undefined> {
    this.redraw?.();
    const bitmap = await this.canvas?.snapshot();
    return bitmap && transfer(bitmap, [bitmap]);
  }

  private compose(frame: Frame, look: Look): void {
    const plane = new Plane(frame, look);
    const scene = composeScene(frame, plane, look, this.ranges);
    this.shown = { frame, look: JSON.stringify(look), plane, scene };
    this.canvas?.load(scene);
  }

  private ringRound({ place, cell }: Inspection): Omit<Discs, "cells"> | undefined {
    if (!place) return undefined;
    const { axes, origin, stretch } = this.shown.plane;
    const own = Number(cell?.properties.find(({ name }) => name === "radius")?.value ?? 0);
    const radius = own && own + RING_GAP / this.view.scale;
    return {
      circles: Float32Array.of(place[axes[0]] - origin[0], (place[axes[1]] - origin[1]) * stretch, radius),
      colours: Uint32Array.of(packed([20, 24, 32])),
    };
  }
}

expose(new Painter());

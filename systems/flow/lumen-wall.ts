import type { Place } from "../../src/model/settings.ts";
import type { MovingWall } from "../../src/numerics/flow/moving/wall.ts";

/** What the flow needs of a wall that may move. */
export interface LumenWall {
  readonly moving: MovingWall;
  /** The setting that moves it, if any does. */
  readonly mover?: Place;
  /** Called before the starting flow is solved. */
  start(): void;
  /** Called ahead of the flow in each tick, with the clock at the tick's end, to make any slow change. */
  advance(dt: number): void;
}

import { outwardSign, SIDES } from "../../src/numerics/diffusion/faces.ts";
import type { Boundary } from "../../src/numerics/flow/options.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import type { Flow } from "../flow/flow.ts";

/** Each face is cut into this many strips, which follow the profile and the density across it. */
const STRIPS = 8;

/** A narrow part of a side of the box through which fluid enters. */
export interface Strip {
  readonly side: number;
  /** Its middle. */
  readonly point: readonly [x: number, y: number];
  readonly width: number;
  /** The volume that enters in unit time, and its speed. */
  readonly flux: number;
  readonly speed: number;
  /** The ends, along the side, of the unbroken opening that it belongs to. */
  readonly span: [low: number, high: number];
}

export function isOpen({ kind }: Boundary): boolean {
  return kind === "inlet" || kind === "opening";
}

/** The coordinate of a side along its own axis. */
export function sideCoordinate({ origin, size }: Grid, side: number): number {
  return origin[side >> 1] + (side % 2) * size[side >> 1];
}

/** Where fluid enters now. The strips of a face add up to its flux exactly. */
export function findEntrance(flow: Flow, grid: Grid): Strip[] {
  const sides = new Set(flow.boundaries.filter(isOpen).map(({ side }) => SIDES.indexOf(side)));
  return [...sides].flatMap((side) => stripsOf(flow, grid, side));
}

function stripsOf(flow: Flow, grid: Grid, side: number): Strip[] {
  const [axis, along, inwards] = [side >> 1, 1 - (side >> 1), -outwardSign(side)];
  const fluxes = flow.fluxes()[axis];
  const strides = [1, grid.shape[0] + 1];
  const { edges, widths } = grid.axes[along];
  const level = sideCoordinate(grid, side);
  const strips: Strip[] = [];
  let span: Strip["span"] | undefined;
  for (let face = 0; face < grid.shape[along]; face++) {
    const flux = inwards * fluxes[(side % 2) * grid.shape[axis] * strides[axis] + face * strides[along]];
    const width = widths[face] / STRIPS;
    const samples = Array.from({ length: STRIPS }, (_, k) => {
      const at = edges[face] + (k + 0.5) * width;
      const point: Strip["point"] = axis === 0 ? [level, at] : [at, level];
      return { at, point, speed: flux > 0 ? Math.max(0, inwards * flow.velocityAt(axis, ...point)) : 0 };
    });
    const section = (at: number): number => grid.metrics[along].sectionAt(at);
    const total = samples.reduce((sum, { at, speed }) => sum + speed * section(at), 0);
    for (const { at, point, speed } of samples) {
      if (speed === 0) {
        span = undefined;
        continue;
      }
      span ??= [at - width / 2, at];
      span[1] = at + width / 2;
      strips.push({ side, point, width, flux: (flux * speed * section(at)) / total, speed, span });
    }
  }
  return strips;
}

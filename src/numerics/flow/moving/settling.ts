import { FlowFailure } from "../failure.ts";
import type { MovingWall } from "./wall.ts";

/** The walls are at rest when none would move by more than this share of a cell. */
const TOLERANCE = 1e-3;
const MAX_ITERATIONS = 60;
const LEAST_RELAXATION = 0.05;

/**
 * Brings elastic walls and a steady flow into balance. Each round solves the flow and moves the walls by one Newton
 * step under its load, shortened by Aitken's rule, since a wall that gives way changes the load.
 */
export function settleWalls(walls: readonly MovingWall[], solveFlow: () => void): void {
  const elastic = walls.filter(({ elasticity }) => elasticity);
  let relaxation = 1;
  let last: number[] = [];

  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    solveFlow();
    const moves = elastic.map((wall) => {
      const move = new Float64Array(wall.curve.nodes);
      wall.elasticity?.approach(wall.state.displacement, wall.load(), move);
      return move;
    });
    const moved = (k: number, share: number): Float64Array =>
      elastic[k].state.displacement.map((displacement, node) => displacement + share * moves[k][node]);

    if (elastic.every((wall, k) => wall.cellsFromCut(moved(k, 1)) < TOLERANCE)) {
      for (const { elasticity, state } of elastic) elasticity?.law.accept?.(state.displacement, Infinity);
      return;
    }

    const all = moves.flatMap((move) => Array.from(move));
    if (iteration > 0) relaxation = Math.max(LEAST_RELAXATION, Math.min(1, relaxation * aitken(last, all)));
    last = all;
    for (const [k, wall] of elastic.entries()) wall.place(moved(k, relaxation));
  }
  throw new FlowFailure(
    "not-converged",
    `the walls had not come to rest in the steady flow after ${MAX_ITERATIONS} rounds; run the flow as unsteady`,
  );
}

/** The factor on the last relaxation that would have made the second move least. */
function aitken(first: readonly number[], second: readonly number[]): number {
  let projection = 0;
  let square = 0;
  first.forEach((move, k) => {
    const change = second[k] - move;
    projection -= move * change;
    square += change * change;
  });
  // Moves that grow are no overshoot, and call for full steps.
  return projection > 0 ? projection / square : Infinity;
}

import { NearestWall, valueAt } from "./nearest-wall.ts";
import type { Pair } from "./options.ts";
import type { FlowSolution } from "./solution.ts";
import type { WallSamples } from "./walls.ts";

/** The parts in the plane of -p I + 2 mu D. */
export type Stress = readonly [xx: number, yy: number, xy: number];

/** The stress in a fluid that sticks to a wall: it has a pressure, and pulls along the tangent. The normal points into it. */
export function stressOnWall(pressure: number, shear: number, tangent: Pair, normal: Pair): Stress {
  return [
    2 * shear * tangent[0] * normal[0] - pressure,
    2 * shear * tangent[1] * normal[1] - pressure,
    shear * (tangent[0] * normal[1] + tangent[1] * normal[0]),
  ];
}

/** Reads a flow's stress at any point. On and beyond a wall it is the wall's own, which it nears linearly over the last cell. */
export class StressProbe {
  private search?: { walls: WallSamples; nearest: NearestWall };

  at(solution: FlowSolution, x: number, y: number): Stress {
    const { mesh } = solution;
    const walls = solution.walls();
    if (this.search?.walls !== walls)
      this.search = { walls, nearest: new NearestWall(walls, mesh.y.widths[0]) };
    const place = this.search.nearest.locate(mesh.x.fold(x), mesh.y.fold(y));
    if (!place) return stressWithin(solution, x, y);

    const [sample] = place;
    const normal: Pair = [walls.normal[0][sample], walls.normal[1][sample]];
    const tangent: Pair = [walls.tangent[0][sample], walls.tangent[1][sample]];
    const [width, height] = cellAround(solution, x, y);
    const reach = Math.abs(normal[0]) * width + Math.abs(normal[1]) * height;
    const [dx, dy] = [mesh.x.fold(x) - walls.x[sample], mesh.y.fold(y) - walls.y[sample]];
    const gap = dx * normal[0] + dy * normal[1];
    // Beside a corner that juts out, the nearest piece of wall may be far off along its own line.
    const isFar = gap > 0 && Math.abs(dx * tangent[0] + dy * tangent[1]) > width + height;
    if (gap >= reach || isFar) return stressWithin(solution, x, y);

    const onWall = stressOnWall(
      valueAt(walls.pressure, place),
      valueAt(walls.shearStress, place),
      tangent,
      normal,
    );
    if (gap <= 0) return onWall;
    const inner = stressWithin(solution, x + (reach - gap) * normal[0], y + (reach - gap) * normal[1]);
    const blend = (part: number): number => onWall[part] + (gap / reach) * (inner[part] - onWall[part]);
    return [blend(0), blend(1), blend(2)];
  }
}

function cellAround({ mesh }: FlowSolution, x: number, y: number): Pair {
  return [mesh.x.widths[mesh.x.cellAt(x)], mesh.y.widths[mesh.y.cellAt(y)]];
}

/** By central differences over one cell, which are one-sided at a side of the box. */
function stressWithin(solution: FlowSolution, x: number, y: number): Stress {
  const sizes = cellAround(solution, x, y);
  const slope = (component: number, axis: number): number => {
    const along = solution.mesh.axes[axis];
    const ends = [-0.5, 0.5].map((side) => (axis === 0 ? x : y) + side * sizes[axis]);
    const [low, high] = along.periodic ? ends : ends.map((end) => along.fold(end));
    const velocity = (at: number): number =>
      solution.velocityAt(component, axis === 0 ? at : x, axis === 0 ? y : at);
    return high > low ? (velocity(high) - velocity(low)) / (high - low) : 0;
  };
  const viscosity = solution.between(solution.viscosity(), x, y);
  const pressure = solution.pressureAt(x, y);
  return [
    2 * viscosity * slope(0, 0) - pressure,
    2 * viscosity * slope(1, 1) - pressure,
    viscosity * (slope(0, 1) + slope(1, 0)),
  ];
}

import type { Domain } from "../../src/model/domain.ts";
import type { Region } from "../../src/numerics/geometry.ts";
import type { Cells } from "./cells.ts";

/** What happens to a centre that has crossed a wall: it stops there, or comes back in by as much. */
export type Rebound = "stop" | "reflect";

const ATTEMPTS = 8;
/** The distance over which a wall's slope is taken, as a share of the domain's size. */
const DIFFERENCE = 1e-7;
const normal = new Float64Array(3);
const centre = new Float64Array(3);
const periods = new Float64Array(3);

/** Writes the unit vector along which the distance from a region's edge grows. */
export function outwardNormal(
  domain: Domain,
  { distance }: Region,
  point: Float64Array,
  out: Float64Array,
): void {
  const x = point[0];
  const y = point[1];
  const z = point[2];
  const h = DIFFERENCE * domain.size[0];
  const gx = distance(x + h, y, z) - distance(x - h, y, z);
  const gy = domain.dimensions > 1 ? distance(x, y + h, z) - distance(x, y - h, z) : 0;
  const gz = domain.dimensions > 2 ? distance(x, y, z + h) - distance(x, y, z - h) : 0;
  const length = Math.sqrt(gx * gx + gy * gy + gz * gz) || 1;
  out[0] = gx / length;
  out[1] = gy / length;
  out[2] = gz / length;
}

/**
 * Brings a point back into the domain: round periodic edges, and inside the box and the domain's shape. `shift` gets
 * the whole periods that were taken off. Returns false if it is still outside the shape, as in a sharp corner.
 */
export function confinePoint(
  domain: Domain,
  point: Float64Array,
  shift: Float64Array,
  rebound: Rebound,
): boolean {
  const { region } = domain;
  shift[0] = shift[1] = shift[2] = 0;
  confineToBox(domain, point, shift, rebound);
  if (!region) return true;
  for (let attempt = 0; !region.contains(point[0], point[1], point[2]); attempt++) {
    if (attempt === ATTEMPTS) return false;
    const outside = region.distance(point[0], point[1], point[2]);
    const depth =
      outside * (rebound === "reflect" && attempt === 0 ? 2 : 1) + 0.01 * DIFFERENCE * domain.size[0];
    outwardNormal(domain, region, point, normal);
    for (let axis = 0; axis < domain.dimensions; axis++) point[axis] -= depth * normal[axis];
    confineToBox(domain, point, shift, "stop");
  }
  return true;
}

/** Puts a cell's centre at a point, confined as above. If that fails, the cell stays where it is. */
export function moveTo(
  cells: Cells,
  entity: number,
  point: Float64Array,
  rebound: Rebound = "stop",
): boolean {
  if (!confinePoint(cells.domain, point, periods, rebound)) return false;
  const { position, departure } = cells;
  position.x[entity] = point[0];
  position.y[entity] = point[1];
  position.z[entity] = point[2];
  if (periods[0] !== 0) departure.x[entity] -= periods[0];
  if (periods[1] !== 0) departure.y[entity] -= periods[1];
  if (periods[2] !== 0) departure.z[entity] -= periods[2];
  return true;
}

/** Confines a cell's centre where it stands. Returns false if it is still outside; the caller then undoes its move. */
export function confine(cells: Cells, entity: number, rebound: Rebound = "stop"): boolean {
  centre[0] = cells.position.x[entity];
  centre[1] = cells.position.y[entity];
  centre[2] = cells.position.z[entity];
  return moveTo(cells, entity, centre, rebound);
}

function confineToBox(domain: Domain, point: Float64Array, shift: Float64Array, rebound: Rebound): void {
  for (let axis = 0; axis < domain.dimensions; axis++) {
    const size = domain.size[axis];
    const offset = point[axis] - domain.origin[axis];
    if (offset >= 0 && offset < size) continue;
    if (domain.periodic[axis]) {
      const whole = size * Math.floor(offset / size);
      point[axis] -= whole;
      shift[axis] += whole;
    } else {
      // Any number of reflections fold the line with period 2 size.
      const folded = Math.abs(offset - 2 * size * Math.round(offset / (2 * size)));
      point[axis] =
        domain.origin[axis] + (rebound === "reflect" ? folded : Math.min(Math.max(offset, 0), size));
    }
  }
}

import { NUMBER } from "../../src/expr/dimension.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";

const MOST_POINTS = 1 << 24;

interface Span {
  from?: Expression[];
  to?: Expression[];
}

/** Evenly spaced centres along each axis of the domain, of bins or of lumps. */
export function readLattice(model: Model, domain: Domain, numbers: Expression[], span: Span): Float64Array[] {
  if (!span.from !== !span.to) fail(span, '"from" and "to" go together', "key");
  const counts = domain.perAxis(numbers, 1, (count) =>
    model.constant(count, NUMBER, { must: "positive whole" }),
  );
  const total = counts[0] * counts[1] * counts[2];
  if (total > MOST_POINTS)
    fail(numbers, `there can be at most ${MOST_POINTS} in all, but these are ${total}`);

  const [from, to] = [span.from, span.to].map(
    (corner) =>
      corner && domain.perAxis(corner, 0, (at, axis) => model.constant(at, domain.meanings[axis].dimension)),
  );

  return numbers.map((written, axis) => {
    const count = counts[axis];
    if (count < 2) fail(written, "there must be at least 2 along each axis");
    const half = domain.size[axis] / count / 2;
    const first = from?.[axis] ?? domain.origin[axis] + half;
    const last = to?.[axis] ?? domain.origin[axis] + domain.size[axis] - half;
    if (!(first < last))
      fail([span, "to", axis], `this must lie beyond "from", which is ${first}, but it is ${last}`);
    if (last < domain.origin[axis] || first > domain.origin[axis] + domain.size[axis])
      fail([span, "from", axis], `all centres from ${first} to ${last} lie outside the domain`);
    return Float64Array.from({ length: count }, (_, k) => first + ((last - first) * k) / (count - 1));
  });
}

/** A coordinate in spacings from the first centre. */
export function placeAmong(centres: Float64Array, at: number): number {
  const last = centres.length - 1;
  return ((at - centres[0]) / (centres[last] - centres[0])) * last;
}

/** The index of the point of a lattice whose cell holds a place, or -1. */
export function indexAt(lattice: readonly Float64Array[], point: readonly number[]): number {
  let index = 0;
  for (let axis = lattice.length - 1; axis >= 0; axis--) {
    const along = Math.round(placeAmong(lattice[axis], point[axis]));
    if (!(along >= 0 && along < lattice[axis].length)) return -1;
    index = index * lattice[axis].length + along;
  }
  return index;
}

/** A point's index along each axis. */
export function indicesOf(lattice: readonly Float64Array[], index: number): number[] {
  let rest = index;
  return lattice.map(({ length }) => {
    const along = rest % length;
    rest = (rest - along) / length;
    return along;
  });
}

export function centreOf(lattice: readonly Float64Array[], index: number): number[] {
  return indicesOf(lattice, index).map((along, axis) => lattice[axis][along]);
}

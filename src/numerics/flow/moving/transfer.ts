import type { Equations } from "../equations.ts";

/**
 * Carries a flow over to the same mesh cut at other walls. A face whose open part has changed takes the velocity at
 * its new middle, along the old gradient. The result is nearly free of divergence, but not quite.
 */
export function transfer(from: Equations, source: Float64Array, to: Equations, target: Float64Array): void {
  for (let face = 0; face < to.faces.closed; face++) target[face] = velocityOn(from, source, to, face);
  to.pressureOf(target).set(from.pressureOf(source));
  spreadPressure(from, to, to.pressureOf(target));
}

function velocityOn(from: Equations, source: Float64Array, { faces }: Equations, face: number): number {
  const { links, faces: old } = from;
  const [axis, along, across] = [faces.axis[face], faces.along[face], faces.across[face]];

  for (const aside of [0, -1, 1]) {
    const donor = old.at(axis, along, across + aside);
    if (donor === old.closed) continue;
    const shift = faces.position[1 - axis][face] - old.position[1 - axis][donor];
    const link = links.ofFace[4 * donor + (shift > 0 ? 3 : 2)];
    const inner = links.ofFace[4 * donor + (shift > 0 ? 2 : 3)];
    // A sliver's own gradient towards the wall is too unsure to carry far.
    return (
      source[donor] +
      shift * links.gradient(old.aperture[donor] < 0.5 && link > links.none ? inner : link, source)
    );
  }

  // A face that lies along the wall's new place moves like the one behind it.
  return source[old.at(axis, along - 1, across)] + source[old.at(axis, along + 1, across)];
}

/** Cells that were dry take the pressure of a neighbour, layer by layer; cells that are now dry have none. */
function spreadPressure(from: Equations, { faces }: Equations, pressure: Float64Array): void {
  const { free, below, above, cut } = faces;
  const known = from.faces.cut.volume.map((volume, cell) => Number(volume > 0 && cut.volume[cell] > 0));
  for (let cell = 0; cell < pressure.length; cell++) pressure[cell] *= known[cell];

  for (let spreading = true; spreading; ) {
    spreading = false;
    for (let face = 0; face < free; face++) {
      if (known[below[face]] === known[above[face]]) continue;
      const [wet, dry] = known[below[face]] ? [below[face], above[face]] : [above[face], below[face]];
      pressure[dry] = pressure[wet];
      known[dry] = 1;
      spreading = true;
    }
  }
}

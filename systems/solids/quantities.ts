import { InputError } from "../../src/core/errors.ts";
import { exp } from "../../src/core/maths/index.ts";
import { arrayBinding } from "../../src/expr/binding.ts";
import { type Dimension, LENGTH, NUMBER, PRESSURE } from "../../src/expr/dimension.ts";
import type { Domain, GridValue } from "../../src/model/domain.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import { Mask } from "../../src/numerics/mask.ts";
import { PLACES, POINTS, WEIGHTS } from "../../src/numerics/solid/element.ts";
import { coveredVoxels, type Spot } from "../../src/numerics/solid/locator.ts";
import { DISSIPATION, ENERGY, INTACT } from "../../src/numerics/solid/material.ts";
import { pushForward, Spring, XX, XY, YY, ZZ } from "../../src/numerics/solid/tensor.ts";
import type { Deformable } from "./deformable.ts";
import { QUANTITY_NAMES, type QuantityName } from "./schema.ts";

type AtSpot = (spot: Spot) => number;
type AtPoint = (point: number) => number;

/** `drawn` is a smoother form of the value, for pictures. */
type Quantity = readonly [dimension: Dimension, value: AtSpot, drawn?: AtSpot];
export type Quantities = Readonly<Record<QuantityName, Quantity>>;

/** The linear fit to an element's quadrature points. It does not smear a jump between materials. */
function fitted(solid: Deformable, valueAt: AtPoint): AtSpot {
  // The fit at the corners of the element that was read last.
  const corners = new Float64Array(3);
  let [known, edition] = [-1, -1];
  return ({ element, shares }) => {
    if (element !== known || edition !== solid.edition) {
      known = element;
      edition = solid.edition;
      corners.fill(0);
      for (let q = 0; q < POINTS; q++) {
        const part = WEIGHTS[q] * valueAt(POINTS * element + q);
        for (let k = 0; k < 3; k++) corners[k] += part * (12 * PLACES[3 * q + k] - 3);
      }
    }
    return shares[0] * corners[0] + shares[1] * corners[1] + shares[2] * corners[2];
  };
}

/** The value at the nearest quadrature point, which keeps its sign and can only move as that point's does. */
function nearest(valueAt: AtPoint): AtSpot {
  return (spot) => {
    let [best, least] = [0, Infinity];
    for (let q = 0; q < POINTS; q++) {
      let squared = 0;
      for (let k = 0; k < 3; k++)
        squared += (spot.shares[k] - PLACES[3 * q + k]) * (spot.shares[k] - PLACES[3 * q + k]);
      if (squared < least) [best, least] = [q, squared];
    }
    return valueAt(POINTS * spot.element + best);
  };
}

function bounded(solid: Deformable, dimension: Dimension, most: number, valueAt: AtPoint): Quantity {
  const fit = fitted(solid, valueAt);
  return [dimension, nearest(valueAt), (spot) => Math.max(0, Math.min(most, fit(spot)))];
}

/** All that can be read at a point of a body. */
export function quantitiesOf(solid: Deformable): Quantities {
  const { material } = solid;
  const { records, recordLength } = material;
  const recorded = (point: number, part: number): number => records[point * recordLength + part];
  const [alongX, alongY] = [0, 1].map(
    (axis): AtSpot =>
      (spot) =>
        solid.displacementOf(axis, spot),
  );
  const [xx, yy, zz, xy] = [XX, YY, ZZ, XY].map((part) =>
    fitted(solid, (point) => material.trueStress(point, part)),
  );
  const length = (a: number, b: number): number => Math.sqrt(a * a + b * b);
  // The centre and the radius of Mohr's circle.
  const centre: AtSpot = (spot) => (xx(spot) + yy(spot)) / 2;
  const radius: AtSpot = (spot) => length((xx(spot) - yy(spot)) / 2, xy(spot));

  const spring = new Spring();
  const largestStretch: AtPoint = (point) => {
    const b = new Float64Array(4);
    pushForward(records.subarray(point * recordLength), b);
    spring.align(b);
    return exp(Math.max(spring.strain[0], spring.strain[2]));
  };

  return {
    displacement: [LENGTH, (spot) => length(alongX(spot), alongY(spot))],
    displacement_x: [LENGTH, alongX],
    displacement_y: [LENGTH, alongY],
    stress_xx: [PRESSURE, xx],
    stress_yy: [PRESSURE, yy],
    stress_zz: [PRESSURE, zz],
    stress_xy: [PRESSURE, xy],
    von_mises: [PRESSURE, (spot) => length(centre(spot) - zz(spot), Math.sqrt(3) * radius(spot))],
    max_shear: [PRESSURE, radius],
    principal_stress: [PRESSURE, (spot) => Math.max(centre(spot) + radius(spot), zz(spot))],
    pressure: [PRESSURE, (spot) => -(2 * centre(spot) + zz(spot)) / 3],
    stretch: [NUMBER, fitted(solid, largestStretch)],
    volume_ratio: [NUMBER, fitted(solid, (point) => material.volumeRatio(point))],
    energy: bounded(solid, PRESSURE, Infinity, (point) => recorded(point, INTACT) * recorded(point, ENERGY)),
    damage: bounded(solid, NUMBER, 1, (point) => 1 - recorded(point, INTACT)),
    dissipation: bounded(solid, PRESSURE, Infinity, (point) => recorded(point, DISSIPATION)),
    inside: [NUMBER, ({ isInside }) => Number(isInside)],
  };
}

/** Makes a body's quantities readable as fields are, at the places where it rests. */
export function defineQuantities(
  domain: Domain,
  grid: Grid,
  solid: Deformable,
  quantities: Quantities,
): void {
  const { mesh, locator } = solid;
  let spots: Spot[] | undefined;
  let mask: Mask | undefined;

  const findMask = (): Mask => {
    const inside = new Uint8Array(grid.voxels);
    for (const voxel of coveredVoxels(mesh, mesh.x, mesh.y, grid).keys()) inside[voxel] = 1;
    if (inside.includes(1)) return new Mask(grid, inside);
    throw new InputError(
      `no voxel's centre lies in "${solid.name}": use mean_in(), max_in() and the like, or a finer grid`,
    );
  };

  for (const name of QUANTITY_NAMES) {
    const [dimension, valueAt] = quantities[name];
    let onGrid: Float64Array | undefined;
    let edition = -1;
    const values = (): Float64Array => {
      solid.start();
      onGrid ??= new Float64Array(grid.voxels);
      if (edition === solid.edition) return onGrid;
      edition = solid.edition;
      spots ??= Array.from(onGrid, (_, voxel) => {
        const [x, y] = grid.centreOf(voxel);
        return locator.nearest(x, y);
      });
      for (let voxel = 0; voxel < onGrid.length; voxel++) onGrid[voxel] = valueAt(spots[voxel]);
      return onGrid;
    };

    const value: GridValue = {
      ...arrayBinding(`${solid.name}.${name}`, dimension, values),
      values,
      refresh: () => solid.start(),
      at: (x, y) => valueAt(locator.nearest(x, y)),
      // Only what works on voxels asks for it, so a body may be smaller than one of them.
      get mask(): Mask | undefined {
        if (name !== "inside") mask ??= findMask();
        return name === "inside" ? undefined : mask;
      },
    };
    domain.scope.define(value.name, "a value of a solid", value);
  }
}

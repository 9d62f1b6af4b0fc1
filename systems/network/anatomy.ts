import { argumentBinding } from "../../src/expr/binding.ts";
import { compileSiteValue, type SiteValue } from "../../src/expr/compile.ts";
import { type Dimension, LENGTH, NUMBER, PRESSURE } from "../../src/expr/dimension.ts";
import { type Binding, read, substitute } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { Expression, fail } from "../../src/model/settings.ts";
import type { TubeLaw, Vessel, VesselOptions } from "../../src/numerics/network/mesh.ts";
import type { VesselDescription } from "./description.ts";
import type { NetworkPoints } from "./points.ts";

const MOST_CELLS = 1_000_000;

/** The names that a wall may depend on, in the order of their arguments. */
const PLACE = ["z", "network.length", "network.rest_radius"];

export function meshOptions(model: Model, vessel: VesselDescription): VesselOptions {
  const { name, own, row } = vessel;
  const positive = (written: Expression, dimension: Dimension): number =>
    model.constant(written, dimension, { must: "positive" });

  const length = own?.length ? positive(own.length, LENGTH) : (row?.length ?? vessel.fail('has no "length"'));
  const cells = Math.max(2, Math.ceil(length / positive(vessel.need("cell_length"), LENGTH) - 1e-9));
  if (cells > MOST_CELLS)
    vessel.fail(
      `would have ${cells} cells: see that its length and "cell_length" are in the units that you mean`,
    );

  const [profile, factor] = [vessel.setting("profile"), vessel.setting("momentum_factor")];
  const d = profile ? positive(profile, NUMBER) : 2;
  const momentumFactor = factor ? positive(factor, NUMBER) : (d + 2) / (d + 1);
  if (factor && momentumFactor < 1)
    fail(factor, `this is at least 1 for any profile, but it is ${momentumFactor}`);

  return { name, length, cells, periodic: own?.periodic ?? false, momentumFactor, shearFactor: d + 2 };
}

/** Gives the mesh its walls: P = P_rest + (4 E h / 3 r^2) (R - r), for a thin incompressible wall of rest radius r. */
export class Anatomy {
  private readonly compiled = new Map<Expression, SiteValue>();

  constructor(
    private readonly model: Model,
    private readonly points: NetworkPoints,
  ) {}

  shape(vessel: Vessel, description: VesselDescription): void {
    const { mesh, restRadius } = this.points;
    const { first, last, length, cells } = vessel;

    const radius = this.radiusOf(description, length);
    const modulus = this.along(description.wall("modulus"), PRESSURE);
    const thickness = this.along(description.wall("thickness"), LENGTH);
    const restPressure = this.along(description.setting("rest_pressure") ?? 0, PRESSURE);

    /** Returns the rest radius. */
    const setWall = ({ stiffness, floor }: TubeLaw, k: number, z: number): number => {
      const place = Float64Array.of(z, length, 0);
      const positive = (key: string, value: SiteValue): number => {
        const found = value(0, place);
        return found > 0 && Number.isFinite(found)
          ? found
          : description.fail(`has a ${key} of ${found} at z = ${z}`);
      };

      const r = positive("radius", radius);
      place[2] = r;
      const pressurePerRadius =
        (4 * positive("modulus", modulus) * positive("thickness", thickness)) / (3 * r * r);
      stiffness[k] = pressurePerRadius / Math.sqrt(Math.PI);
      floor[k] = restPressure(0, place) - pressurePerRadius * r;
      if (!Number.isFinite(floor[k])) description.fail(`has a rest pressure that is not finite at z = ${z}`);
      return r;
    };

    for (let k = first; k <= last; k++) restRadius[k] = setWall(mesh.atPoints, k, mesh.position[k]);
    for (let k = first; k < last; k++) setWall(mesh.atFaces, k, (length * (k - first)) / cells);

    const isAlike = (values: Float64Array): boolean =>
      Math.abs(values[last] - values[first]) <= 1e-9 * Math.abs(values[first]);
    if (vessel.periodic && !(isAlike(mesh.atPoints.stiffness) && isAlike(mesh.atPoints.floor)))
      description.fail("is periodic, so its wall must be the same at both ends");
  }

  private radiusOf(description: VesselDescription, length: number): SiteValue {
    const given = description.own?.radius ?? description.row?.radius ?? description.fail('has no "radius"');
    if (given instanceof Expression) return this.along(given, LENGTH, PLACE.slice(0, 2));

    const [start, end] = given.map((value) =>
      typeof value === "number" ? value : this.model.constant(value, LENGTH),
    );
    return (_, place) => start + ((end - start) * (place as Float64Array)[0]) / length;
  }

  /** A setting as a function of the arguments `PLACE`, of which it may read those named. */
  private along(given: Expression | number, dimension: Dimension, names = PLACE): SiteValue {
    if (typeof given === "number") return () => given;
    const known = this.compiled.get(given);
    if (known) return known;

    const { model, points } = this;
    const allowed = [...points.arrays.keys()].filter(({ name }) => names.includes(name));
    const tree = model.formula(given, points.scope, dimension, { timing: "fixed" });
    model.requireConstant(given, tree, allowed);

    const asArgument = (binding: Binding): Binding =>
      argumentBinding(binding.name, LENGTH, PLACE.indexOf(binding.name));
    const value = compileSiteValue(
      substitute(tree, (binding) => (allowed.includes(binding) ? read(asArgument(binding)) : undefined)),
    )();
    this.compiled.set(given, value);
    return value;
  }
}

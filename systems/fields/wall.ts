import type { Entry } from "../../src/core/ledger.ts";
import { argumentBinding } from "../../src/expr/binding.ts";
import { compileSiteValue, type Prepare, type SiteValue } from "../../src/expr/compile.ts";
import { slopeOf } from "../../src/expr/derivative.ts";
import { add } from "../../src/expr/operations.ts";
import { type Binding, bindingsOf, number, read, substitute, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import type { Face } from "../../src/numerics/diffusion/faces.ts";
import type { Opening } from "./boundary.ts";
import { axisOf, isSteady, readsHere } from "./dependence.ts";
import type { Diffusivity } from "./diffusivity.ts";
import type { GridField } from "./grid-field.ts";

/** A wall's expressions take x, y and z, then the field's own value on the wall, then those of other fields. */
const OWN = 3;

/** The functions of a wall, prepared for the present state. */
interface Laws {
  condition: SiteValue;
  slope: SiteValue;
  diffusivity: SiteValue;
}

/** A value or a flux on one opening. Each face adds `rate` = `gain` - `loss` u to du/dt in its voxel. */
export class Wall {
  readonly name: string;
  readonly faces: readonly Face[];
  readonly voxels: Int32Array;
  /** The weights of those voxels. */
  readonly weights: Float64Array;
  readonly rate: Float64Array;
  readonly gain: Float64Array;
  readonly loss: Float64Array;
  readonly tree: Tree;
  readonly isFlux: boolean;
  readonly entry: Entry;
  /** Whether `gain` and `loss` stay as they are all through a tick. */
  readonly isSteady: boolean;
  /** Whether it reads the values on other walls. */
  readonly isCoupled: boolean;

  private readonly readsVoxel: boolean;
  private readonly values: Float64Array;
  /** Each face's area over its voxel's volume. */
  private readonly exposures: Float64Array;
  private readonly others: readonly GridField[];
  private readonly args: Float64Array;
  private readonly laws: Record<keyof Laws, Prepare<SiteValue>>;

  constructor(
    model: Model,
    private readonly field: GridField,
    private readonly diffusivity: Diffusivity,
    { name, condition, production, readsVoxel, faces, values }: Opening,
    fields: readonly GridField[],
  ) {
    const { binding } = field;
    const { value, flux } = condition;
    const { scope } = field.domain;
    this.isFlux = !value;
    if (value) this.tree = model.formula(value, scope, binding.dimension);
    else this.tree = add(flux ? model.formula(flux, scope, field.fluxDimension) : number(0), production);
    if (value && readsHere(this.tree, binding))
      fail(value, `a value on a wall cannot depend on ${field.name} there: write the law as a "flux"`);

    this.readsVoxel = readsVoxel;
    this.name = name;
    this.faces = faces;
    this.values = values;
    this.voxels = Int32Array.from(faces, (face) => face.voxel);
    this.weights = Float64Array.from(faces, ({ voxel }) => field.grid.weights?.[voxel] ?? 1);
    this.exposures = Float64Array.from(faces, ({ voxel, area }) => area / field.grid.volumeOf(voxel));
    [this.rate, this.gain, this.loss] = [0, 1, 2].map(() => new Float64Array(faces.length));
    this.entry = field.entry(`boundary ${name}`);
    this.isSteady = diffusivity.isSteady && isSteady(model, this.tree);
    const reads = bindingsOf([this.tree]);
    this.isCoupled = fields.some((other) => other !== field && reads.has(other.binding));

    const trees = [this.tree, diffusivity.tree];
    this.others = fields.filter(
      (other) => other !== field && trees.some((tree) => readsHere(tree, other.binding)),
    );
    this.args = new Float64Array(OWN + 1 + this.others.length);
    this.laws = {
      condition: this.compile(this.tree),
      slope: this.compile(slopeOf(this.tree, binding)),
      diffusivity: this.compile(diffusivity.tree),
    };
  }

  /** Forgets the values on the wall, so that those to come depend on the present state alone. */
  reset(): void {
    const { values, voxels } = this;
    for (let k = 0; k < voxels.length; k++) values[k] = this.field.values[voxels[k]];
  }

  /** Works out the values on the wall and the terms that follow. Returns whether any value moved beyond rounding. */
  refresh(): boolean {
    const { faces, values } = this;
    const laws = {
      condition: this.laws.condition(),
      slope: this.laws.slope(),
      diffusivity: this.laws.diffusivity(),
    };
    let hasMoved = false;
    for (let k = 0; k < faces.length; k++) {
      const before = values[k];
      this.gather(faces[k]);
      if (this.isFlux) this.applyFlux(k, laws);
      else this.applyValue(k, laws);
      if (Math.abs(values[k] - before) > 1e-14 * Math.abs(before)) hasMoved = true;
    }
    return hasMoved;
  }

  /** Adds the rates to `out`, and returns their weighted sum. */
  addRates(out: Float64Array): number {
    const { voxels, weights, rate } = this;
    let sum = 0;
    for (let k = 0; k < voxels.length; k++) {
      out[voxels[k]] += rate[k];
      sum += weights[k] * rate[k];
    }
    return sum;
  }

  /** Whether it has so many faces, and all with the same `loss`. */
  isEvenOver(count: number): boolean {
    return this.faces.length === count && this.loss.every((loss) => loss === this.loss[0]);
  }

  private applyValue(k: number, laws: Laws): void {
    const { voxel, depth } = this.faces[k];
    const value = laws.condition(voxel, this.args);
    this.values[k] = value;
    this.loss[k] = (this.exposures[k] * this.diffusivityTowards(value, voxel, laws)) / depth;
    this.gain[k] = this.loss[k] * value;
    this.rate[k] = this.loss[k] * (value - this.field.values[voxel]);
  }

  private applyFlux(k: number, laws: Laws): void {
    const { args } = this;
    const { voxel, depth, slant } = this.faces[k];
    const u = this.field.values[voxel];
    // The flux that diffusion carries for each unit by which the wall exceeds the voxel.
    let transfer = this.readsVoxel ? Infinity : this.diffusivity.at(voxel) / (depth * slant);
    let value = this.readsVoxel ? u : this.balance(voxel, transfer, laws);
    for (let round = 0; this.diffusivity.isNonlinear && !this.readsVoxel && round < 20; round++) {
      const before = value;
      transfer = this.diffusivityTowards(value, voxel, laws) / (depth * slant);
      value = this.balance(voxel, transfer, laws);
      if (!(Math.abs(value - before) > 1e-12 * Math.abs(value))) break;
    }
    args[OWN] = value;
    const uptake = Math.max(0, -laws.slope(voxel, args)) || 0;
    // The two are equal, but under a very fast law only the first keeps its digits.
    const flux = uptake > transfer ? transfer * (value - u) : laws.condition(voxel, args);
    const perVolume = slant * this.exposures[k];
    this.values[k] = value;
    this.rate[k] = perVolume * flux;
    this.loss[k] = uptake > 0 ? perVolume / (1 / uptake + 1 / transfer) : 0;
    this.gain[k] = this.rate[k] + this.loss[k] * u;
    // An outflow that stops at zero is taken in proportion to u, so that a long step cannot overdraw.
    args[OWN] = 0;
    if (this.gain[k] < 0 && u > 0 && laws.condition(voxel, args) >= 0) {
      this.loss[k] = -this.rate[k] / u;
      this.gain[k] = 0;
    }
  }

  /** The value w on the wall at which diffusion carries the flux on: transfer (w - u) = flux(w), by Newton's method. */
  private balance(voxel: number, transfer: number, laws: Laws): number {
    const { args } = this;
    const u = this.field.values[voxel];
    let value = u;
    for (let iteration = 0; iteration < 40; iteration++) {
      args[OWN] = value;
      const slope = laws.slope(voxel, args) || 0;
      // A flux that feeds on itself this fast has no balance within half a voxel.
      if (slope >= transfer / 2) return u;
      const next = value + (laws.condition(voxel, args) - transfer * (value - u)) / (transfer - slope);
      if (!(Math.abs(next - value) > 1e-14 * Math.abs(next))) return next;
      args[OWN] = 0;
      const overshoots = value > 0 && next < 0 && laws.condition(voxel, args) + transfer * u >= 0;
      value = overshoots ? value / 10 : next;
    }
    return value;
  }

  private diffusivityTowards(value: number, voxel: number, laws: Laws): number {
    const inner = this.diffusivity.at(voxel);
    if (!this.diffusivity.isNonlinear) return inner;
    this.args[OWN] = value;
    return (inner + (Math.max(0, laws.diffusivity(voxel, this.args)) || 0)) / 2;
  }

  private gather(face: Face): void {
    const { args, others } = this;
    for (let axis = 0; axis < 3; axis++) args[axis] = face.point[axis];
    for (let k = 0; k < others.length; k++) args[OWN + 1 + k] = others[k].boundary.valueOn(face, this.name);
  }

  private compile(tree: Tree): Prepare<SiteValue> {
    const onWall: Binding[] = [this.field, ...this.others].map((field) => field.binding);
    return compileSiteValue(
      substitute(tree, (binding) => {
        const index = onWall.includes(binding) ? OWN + onWall.indexOf(binding) : axisOf(binding);
        return index < 0 ? undefined : read(argumentBinding(binding.name, binding.dimension, index));
      }),
    );
  }
}

/** Brings walls up to date with the state. Those that read each other take turns until they agree. */
export function refreshWalls(walls: readonly Wall[]): void {
  for (const wall of walls) wall.reset();
  const rounds = walls.some((wall) => wall.isCoupled) ? 100 : 1;
  for (let round = 0, hasMoved = true; round < rounds && hasMoved; round++) {
    hasMoved = false;
    for (const wall of walls) hasMoved = wall.refresh() || hasMoved;
  }
}

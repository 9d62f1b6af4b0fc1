import { pointText, RunError } from "../../../src/core/errors.ts";
import { exp, expm1 } from "../../../src/core/maths/index.ts";
import { argumentBinding } from "../../../src/expr/binding.ts";
import type { Prepare, SiteValues } from "../../../src/expr/compile.ts";
import {
  type Dimension,
  LENGTH,
  NUMBER,
  PRESSURE,
  quotient,
  SPEED,
  TIME,
} from "../../../src/expr/dimension.ts";
import { Scope } from "../../../src/expr/scope.ts";
import { number, type Tree } from "../../../src/expr/tree.ts";
import type { Model } from "../../../src/model/model.ts";
import type { Timing } from "../../../src/model/parameters.ts";
import { type Expression, fail, type Place, placeText } from "../../../src/model/settings.ts";
import { FlowFailure } from "../../../src/numerics/flow/failure.ts";
import type { WallLaw, WallTerms } from "../../../src/numerics/flow/moving/law.ts";
import type { MovingWall } from "../../../src/numerics/flow/moving/wall.ts";
import type { RingSettings } from "../schema.ts";
import type { WallValues } from "../values.ts";
import type { WallRings } from "../wall.ts";

const DEFAULT_SHELLS = 6;
const MOST_SHELLS = 1000;
/** The share of a node's resting radius over which the tangent stiffness is differenced. */
const NUDGE = 1e-7;
/** The prestretch is looked for between this and its inverse. */
const MOST_PRESTRETCH = 20;

/**
 * A thick incompressible wall, as one ring for each node with no stretch along the axis (after Thon et al. 2018).
 * The material that rests at radius R, between the lumen and B, has grown by theta and lies at r:
 *
 *     r^2 = a^2 + 2 integral theta R dR,    stretch = prestretch r / R
 *     p = integral (stress + (theta - 1) sigma) / theta  R dR / r^2 + (stiffness (b - B) + damping db/dt) B / b
 *
 * a and b are the inner and outer radius. The grown material's stress obeys dsigma/dt + sigma / relaxation = dg/dt.
 */
export class RingLaw implements WallLaw, WallRings {
  readonly clamped = false;
  readonly shells: number;
  readonly growth: Float64Array;
  private readonly thickness: Float64Array;
  private readonly prestretch: Float64Array;
  /** For each shell at the last accepted step, sigma and g. */
  private readonly grownStress: Float64Array;
  private readonly grownStrain: Float64Array;
  private isDriven = false;

  /** The tissue's stress and g. */
  private stresses!: Prepare<SiteValues>;
  /** The support's stiffness and damping. */
  private support!: Prepare<SiteValues>;
  private prestress!: Prepare<SiteValues>;
  private writtenGrowth?: Prepare<SiteValues>;
  private relaxation = 0;
  /** The arguments of those: the displacement, the stretch and the depth. */
  private readonly point = new Float64Array(3);
  private readonly found = new Float64Array(2);
  /** What `bearing` leaves behind: sigma and g of each shell, and the outer radius. */
  private readonly trialStress: Float64Array;
  private readonly trialStrain: Float64Array;
  private outerRadius = 0;

  constructor(
    private readonly model: Model,
    name: string,
    private readonly wall: MovingWall,
    private readonly values: WallValues,
    private readonly settings: RingSettings,
  ) {
    const { nodes } = wall.curve;
    this.shells = settings.shells
      ? model.constant(settings.shells, NUMBER, { must: "positive whole" })
      : DEFAULT_SHELLS;
    if (this.shells > MOST_SHELLS)
      fail([settings, "shells"], `a ring may have at most ${MOST_SHELLS} shells`);

    const keep = (part: string, length: number): Float64Array =>
      model.world.state.keep(`walls/${name}/rings/${part}`, new Float64Array(length));
    this.growth = keep("growth", nodes * this.shells).fill(1);
    this.grownStress = keep("grownStress", nodes * this.shells);
    this.grownStrain = keep("grownStrain", nodes * this.shells);
    this.prestretch = keep("prestretch", nodes);
    this.thickness = new Float64Array(nodes);
    this.trialStress = new Float64Array(this.shells);
    this.trialStrain = new Float64Array(this.shells);

    const { scope } = model.needDomain(settings);
    const radii = new Float64Array(this.shells + 1);
    const outerRadius = (): Float64Array =>
      this.thickness.map((_, node) => {
        this.radii(node, radii);
        return radii[this.shells];
      });
    for (const value of [
      values.add(`${name}.outer_radius`, LENGTH, () => values.onceStarted(outerRadius)),
      values.add(`${name}.prestretch`, NUMBER, () => values.onceStarted(() => this.prestretch)),
    ]) {
      scope.define(value.name, "a value of a wall", value);
    }
  }

  build(): void {
    const { model, values, settings, point, found } = this;
    const { scope } = model.needDomain(settings);
    const inShell = new Scope("is known only within the shells of rings", scope);
    const underStress = new Scope("is known only to the stresses of rings", inShell);
    underStress.defineWeakly("stretch", argumentBinding("rings.stretch", NUMBER, 1));
    inShell.defineWeakly("depth", argumentBinding("rings.depth", NUMBER, 2));
    const formula = (
      written: Expression | undefined,
      within: Scope,
      dimension: Dimension,
      timing?: Timing,
    ): Tree => (written ? model.formula(written, within, dimension, { timing, draws: false }) : number(0));
    const live = (...trees: Tree[]): Prepare<SiteValues> => {
      values.watch(trees);
      return values.compile(settings, trees);
    };

    const { stress, grown, support, growth, prestress, thickness } = settings;
    this.stresses = live(
      formula(stress, underStress, PRESSURE),
      formula(grown?.stress, underStress, PRESSURE),
    );
    this.support = live(
      formula(support?.stiffness, scope, quotient(PRESSURE, LENGTH)),
      formula(support?.damping, scope, quotient(PRESSURE, SPEED)),
    );
    this.prestress = values.compile(settings, [formula(prestress, scope, PRESSURE, "start")]);
    if (growth) this.writtenGrowth = values.compile(growth, [formula(growth, inShell, NUMBER)]);
    if (grown) this.relaxation = model.constant(grown.relaxation, TIME, { must: "positive" });

    const thicknessTree = formula(thickness, scope, LENGTH, "fixed");
    values.requireFixed(thickness, thicknessTree);
    const thicknessAt = values.compile(thickness, [thicknessTree])();
    for (let node = 0; node < this.thickness.length; node++) {
      thicknessAt(node, point, found);
      if (!(found[0] > 0 && found[0] < Infinity))
        fail(thickness, `this must be positive, but it is ${found[0]} at ${this.placeOf(node)}`);
      this.thickness[node] = found[0];
    }
  }

  driveGrowth(place: Place): Float64Array {
    if (this.settings.growth || this.isDriven)
      fail(
        place,
        `this makes the rings grow, but so does ${this.isDriven ? "another" : 'their own "growth"'}`,
        "key",
      );
    this.isDriven = true;
    return this.growth;
  }

  restingRadii(node: number, out: Float64Array): void {
    const { shells, thickness, wall } = this;
    for (let edge = 0; edge <= shells; edge++)
      out[edge] = wall.curve.rest[node] + (thickness[node] * edge) / shells;
  }

  radii(node: number, out: Float64Array): void {
    const { shells, growth, wall } = this;
    this.restingRadii(node, out);
    let resting = out[0];
    out[0] += wall.state.displacement[node];
    for (let shell = 0; shell < shells; shell++) {
      const next = out[shell + 1];
      const added = growth[node * shells + shell] * (next * next - resting * resting);
      out[shell + 1] = Math.sqrt(out[shell] * out[shell] + added);
      resting = next;
    }
  }

  /** Finds the prestretch at which the resting shape, before any growth, bears the prestress. */
  start(): void {
    const { prestretch, point, found } = this;
    const [prestress, stresses] = [this.prestress(), this.stresses()];
    const grown = this.growth.slice();
    this.growth.fill(1);
    for (let node = 0; node < prestretch.length; node++) {
      prestress(node, point.fill(0), found);
      const wanted = found[0];
      const excess = (stretch: number): number => {
        prestretch[node] = stretch;
        return this.bearing(stresses, node, 0, 0, 0) - wanted;
      };
      prestretch[node] = rootFromOne(excess);
    }
    this.growth.set(grown);
  }

  /** Brings a written growth up to date, and checks any. */
  grow(): void {
    const { shells, growth, point, found, wall } = this;
    const growthAt = this.writtenGrowth?.();
    for (let entry = 0; entry < growth.length; entry++) {
      const node = Math.floor(entry / shells);
      if (growthAt) {
        point.set([wall.state.displacement[node], 1, ((entry % shells) + 0.5) / shells]);
        growthAt(node, point, found);
        growth[entry] = found[0];
      }
      if (growth[entry] > 0 && growth[entry] < Infinity) continue;
      throw new RunError(
        `${placeText([this.settings, "growth"])}: this must be positive, but it is ${growth[entry]} at ${this.placeOf(node)}`,
      );
    }
  }

  respond(displacement: Float64Array, dt: number, terms: WallTerms): void {
    const { point, found, thickness } = this;
    const { rest } = this.wall.curve;
    const [stresses, support] = [this.stresses(), this.support()];
    const [kept, gained] = this.memoryOver(dt);

    for (let node = 0; node < rest.length; node++) {
      point[0] = displacement[node];
      support(node, point, found);
      const [stiffness, damping] = found;
      if (!(stiffness >= 0 && damping >= 0)) {
        throw new RunError(
          `${placeText([this.settings, "support"])}: both must be zero or more, ` +
            `but they are ${stiffness} and ${damping} at ${this.placeOf(node)}`,
        );
      }

      const resting = rest[node] + thickness[node];
      const forceAt = (eta: number): number => {
        const own = this.bearing(stresses, node, eta, kept, gained);
        return own + (stiffness * (this.outerRadius - resting) * resting) / this.outerRadius;
      };
      const nudge = NUDGE * rest[node];
      const further = forceAt(displacement[node] + nudge);
      terms.force[node] = forceAt(displacement[node]);
      terms.stiffness[node] = (further - terms.force[node]) / nudge;
      // b db/dt = a da/dt
      terms.damping[node] =
        (damping * resting * (rest[node] + displacement[node])) / (this.outerRadius * this.outerRadius);
    }
  }

  accept(displacement: Float64Array, dt: number): void {
    if (!this.settings.grown) return;
    const stresses = this.stresses();
    const [kept, gained] = this.memoryOver(dt);
    for (let node = 0; node < displacement.length; node++) {
      this.bearing(stresses, node, displacement[node], kept, gained);
      this.grownStress.set(this.trialStress, node * this.shells);
      this.grownStrain.set(this.trialStrain, node * this.shells);
    }
  }

  /** Over a step in which g changes evenly, sigma keeps one share of itself and gains another of that change. */
  private memoryOver(dt: number): [kept: number, gained: number] {
    const elapsed = dt / this.relaxation;
    return [exp(-elapsed), -expm1(-elapsed) / elapsed];
  }

  /** The pressure that a ring bears without its support, by the midpoint rule in each shell. */
  private bearing(stresses: SiteValues, node: number, eta: number, kept: number, gained: number): number {
    const { shells, growth, point, found, trialStress, trialStrain } = this;
    const rest = this.wall.curve.rest[node];
    const width = this.thickness[node] / shells;
    let squaredRadius = (rest + eta) * (rest + eta);
    let pressure = 0;
    point[0] = eta;

    for (let shell = 0, entry = node * shells; shell < shells; shell++, entry++) {
      const theta = growth[entry];
      const resting = rest + (shell + 0.5) * width;
      const squaredMiddle = squaredRadius + theta * width * (resting - width / 4);
      squaredRadius += 2 * theta * width * resting;

      point[1] = (this.prestretch[node] * Math.sqrt(squaredMiddle)) / resting;
      point[2] = (shell + 0.5) / shells;
      stresses(node, point, found);
      trialStrain[shell] = found[1];
      trialStress[shell] = kept * this.grownStress[entry] + gained * (found[1] - this.grownStrain[entry]);
      pressure += ((found[0] + (theta - 1) * trialStress[shell]) * resting * width) / (theta * squaredMiddle);
    }

    this.outerRadius = Math.sqrt(squaredRadius);
    if (Number.isNaN(pressure))
      throw new RunError(`${placeText(this.settings)}: the stress is not a number at ${this.placeOf(node)}`);
    return pressure;
  }

  private placeOf(node: number): string {
    return pointText(...this.wall.curve.position(node, 0));
  }
}

/** The nearest stretch to 1 at which a rising function is zero, by bisection. */
function rootFromOne(excess: (stretch: number) => number): number {
  const sign = Math.sign(excess(1));
  if (sign === 0) return 1;
  const factor = sign < 0 ? 1.1 : 1 / 1.1;
  let near = 1;
  while (Math.sign(excess(near * factor)) === sign) {
    near *= factor;
    if (Math.max(near, 1 / near) > MOST_PRESTRETCH)
      throw new FlowFailure("burst", "the rings cannot bear their prestress");
  }

  let far = near * factor;
  for (let halving = 0; halving < 50; halving++) {
    const middle = (near + far) / 2;
    if (Math.sign(excess(middle)) === sign) near = middle;
    else far = middle;
  }
  return (near + far) / 2;
}

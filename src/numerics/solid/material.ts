import { expm1 } from "../../core/maths/index.ts";
import { BRANCH_CONSTANTS, beginRelaxing, finishRelaxing } from "./branch.ts";
import { Damage, RATE } from "./damage.ts";
import { hooke, type Law } from "./laws.ts";
import { areaChange, invert, pushForward, Response, Spring, volumeChange, XX, XY, YY, ZZ } from "./tensor.ts";

/** What a material is made of. A point's constants are the spring's, then each branch's, then those of damage. */
export interface MaterialKind {
  /** "linear" is for small strains and rotations. Its constants are K and G. */
  readonly law: Law | "linear";
  readonly springConstants: number;
  readonly branches: number;
  readonly damage: "none" | "local" | "gradient";
}

/** The directions in which a point takes whatever stretch leaves it free of stress. Two of them stretch alike. */
export type Freedom = "none" | "z" | "yz";

/** Positions in a point's record, which starts with F - I. The stress is Kirchhoff's, and the energy undamaged. */
export const STRESS = 5;
export const ENERGY = 9;
export const KAPPA = 10;
export const INTACT = 11;
export const DISSIPATION = 12;
/** Then each branch has its spring's three strains, and the cosine and sine of its axes. */
const BRANCHES = 13;
const PER_BRANCH = 5;

/** Positions among a point's derivatives, which start with the 16 of stress by the rate of deformation. */
export const STRESS_BY_PHI = 16;
export const KAPPA_BY_STRAIN = 20;
export const KAPPA_BY_PHI = 24;
export const SLOPES = 25;

/** What a branch keeps through a step: Cv^-1 - I, and the two lengths of its implicit part. */
const PER_FLOW = 6;

const DAMAGE_CONSTANTS = { none: 0, local: 2, gradient: 4 };

/** A material at some points, each with its constants and its past. A step is `begin`, any `respond`s, and `commit`. */
export class Material {
  readonly isLinear: boolean;
  readonly constantsEach: number;
  readonly recordLength: number;
  /** Where a point's constants of damage start. */
  readonly damageAt: number;

  readonly constants: Float64Array;
  /** The state: a record for each point. */
  readonly records: Float64Array;
  /** The records that the last responses would lead to. */
  readonly trial: Float64Array;
  readonly slopes: Float64Array;

  private readonly flows: Float64Array;
  /** The energy lost in the explicit part of the step. */
  private readonly lostEarly: Float64Array;
  private lostLate = 0;
  private readonly spring = new Spring();
  private readonly response = new Response();
  private readonly damage = new Damage();
  private readonly tensor = new Float64Array(4);
  private readonly inverse = new Float64Array(5);
  private readonly relaxed = new Float64Array(3);

  constructor(
    readonly kind: MaterialKind,
    readonly points: number,
    private readonly freedom: Freedom,
  ) {
    this.isLinear = kind.law === "linear";
    this.damageAt = kind.springConstants + BRANCH_CONSTANTS * kind.branches;
    this.constantsEach = this.damageAt + DAMAGE_CONSTANTS[kind.damage];
    this.recordLength = BRANCHES + PER_BRANCH * kind.branches;
    this.constants = new Float64Array(points * this.constantsEach);
    this.records = new Float64Array(points * this.recordLength);
    for (let point = 0; point < points; point++) this.records[point * this.recordLength + INTACT] = 1;
    this.trial = this.records.slice();
    this.slopes = new Float64Array(points * SLOPES);
    this.flows = new Float64Array(points * kind.branches * PER_FLOW);
    this.lostEarly = new Float64Array(points);
  }

  /** Starts a step. Damage slows the dashpots by the factor f that it has now. */
  begin(dt: number): void {
    const { kind, constants, records, flows, spring, tensor, inverse } = this;
    this.trial.set(records);
    for (let point = 0, flow = 0; point < this.points && kind.branches > 0; point++) {
      const record = point * this.recordLength;
      invert(records, record, inverse);
      this.lostEarly[point] = 0;
      for (let branch = 0; branch < kind.branches; branch++, flow += PER_FLOW) {
        const from = record + BRANCHES + PER_BRANCH * branch;
        for (let i = 0; i < 3; i++) spring.strain[i] = records[from + i];
        spring.cos = records[from + 3];
        spring.sin = records[from + 4];
        const [at, span] = [this.branchAt(point, branch), dt * records[record + INTACT]];
        this.lostEarly[point] += beginRelaxing(constants, at, span, spring, flows, flow + 4);
        spring.compose(tensor);
        pushForward(inverse, tensor);
        for (let k = 0; k < 4; k++) flows[flow + k] = tensor[k];
      }
    }
  }

  /**
   * Writes a point's trial record and derivatives for the deformation I + h, and sets the free parts of h. Damage
   * is local unless its smoothed form phi is given. False if the material has no answer.
   */
  respond(point: number, h: Float64Array, phi: number | undefined): boolean {
    if (this.freedom === "none") this.stretch(point, h);
    else if (!this.stretchFreely(point, h)) return false;

    const { kind, constants, records, trial, slopes, response, damage } = this;
    const record = point * this.recordLength;
    const at = point * this.constantsEach + this.damageAt;
    const wasIntact = records[record + INTACT];
    damage.kappa = records[record + KAPPA];
    damage.intact = wasIntact;
    if (kind.damage !== "none") {
      if (phi === undefined) damage.growLocally(constants, at, response.energy);
      else if (!damage.growWith(phi, constants, at, response.energy)) return false;
    }

    const { intact } = damage;
    const broken = ((wasIntact - intact) * Math.max(0, records[record + ENERGY] + response.energy)) / 2;
    const flowed = wasIntact * this.lostEarly[point] + intact * this.lostLate;
    for (let k = 0; k < 5; k++) trial[record + k] = h[k];
    trial[record + ENERGY] = response.energy;
    trial[record + KAPPA] = damage.kappa;
    trial[record + INTACT] = intact;
    trial[record + DISSIPATION] = records[record + DISSIPATION] + flowed + broken;

    const to = point * SLOPES;
    const weakening = kind.damage === "none" ? 0 : -constants[at + RATE] * intact;
    slopes[to + KAPPA_BY_PHI] = damage.byPhi;
    for (let i = 0; i < 4; i++) {
      const byKappa = weakening * response.stress[i];
      trial[record + STRESS + i] = intact * response.stress[i];
      slopes[to + STRESS_BY_PHI + i] = byKappa * damage.byPhi;
      slopes[to + KAPPA_BY_STRAIN + i] = damage.byEnergy * response.release[i];
      for (let j = 0; j < 4; j++) {
        slopes[to + 4 * i + j] =
          intact * response.stiffness[4 * i + j] + byKappa * damage.byEnergy * response.release[j];
      }
    }
    return Number.isFinite(response.energy + flowed);
  }

  commit(): void {
    this.records.set(this.trial);
  }

  /** J. For the linear law, 1 + tr H. */
  volumeRatio(point: number): number {
    const { records } = this;
    const at = point * this.recordLength;
    return (
      1 + (this.isLinear ? records[at + XX] + records[at + YY] + records[at + ZZ] : volumeChange(records, at))
    );
  }

  /** Only the linear law has an answer for a point that is turned inside out. */
  isInverted(point: number): boolean {
    const { records } = this;
    const at = point * this.recordLength;
    return (
      areaChange(records, at) <= -1 || records[at + XX] + records[at + YY] <= -2 || records[at + ZZ] <= -1
    );
  }

  /** One part of the true (Cauchy) stress. */
  trueStress(point: number, part: number): number {
    const stress = this.records[point * this.recordLength + STRESS + part];
    return this.isLinear ? stress : stress / this.volumeRatio(point);
  }

  /** The undamaged response. */
  private stretch(point: number, h: Float64Array): void {
    const { kind, constants, trial, flows, spring, response, tensor, relaxed } = this;
    const at = point * this.constantsEach;
    response.clear();
    if (kind.law === "linear") {
      hooke(constants[at], constants[at + 1], h, response);
      return;
    }

    for (let k = 0; k < 4; k++) tensor[k] = 0;
    pushForward(h, tensor);
    spring.align(tensor);
    kind.law(constants, at, at + kind.springConstants, spring);
    for (let i = 0; i < 3; i++) spring.release[i] = spring.stress[i];
    response.add(spring);

    this.lostLate = 0;
    for (let branch = 0; branch < kind.branches; branch++) {
      const flow = (point * kind.branches + branch) * PER_FLOW;
      for (let k = 0; k < 4; k++) tensor[k] = flows[flow + k];
      pushForward(h, tensor);
      spring.align(tensor);
      const own = this.branchAt(point, branch);
      this.lostLate += finishRelaxing(constants, own, flows[flow + 4], flows[flow + 5], spring, relaxed);
      response.add(spring);

      const to = point * this.recordLength + BRANCHES + PER_BRANCH * branch;
      for (let i = 0; i < 3; i++) trial[to + i] = relaxed[i];
      trial[to + 3] = spring.cos;
      trial[to + 4] = spring.sin;
    }
  }

  /** Newton's method for the free stretch, from the guess that the volume is as it was in the last trial. */
  private stretchFreely(point: number, h: Float64Array): boolean {
    const { trial, isLinear } = this;
    const { stress, stiffness } = this.response;
    const record = point * this.recordLength;
    const isPair = this.freedom === "yz";
    h[ZZ] = trial[record + ZZ];
    if (!isLinear) {
      const change = isPair ? h[XX] : areaChange(h);
      const lateral = (volumeChange(trial, record) - change) / (1 + change);
      h[ZZ] = isPair ? lateral / (1 + Math.sqrt(1 + lateral)) : lateral;
    }
    if (isPair) h[YY] = h[ZZ];

    for (let iteration = 0; iteration < 50; iteration++) {
      this.stretch(point, h);
      const change = -stress[ZZ] / (stiffness[5 * ZZ] + (isPair ? stiffness[4 * ZZ + YY] : 0));
      const size = Math.abs(h[XX]) + Math.abs(h[YY]) + Math.abs(h[ZZ]) + Math.abs(h[XY]);
      h[ZZ] += isLinear ? change : (1 + h[ZZ]) * expm1(Math.max(-0.5, Math.min(0.5, change)));
      if (isPair) h[YY] = h[ZZ];
      if (Math.abs(change) <= 1e-6 * size + 1e-30) {
        this.condense(isPair, change);
        return true;
      }
    }
    return false;
  }

  /** Takes the last small step of the free strain linearly, and has the derivatives follow that strain. */
  private condense(isPair: boolean, change: number): void {
    const { response } = this;
    const { stress, stiffness, release } = response;
    const pair = isPair ? 1 : 0;
    const resistance = stiffness[5 * ZZ] + pair * stiffness[4 * ZZ + YY];
    const released = release[ZZ] + pair * release[YY];
    response.energy += released * change;
    for (let j = 0; j < 4; j++) release[j] -= (released * stiffness[4 * ZZ + j]) / resistance;

    for (let i = 0; i < 4; i++) {
      if (i === ZZ) continue;
      const coupling = stiffness[4 * i + ZZ] + pair * stiffness[4 * i + YY];
      stress[i] += coupling * change;
      for (let j = 0; j < 4; j++) stiffness[4 * i + j] -= (coupling * stiffness[4 * ZZ + j]) / resistance;
    }
    stress[ZZ] = 0;
    for (let j = 0; j < 4; j++) stiffness[4 * ZZ + j] = 0;
  }

  private branchAt(point: number, branch: number): number {
    return point * this.constantsEach + this.kind.springConstants + BRANCH_CONSTANTS * branch;
  }
}

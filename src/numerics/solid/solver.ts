import type { Workspace } from "../linear/workspace.ts";
import type { Breakdown, Equations } from "./equations.ts";
import { Loads } from "./loads.ts";
import { Tangent } from "./tangent.ts";

/** The share of the forces in a body that may be left out of balance, and the same for phi's equation. */
const FORCE_TOLERANCE = 1e-8;
const PHI_TOLERANCE = 1e-9;
/** A correction of this share of the displacement is down to rounding. */
const NEGLIGIBLE = 1e-11;
const MOST_ITERATIONS = 30;
const MOST_RETREATS = 4;
export const MOST_CUTS = 10;

/** Why a step could not be completed. */
export interface Failure {
  readonly cause: Breakdown["cause"] | "unbalanced";
  readonly element?: number;
  /** The share of the step at which the body was last in equilibrium. */
  readonly reached: number;
}

/** Takes a body from one equilibrium to the next by Newton's method, in shorter steps where that fails. */
export class SolidSolver {
  readonly unknowns: Float64Array;
  /** Those that it is in equilibrium with. */
  readonly loads: Loads;
  /** Those at the end of the last step that was asked for. */
  readonly target: Loads;
  /** At each held unknown, the force of the support on the body. */
  readonly reactions: Float64Array;
  /** By name, the arrays that make up its state. */
  readonly state: Readonly<Record<string, Float64Array>>;

  /** What the last step added to the unknowns and to the loads. */
  private readonly lastMove: Float64Array;
  private readonly lastLoading: Float64Array;
  private readonly trial: Float64Array;
  private readonly trialLoads: Loads;
  private readonly correction: Float64Array;
  private tangent?: Tangent;
  /** Whether the factors are those of a body whose stiffness depends on its constants alone. */
  private isTangentKnown = false;

  constructor(
    private readonly space: Workspace,
    private readonly equations: Equations,
    private readonly held: readonly number[],
  ) {
    const { size, mesh, material } = equations;
    [this.unknowns, this.reactions, this.lastMove, this.trial, this.correction] = Array.from(
      { length: 5 },
      () => new Float64Array(size),
    );
    this.loads = new Loads(mesh);
    this.target = new Loads(mesh);
    this.trialLoads = new Loads(mesh);
    this.lastLoading = this.loads.all.slice();
    this.state = {
      unknowns: this.unknowns,
      reactions: this.reactions,
      material: material.records,
      loads: this.loads.all,
      "last move": this.lastMove,
      "last loading": this.lastLoading,
    };
  }

  /** To be called when the material's constants have changed. */
  forgetStiffness(): void {
    this.isTangentKnown = false;
  }

  /**
   * Moves on by the time dt. `loadsAt` gives the loads after a share of that time, in arrays that it may reuse.
   * After a failure the body is as it last stood.
   */
  advance(loadsAt: (share: number) => Loads, dt: number): Failure | undefined {
    const { loads, target, trialLoads } = this;
    target.all.set(loadsAt(1).all);

    // Shorter steps keep to the loads' own course, so that a clamp that turns does not squeeze. What has jumped since
    // the last equilibrium is brought in gradually.
    let jump: Float64Array | undefined;
    const failure = this.follow(0, dt, (share) => {
      jump ??= loadsAt(0).all.map((load, k) => load - loads.all[k]);
      const { all } = loadsAt(share);
      for (let k = 0; k < all.length; k++) trialLoads.all[k] = all[k] - (1 - share) * jump[k];
    });
    if (!failure) return undefined;

    // The course itself may have a jump, which only a straight line can divide.
    const { reached } = failure;
    const from = loads.all.slice();
    return this.follow(reached, dt, (share) => {
      const left = (1 - share) / (1 - reached);
      for (let k = 0; k < from.length; k++)
        trialLoads.all[k] = target.all[k] + left * (from[k] - target.all[k]);
    });
  }

  /** A function that overwrites small further forces with the move that they cause within dt. It holds until the next step. */
  linearised(dt: number): (forces: Float64Array) => void {
    const { equations, trial, trialLoads } = this;
    trial.set(this.unknowns);
    trialLoads.all.set(this.loads.all);
    equations.material.begin(dt);
    equations.evaluate(trial, trialLoads);
    const tangent = this.factorise();
    return (forces) => {
      for (const k of this.held) forces[k] = 0;
      tangent.solve(forces);
    };
  }

  /** Goes from a share of the step to its end. `load` sets the trial loads for any share short of that. */
  private follow(start: number, dt: number, load: (share: number) => void): Failure | undefined {
    for (let reached = start, cuts = 0, mayGuess = true; reached < 1; ) {
      const next = Math.min(1, reached + 1 / (1 << cuts));
      if (next < 1) load(next);
      else this.trialLoads.all.set(this.target.all);

      const failure = this.balance((next - reached) * dt, mayGuess);
      mayGuess = !failure;
      if (!failure) {
        this.accept();
        reached = next;
        cuts = Math.max(0, cuts - 1);
      } else if (++cuts > MOST_CUTS) return { ...failure, reached };
    }
    return undefined;
  }

  private balance(dt: number, mayGuess: boolean): Omit<Failure, "reached"> | undefined {
    const { equations, unknowns, trial, trialLoads, correction, held } = this;
    const { residual, motions, material } = equations;
    const onward = mayGuess ? this.continuation() : 0;
    for (let k = 0; k < trial.length; k++) trial[k] = unknowns[k] + onward * this.lastMove[k];
    material.begin(dt);

    let breakdown = equations.evaluate(trial, trialLoads);
    let lastBreakdown: Breakdown | undefined;
    for (let iteration = 0; iteration <= MOST_ITERATIONS && !breakdown; iteration++) {
      const negligible = NEGLIGIBLE * Math.max(largest(unknowns, motions), largest(trial, motions));
      const isStill = iteration > 0 && largest(correction, motions) <= negligible;

      for (let k = 0; k < trial.length; k++) correction[k] = -residual[k];
      for (const k of held) correction[k] = 0;
      const force = Math.sqrt(sumOfSquares(correction, 0, motions));
      const source = Math.sqrt(sumOfSquares(correction, motions, trial.length));
      if (!Number.isFinite(force + source)) break;
      for (const k of held) correction[k] = trialLoads.displacements[k] - trial[k];

      const isBalanced =
        (isStill || force <= FORCE_TOLERANCE * Math.sqrt(equations.forceScale)) &&
        source <= PHI_TOLERANCE * Math.sqrt(equations.phiScale);
      if (isBalanced && held.every((k) => Math.abs(correction[k]) <= negligible)) return undefined;

      this.factorise().solve(correction);
      if (!Number.isFinite(largest(correction, trial.length))) break;
      for (let retreat = 0, share = 1; retreat <= MOST_RETREATS; retreat++) {
        for (let k = 0; k < trial.length; k++) trial[k] += share * correction[k];
        breakdown = equations.evaluate(trial, trialLoads);
        if (!breakdown) break;
        lastBreakdown = breakdown;
        share = -Math.abs(share) / 2;
      }
    }
    return breakdown ?? lastBreakdown ?? { cause: "unbalanced" };
  }

  /** How many times the last move is likely to be made again, going by how far the loading goes on as it did. */
  private continuation(): number {
    const { lastLoading, loads, trialLoads } = this;
    let overlap = 0;
    for (let k = 0; k < lastLoading.length; k++)
      overlap += lastLoading[k] * (trialLoads.all[k] - loads.all[k]);
    return overlap > 0 ? Math.min(2, overlap / sumOfSquares(lastLoading, 0, lastLoading.length)) : 0;
  }

  private factorise(): Tangent {
    const { material } = this.equations;
    this.tangent ??= new Tangent(this.space, this.equations, this.held);
    if (!this.isTangentKnown) this.tangent.factorise(this.trial, this.trialLoads);
    this.isTangentKnown = material.isLinear && material.kind.damage === "none";
    return this.tangent;
  }

  private accept(): void {
    const { equations, unknowns, trial, loads, trialLoads, lastMove, lastLoading } = this;
    for (let k = 0; k < trial.length; k++) lastMove[k] = trial[k] - unknowns[k];
    for (let k = 0; k < lastLoading.length; k++) lastLoading[k] = trialLoads.all[k] - loads.all[k];
    for (const k of this.held) this.reactions[k] = equations.residual[k];
    unknowns.set(trial);
    loads.all.set(trialLoads.all);
    equations.material.commit();
  }
}

function largest(values: Float64Array, end: number): number {
  let most = 0;
  for (let k = 0; k < end; k++) most = Math.max(most, Math.abs(values[k]));
  return most;
}

function sumOfSquares(values: Float64Array, from: number, end: number): number {
  let sum = 0;
  for (let k = from; k < end; k++) sum += values[k] * values[k];
  return sum;
}

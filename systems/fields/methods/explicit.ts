import { compileFold, compileLoop, type Loop, type Sites } from "../../../src/expr/compile.ts";
import { slopeOf } from "../../../src/expr/derivative.ts";
import { apply, choose, divide, subtract } from "../../../src/expr/operations.ts";
import { number, read, substitute, type Tree, varies } from "../../../src/expr/tree.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import type { Model } from "../../../src/model/model.ts";
import { constantPart } from "../dependence.ts";
import { type Equation, refreshTransport } from "../equation.ts";
import { followExplicit, type NoteEuler } from "../reverse/explicit.ts";
import { refreshWalls } from "../wall.ts";
import { type Advance, countSteps, type Stepping } from "./backward.ts";
import { FusedStep } from "./fused-step.ts";
import { addLoss, addTimes } from "./sums.ts";

const MAX_PIECES = 1e6;
const ZERO = number(0);

/**
 * Forward Euler for transport, then for the reaction and the cells. A step in which a voxel would lose more than it
 * holds is cut into pieces, which keeps the scheme stable and positive.
 */
export function explicitMethod(model: Model, equations: readonly Equation[], step: number): Stepping {
  const { clock } = model.world;
  const schemes = equations.map((equation) => new ExplicitScheme(model, equation));
  const walls = equations.flatMap((equation) => equation.walls);
  const isSteady = equations.every((equation) => equation.hasSteadyTransport);
  let fused = FusedStep.suits(equations) ? new FusedStep(schemes) : undefined;

  let note: NoteEuler | undefined;
  const follow = (adjoint: Adjoint): void => {
    note = followExplicit(adjoint, equations);
    // It does not show the state between transport and reaction.
    fused = undefined;
  };

  /** `prepare` readies a piece that starts now, and returns how fast each field drains. */
  const inPieces = (dt: number, prepare: () => number[], take: (dt: number) => void): void => {
    const start = clock.time;
    for (let left = dt; left > 0; ) {
      clock.time = start + (dt - left);
      const rates = prepare();
      const fastest = Math.max(...rates);
      const pieces = 1 + Math.floor(left * fastest * (1 + 1e-9));
      if (pieces > MAX_PIECES) throw schemes[rates.indexOf(fastest)].tooFast();
      take(left / pieces);
      left -= left / pieces;
    }
  };
  const react = (dt: number): void =>
    inPieces(
      dt,
      () => schemes.map((scheme) => scheme.prepareReaction()),
      (piece) => {
        note?.("reaction", piece);
        for (const scheme of schemes) scheme.react(piece);
      },
    );
  const prepareTransport = (): number[] => {
    if (isSteady) refreshWalls(walls);
    else refreshTransport(equations);
    return equations.map((equation) => equation.fastestTransport());
  };

  const takeStep = (dt: number): void => {
    if (fused && equations.every(({ field }) => !field.cellTerms)) {
      for (const scheme of schemes) scheme.findTransport();
      if (fused.take(dt)) {
        for (const scheme of schemes) scheme.postInflows(dt);
        return;
      }
    }
    note?.("transport", dt);
    for (const scheme of schemes) scheme.transport(dt);
    react(dt);
  };

  const advance: Advance = (span) => {
    const [start, count] = [clock.time, countSteps(span, step)];
    if (isSteady) refreshTransport(equations);
    for (let k = 0; k < count; k++) {
      clock.time = start + (k * span) / count;
      inPieces(span / count, prepareTransport, takeStep);
    }
    clock.time = start + span;
    for (const { field } of equations) field.requireFinite(field.values, "a value");
  };
  return { advance, follow };
}

class ExplicitScheme {
  readonly rates: Float64Array;
  readonly drains: readonly Tree[];
  private readonly inflows: Float64Array;
  private readonly reaction: Loop;
  private readonly fastestDrain: () => number;

  constructor(
    model: Model,
    readonly equation: Equation,
  ) {
    const { field, walls, reaction } = equation;
    this.drains = drainsOf(equation);
    const drain = this.drains.map(usable).reduce((a, b) => apply("max", a, b));
    const largest = compileFold(drain, "max");
    const sites: Sites = varies(drain) ? field.sites : 1;
    this.rates = model.world.heap.float64(field.grid.voxels);
    this.inflows = new Float64Array(walls.length);
    this.reaction = compileLoop([reaction]);
    this.fastestDrain = () => largest(sites);
  }

  findTransport(): void {
    this.equation.transport(this.equation.field.values, this.rates, this.inflows);
  }

  postInflows(dt: number): void {
    for (const [k, { entry }] of this.equation.walls.entries()) entry.post(dt * this.inflows[k]);
  }

  transport(dt: number): void {
    this.findTransport();
    addTimes(this.equation.field.values, dt, this.rates);
    this.postInflows(dt);
  }

  /** All fields do this before any reacts. Returns the fastest rate at which a voxel drains. */
  prepareReaction(): number {
    const { field, reacted } = this.equation;
    let fastest = 0;
    if (field.cellTerms) {
      const { sink } = field.cellTerms;
      for (let i = 0; i < sink.length; i++) if (sink[i] > fastest) fastest = sink[i];
    }
    if (!reacted) return fastest;
    this.reaction(field.sites, this.rates);
    return fastest + this.fastestDrain();
  }

  react(dt: number): void {
    const { field, reacted } = this.equation;
    const { values: u, cellTerms } = field;
    const { weights } = field.grid;
    if (cellTerms) {
      if (cellTerms.exposure) addTimes(cellTerms.exposure, dt, u);
      cellTerms.uptake.post(addLoss(u, dt, cellTerms.sink, u, weights));
      cellTerms.secretion.post(addTimes(u, dt, cellTerms.source, weights));
    }
    if (!reacted) return;
    const made = addTimes(u, dt, this.rates, weights);
    if (!Number.isFinite(made)) field.requireFinite(this.rates, "a reaction");
    reacted.post(made);
  }

  tooFast(): Error {
    const { field } = this.equation;
    const sizes = this.rates.map(Math.abs);
    const voxel = sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)));
    return field.fault("changes too fast for the explicit method", Math.max(0, voxel));
  }
}

/** How fast the reaction f drains a voxel: by its tangent and, unless it is linear, by its chord from u = 0. */
function drainsOf({ field: { binding }, reaction }: Equation): Tree[] {
  const tangent = subtract(ZERO, slopeOf(reaction, binding));
  if (constantPart(reaction, binding)) return [tangent];
  const atZero = substitute(reaction, (other) => (other === binding ? ZERO : undefined));
  return [tangent, divide(subtract(atZero, reaction), read(binding))];
}

function usable(rate: Tree): Tree {
  return choose(apply("and", apply(">", rate, ZERO), apply("<", rate, number(Infinity))), rate, ZERO);
}

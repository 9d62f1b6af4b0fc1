import { InputError, RunError, unknownName } from "../../core/errors.ts";
import type { Snapshot } from "../../core/state.ts";
import { type Binding, bindingsOf, type Tree } from "../../expr/tree.ts";
import type { Model } from "../model.ts";
import type { ProbeKind } from "../probing.ts";
import type { StageRun } from "../stage-run.ts";
import { Adjoint, refuse } from "./adjoint.ts";
import { LEVELS } from "./contract.ts";
import { type Measure, shareOfIntegral, valueNow } from "./measures.ts";
import type { OpenStage } from "./stages.ts";

const MEGABYTE = 1024 * 1024;
export const DEFAULT_MEMORY = 512;
/** At one depth of the replay. */
const MOST_CHECKPOINTS = 32;

export interface Probe {
  /** For a refusal. */
  readonly name: string;
  readonly kind: ProbeKind;
  /** Limits a path to these ends of ticks, among which the start may be. They rise. */
  readonly times?: readonly number[];
  tree(model: Model): Tree;
}

export interface DifferentiationOptions {
  /** Parameters, and schedules that have `levels`. */
  by: readonly string[];
  /** Whether the derivative by the starting state is wanted too. */
  initial?: boolean;
  /** The megabytes of steps that are kept. Beyond them, parts of the run are run again from checkpoints. */
  memory?: number;
}

/** In declared units: by name, one number for a parameter, or a schedule's levels. */
export type Point = Readonly<Record<string, ArrayLike<number>>>;

export interface Cotangents {
  by: Record<string, Float64Array>;
  /** By each field's and global's values in the first row, if that was asked for. */
  initial: Record<string, Float64Array>;
}

/** The state before a tick. The one before the start is at -1. */
interface Mark {
  readonly tick: number;
  readonly state: Snapshot;
}

/** Runs a scenario any number of times, and gives the gradient of what it took from the latest run. */
export class Differentiation {
  /** The last. */
  readonly stage: StageRun;
  /** The ends of the ticks of the latest run, on the stage's clock. */
  times: number[] = [];
  /** How many ticks the latest gradient had to run again. */
  replayed = 0;
  /** What is varied, but read by neither the model nor the probes. */
  readonly idle: readonly string[];

  private readonly adjoint: Adjoint;
  /** That of the stage before, if that depends on what is varied. */
  private readonly previous?: Differentiation;
  private readonly varied: ReadonlyMap<string, Binding>;
  private readonly measures: readonly Measure[];
  private readonly blank: Snapshot;
  private readonly limit: number;

  private point: Point = {};
  private values: number[][] = [];
  private seeds: readonly ArrayLike<number>[] = [];
  private initial: Cotangents["initial"] = {};
  private pending?: { marks: Mark[]; taped: number };

  /** The probes are read in the last of the stages. */
  constructor(
    stages: readonly OpenStage[],
    private readonly probes: readonly Probe[],
    private readonly options: DifferentiationOptions,
  ) {
    const { by, initial = false, memory = DEFAULT_MEMORY } = options;
    if (!(memory > 0)) throw new InputError(`"memory" is a positive number of megabytes, not ${memory}`);
    this.limit = memory * MEGABYTE;

    const { run, blank, varied } = stages[stages.length - 1];
    const { model } = run;
    [this.stage, this.blank] = [run, blank];
    if (stages.length > 1) this.previous = new Differentiation(stages.slice(0, -1), [], { by, memory });

    const trees = probes.map((probe) => probe.tree(model));
    this.varied = new Map(varied.map((name) => [name, this.bindingOf(name)]));
    this.adjoint = new Adjoint(model, [...this.varied.values()], this.previous ? "inherited" : initial);
    this.measures = probes.map(({ name, kind }, k) =>
      (kind === "integral" ? shareOfIntegral : valueNow)(this.adjoint, name, trees[k]),
    );

    // Discretising may have found more parameters that fix the structure.
    const read = bindingsOf([...this.adjoint.reads, ...trees]);
    const used = varied.filter((name) => read.has(this.bindingOf(name)));
    this.idle = (this.previous?.idle ?? by).filter((name) => !used.includes(name));
  }

  /** For each probe its one value, or its value at each of `times`. What `point` leaves out is as in the scenario. */
  run(point: Point = {}): number[][] {
    this.point = point;
    this.pending = undefined;
    this.previous?.run(point);
    const early = this.previous?.stage.outcome;
    if (early) throw new RunError(`the run ended as "${early}" before its last stage`);

    this.values = this.probes.map(({ kind }) => (kind === "path" ? [] : [0]));
    this.times = [];
    this.pending = this.record({ tick: -1, state: this.blank }, Infinity, true);
    return this.values;
  }

  /** `seeds` has the shape of what `run` gave, and holds the derivative of the cost by each of those values. */
  pull(seeds: readonly ArrayLike<number>[], handedBack?: Adjoint["handedBack"]): Cotangents {
    const { pending, adjoint } = this;
    if (!pending) throw new Error("each gradient needs a run of its own");
    this.pending = undefined;
    this.seeds = seeds;
    this.replayed = 0;
    adjoint.reset();
    for (const [binding, cotangent] of handedBack ?? []) adjoint.cotangentOf(binding)?.set(cotangent);
    this.unwind(pending);

    const { parameters } = this.stage.model;
    const by = this.previous?.pull([], adjoint.handedBack).by ?? {};
    for (const [name, binding] of this.varied) {
      const scale = parameters.has(binding) ? parameters.describe(name).scale : 1;
      const own = adjoint.cotangentOf(binding) as Float64Array;
      by[name] = own.map((slope, k) => scale * slope + (by[name]?.[k] ?? 0));
      if (!by[name].every(Number.isFinite))
        throw new RunError(`the derivative by ${name} is not a finite number`);
    }
    // A parameter to which every stage gives a value of its own does nothing.
    if (this.probes.length > 0) for (const name of this.options.by) by[name] ??= new Float64Array(1);
    return { by, initial: this.initial };
  }

  private bindingOf(name: string): Binding {
    const { model } = this.stage;
    const lists = model.find(LEVELS) ?? new Map();
    if (lists.has(name)) return lists.get(name).binding;

    const names = model.parameters.list().map((parameter) => parameter.name);
    if (!names.includes(name))
      throw new InputError(
        unknownName("parameter or schedule with levels", name, [...names, ...lists.keys()]),
      );
    const { binding, isFixed } = model.parameters.describe(name);
    if (isFixed) refuse(`${name} fixes the structure of the model, such as its grid, its shape or its times`);
    return binding;
  }

  /**
   * Runs from a mark up to a tick. Whenever the tape is full it is dropped, and a checkpoint is made. Returns the
   * checkpoints, and the tick from which the tape reaches.
   */
  private record(from: Mark, to: number, isFirst: boolean): { marks: Mark[]; taped: number } {
    const { stage, adjoint } = this;
    const { tape } = adjoint;
    adjoint.flush();
    tape.clear();
    stage.rewind(from.state);

    let [marks, taped, drops, stride] = [[from], from.tick, 0, 1];
    for (let tick = from.tick; tick < to && !stage.isOver; tick++) {
      if (tape.bytes > this.limit) {
        tape.clear();
        taped = tick;
        if (++drops % stride === 0) marks.push({ tick, state: stage.model.world.state.snapshot() });
        if (marks.length > MOST_CHECKPOINTS)
          [marks, stride] = [marks.filter((_, k) => k % 2 === 0), 2 * stride];
      }
      if (tick < 0) this.start();
      else this.step();
      this.measure(tick, isFirst);
      if (!isFirst) this.replayed++;
    }
    return { marks, taped };
  }

  private unwind({ marks, taped }: { marks: Mark[]; taped: number }): void {
    this.adjoint.tape.unwind();
    this.adjoint.flush();
    let end = taped;
    for (const mark of marks.filter(({ tick }) => tick < taped).reverse()) {
      this.unwind(this.record(mark, end, false));
      end = mark.tick;
    }
  }

  private start(): void {
    const { adjoint, stage } = this;
    const { model } = stage;
    for (const [name, values] of Object.entries(this.point)) {
      if (!this.varied.has(name)) continue;
      const levels = model.find(LEVELS)?.get(name);
      if (levels) levels.set(values);
      else model.parameters.assign({ [name]: values[0] });
    }
    model.requirements.review();
    stage.start();

    if (!this.options.initial) return;
    adjoint.tape.record(() => {
      const slopes = [...adjoint.variables.keys()]
        .filter((binding) => (model.domain?.scope ?? model.scope).lookUp(binding.name) === binding)
        .map((binding) => [binding.name, adjoint.cotangentOf(binding)?.slice()]);
      this.initial = Object.fromEntries(slopes);
    });
  }

  private step(): void {
    const { adjoint, stage } = this;
    const { world, parameters } = stage.model;
    if (stage.hasChanges) {
      const restore = adjoint.tape.remember([parameters.values]);
      adjoint.tape.record(() => {
        adjoint.flush();
        restore();
      });
    }
    stage.step(false);
    if (world.clock.haltedAt !== undefined)
      throw new RunError(`the run ended as "${stage.outcome}" at t = ${stage.time}, which has no derivative`);
  }

  /** After a tick, or after the start. */
  private measure(tick: number, isFirst: boolean): void {
    const { stage, values } = this;
    const { time, tickLength } = stage.model.world.clock;
    const after = stage.isOver ? time : Math.min(stage.end, (tick + 2) * tickLength);
    const around = { before: Math.max(0, tick) * tickLength, after };
    if (isFirst && tick >= 0) this.times.push(stage.time);

    for (const [k, { kind, times }] of this.probes.entries()) {
      const onPath = times?.findIndex((own) => Math.abs(own - time) < 1e-8 * tickLength) ?? tick;
      const entry = kind === "path" ? onPath : 0;
      if (entry < 0 || (kind === "final" && !stage.isOver)) continue;
      const value = this.measures[k].take(around, () => this.seeds[k][entry]);
      if (isFirst) values[k][entry] = (values[k][entry] ?? 0) + value;
    }
  }
}

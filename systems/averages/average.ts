import { uniformBinding } from "../../src/expr/binding.ts";
import { compileLoop, compileValue } from "../../src/expr/compile.ts";
import { TIME } from "../../src/expr/dimension.ts";
import { bindingsOf, type Term, varies } from "../../src/expr/tree.ts";
import { isGridValue } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { FLOW, type Flow } from "../flow/flow.ts";
import { WALLS, type Wall } from "../walls/wall.ts";
import { TimeExtreme } from "./extreme.ts";
import { TimeMean, type Window } from "./mean.ts";
import { MovingMean } from "./moving-mean.ts";
import type { AverageSettings } from "./schema.ts";

/** The most numbers that a moving average may keep. */
const MOST_KEPT = 5e7;

/** The time average of an expression, kept wherever the expression lives: on a wall, on the grid, or as one number. */
export class Average {
  /** The name of its binding, in the scope where it lives. */
  readonly boundName: string;
  private mean!: TimeMean | MovingMean | TimeExtreme;
  /** The flow whose own steps are sampled, for an average over its beat. */
  private readonly flow?: Flow;
  private readonly initial?: () => number;

  constructor(
    private readonly model: Model,
    private readonly name: string,
    private readonly settings: AverageSettings,
  ) {
    this.boundName = `averages.${name}`;
    if (settings.over?.text === "beat") this.flow = this.beatingFlow();

    const term = model.term(settings.of, model.domain?.scope ?? model.scope);
    if (settings.initial && this.flow)
      fail(settings.initial, "an average over the beat has no first sample to replace");
    this.initial =
      settings.initial && model.value(settings.initial, term.dimension, { timing: "start", draws: false });
    const bindings = [...bindingsOf([term.tree], "visible")];
    const walls = (model.find(WALLS) ?? []).filter((wall) => bindings.some((binding) => wall.owns(binding)));
    if (walls.length > 1)
      fail(
        settings.of,
        `this reads both "${walls[0].name}" and "${walls[1].name}", but an average lies on one wall`,
      );

    if (walls.length === 1) this.keepOnWall(term, walls[0]);
    else if (varies(term.tree)) this.keepOnGrid(term);
    else this.keepAsNumber(term);
  }

  /** Has the samples taken: after each of the flow's own steps, or else at the end of each tick. */
  schedule(): void {
    const { model, mean, flow } = this;
    if (flow) {
      flow.follow({ start: () => mean.start(), step: (t, jumped) => mean.sample(t, jumped) });
      return;
    }
    const { clock } = model.world;
    model.onStart(() => this.values());
    model.schedule({
      name: this.boundName,
      phase: "supply",
      advance: (dt) => {
        clock.time += dt;
        mean.sample(clock.time);
      },
    });
  }

  private values(): Float64Array {
    if (this.flow) this.flow.start();
    else if (!this.mean.hasStarted) this.mean.start();
    return this.mean.values;
  }

  private keepOnWall({ tree, dimension }: Term, wall: Wall): void {
    const values = (): Float64Array => this.values();
    this.keep(wall.curve.nodes, wall.compile(this.settings.of, tree));
    this.model.domain?.scope.define(this.boundName, "an average", wall.value(this.name, dimension, values));
    wall.show(this.name, dimension, values);
  }

  private keepOnGrid({ tree, dimension }: Term): void {
    const { model, name, settings } = this;
    const domain = model.needDomain(settings);
    const { voxels, shape } = domain.needGrid(settings);
    const [mask = domain.mask] = [...bindingsOf([tree], "visible")].flatMap((binding) =>
      isGridValue(binding) ? (binding.mask ?? []) : [],
    );
    const loop = compileLoop([tree]);
    this.keep(voxels, (out) => loop(voxels, out));

    domain.scope.define(
      this.boundName,
      "an average",
      domain.gridValue(name, dimension, () => this.values(), mask),
    );
    model.show(() => ({
      kind: "field",
      name,
      unit: model.units.label(dimension),
      shape,
      values: this.values(),
      inside: mask?.inside,
    }));
  }

  private keepAsNumber({ tree, dimension }: Term): void {
    const value = compileValue(tree);
    this.keep(1, (out) => out.fill(value()));
    this.model.scope.define(
      this.boundName,
      "an average",
      uniformBinding(this.name, dimension, () => this.values()[0]),
    );
  }

  private keep(length: number, sample: (out: Float64Array) => void): void {
    const { model, settings, initial } = this;
    const evaluate = (out: Float64Array): void => {
      if (initial && model.world.clock.time === 0) out.fill(initial());
      else sample(out);
    };
    const name = `averages/${this.name}`;
    if (settings.take === "min" || settings.take === "max") {
      if (settings.last) fail(settings.last, `only a mean can move on: use "over" for the ${settings.take}`);
      const pick = settings.take === "min" ? Math.min : Math.max;
      this.mean = new TimeExtreme(model.world.state, name, length, this.window(), evaluate, pick);
      return;
    }
    if (!settings.last) {
      this.mean = new TimeMean(model.world.state, name, length, this.window(), evaluate);
      return;
    }

    const other = settings.over ?? settings.from ?? settings.to;
    if (other) fail(other, 'an average over the "last" stretch of time takes no other times');
    const span = model.constant(settings.last, TIME, { must: "positive" });
    const samples = Math.ceil(span / model.world.clock.tickLength) + 2;
    if (samples * length > MOST_KEPT)
      fail(
        settings.last,
        `this would keep ${samples} samples of ${length} values: take a longer tick, or use "over"`,
      );
    this.mean = new MovingMean(model.world.state, name, length, span, samples, evaluate);
  }

  private window(): Window {
    const { model, flow, settings } = this;
    if (flow) return { from: 0, to: Infinity, period: flow.period ?? Infinity };

    const from = settings.from ? model.constant(settings.from, TIME, { must: "zero or more" }) : 0;
    const to = settings.to ? model.constant(settings.to, TIME) : Infinity;
    if (to <= from) fail([settings, "to"], `this must come after ${from}, but it is ${to}`);
    const period = settings.over ? model.constant(settings.over, TIME, { must: "positive" }) : Infinity;
    const { tickLength } = model.world.clock;
    if (period < tickLength)
      fail([settings, "over"], `samples are taken once a tick, so this must be at least ${tickLength}`);
    return { from, to, period };
  }

  private beatingFlow(): Flow {
    const { settings } = this;
    const flow = this.model.find(FLOW);
    if (!flow || !(flow.period || flow.isSteady))
      fail(
        [settings, "over"],
        'there is no beat: give the flow a "beat" with a period, or write a length of time here',
      );
    const bound = settings.from ?? settings.to;
    if (bound) fail(bound, "an average over the beat is that of the last whole beat, so it takes no times");
    return flow;
  }
}

import { RunError } from "../../src/core/errors.ts";
import type { Random } from "../../src/core/random.ts";
import { uniformBinding } from "../../src/expr/binding.ts";
import { type Dimension, NUMBER, power } from "../../src/expr/dimension.ts";
import { read } from "../../src/expr/tree.ts";
import type { Domain, GridValue } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, type Expression, fail, placeText } from "../../src/model/settings.ts";
import type { Triple } from "../../src/numerics/grid.ts";
import { deviance } from "../../src/numerics/imaging/camera.ts";
import type { Walk } from "../../src/numerics/imaging/emission.ts";
import { HEIGHT, VARIANCE } from "../../src/numerics/imaging/lump-fit.ts";
import { addStartingValue } from "../globals/starting-values.ts";
import { LatticeMethod, type Method } from "./methods.ts";
import type { DrawSettings, ReconstructionSettings } from "./schema.ts";

/** With more than this share of the heights in the outermost lumps, the source reaches beyond them. */
const MOST_ON_RIM = 0.01;

/** The places in a reconstruction's record. */
const [TIMES_MADE, DEVIANCE, ACCEPTANCE] = [0, 1, 2];

/** Where a reconstruction starts from. */
export interface Origin {
  method: Method;
  /** The model that has the scan. */
  home: Model;
  /** Present in a copy. */
  original?: Reconstruction;
}

/** A source as estimated from a scan. It is 0 until the scan is taken. */
export class Reconstruction {
  readonly binding: GridValue;
  /** Called whenever it has been made anew, but for the start. */
  readonly listeners: (() => void)[] = [];

  private readonly domain: Domain;
  private readonly unknowns: Float64Array;
  private readonly record: Float64Array;
  /** From the units of the scan's stage to those of this one. */
  private readonly factor: number = 1;
  private readonly scales: Triple = [1, 1, 1];
  private readonly chain?: { walk: Walk; random: Random };
  private onGrid?: Float64Array;

  constructor(
    private readonly model: Model,
    readonly name: string,
    private readonly settings: ReconstructionSettings,
    readonly origin: Origin,
  ) {
    const { method, home } = origin;
    const { handover, world } = model;
    const { dimension, camera } = method.scan;
    this.domain = model.needDomain(settings);
    if (handover && home !== model) {
      if (camera.box.dimensions !== this.domain.dimensions)
        fail([settings, "copy"], "the stage of that scan has another number of axes");
      this.factor = blame(settings, () => handover.factor(home, dimension), "key");
      this.scales = handover.scales(home, settings);
    }

    this.unknowns = world.state.keep(`reconstructions/${name}`, new Float64Array(method.size));
    this.record = world.state.keep(`reconstructions/${name}/record`, new Float64Array(3));
    world.state.onRestore(() => {
      this.onGrid = undefined;
    });
    if (settings.draw)
      this.chain = {
        walk: this.readWalk(settings.draw),
        random: world.keyedRandom(`reconstructions/${name}`),
      };

    const at = (...point: number[]): number => this.valuesAt(point.map((along) => Float64Array.of(along)))[0];
    this.binding = this.domain.gridValue(name, dimension, () => this.values(), undefined, at);
    blame(settings, () => this.domain.scope.define(name, "a reconstruction", this.binding), "key");
    this.defineMeasures();
  }

  build(): void {
    const { model, domain, name, settings, binding } = this;
    const { method, home, original } = this.origin;
    const make = (): void => this.make();

    if (home !== model || method.scan.isTakenAtStart) {
      const tree = read((original ?? method.scan).binding);
      addStartingValue(model, binding, { place: settings, tree, assign: make });
    }
    if (home === model) {
      (original ?? method.scan).listeners.push(() => {
        make();
        for (const listener of this.listeners) listener();
      });
    }

    const { shape } = domain.needGrid(settings);
    const unit = model.units.label(binding.dimension);
    const { about } = settings;
    model.show(() => ({
      kind: "field",
      name,
      about,
      unit,
      shape,
      values: this.values(),
      inside: domain.mask?.inside,
    }));
    if (!original) model.warnings.push(() => this.rimWarning());
  }

  private make(): void {
    const { unknowns, record, chain, settings } = this;
    const { method, original } = this.origin;
    const { counts, name } = method.scan;
    if (!counts)
      throw new RunError(`${placeText(settings)}: the stage of the scan "${name}" ended before it was taken`);
    unknowns.set(original?.unknowns ?? method.solve(counts));

    if (chain && method instanceof LatticeMethod) {
      const highest = unknowns.reduce((a, b) => Math.max(a, b));
      if (highest > chain.walk.most) {
        const reason = `the chain would start outside its prior, at a height of ${this.factor * highest}`;
        throw new RunError(`${placeText([settings, "draw", "largest_height"])}: ${reason}`);
      }
      record[ACCEPTANCE] = method
        .emission(counts)
        .walk(unknowns, chain.walk, chain.random.seek(record[TIMES_MADE], 0));
    }

    const means = method.means(unknowns, counts);
    record[DEVIANCE] =
      counts.reduce((sum, count, bin) => sum + deviance(count, means[bin]), 0) / counts.length;
    record[TIMES_MADE]++;
    this.onGrid = undefined;
  }

  private values(): Float64Array {
    this.onGrid ??= this.valuesAt(this.domain.needGrid(this.settings).centres);
    return this.onGrid;
  }

  private valuesAt(coordinates: readonly Float64Array[]): Float64Array {
    if (this.record[TIMES_MADE] === 0)
      return new Float64Array(coordinates.reduce((count, { length }) => count * length, 1));
    const there = coordinates.map((along, axis) => along.map((at) => at / this.scales[axis]));
    return this.origin.method.values(this.unknowns, there).map((value) => this.factor * value);
  }

  private rimWarning(): string | undefined {
    const { method } = this.origin;
    const share = method instanceof LatticeMethod ? method.rimShare(this.unknowns) : 0;
    if (share <= MOST_ON_RIM) return undefined;
    const evidence = `${(100 * share).toFixed(1)} % of it is in the outermost ones`;
    return `the source of "${this.name}" reaches beyond its lumps (${evidence}): widen "from" and "to"`;
  }

  private defineMeasures(): void {
    const { unknowns, record, scales } = this;
    const { method } = this.origin;
    const define = (part: string, dimension: Dimension, value: () => number): void => {
      // Whatever reads a measure at the start comes after the reconstruction.
      const binding = {
        ...uniformBinding(`${this.name}.${part}`, dimension, value),
        reads: [read(this.binding)],
      };
      this.model.scope.define(binding.name, "a measure of a reconstruction", binding);
    };

    define("deviance", NUMBER, () => record[DEVIANCE]);
    if (this.chain) define("acceptance", NUMBER, () => record[ACCEPTANCE]);
    if (method instanceof LatticeMethod) {
      define("rim", NUMBER, () => method.rimShare(unknowns));
      return;
    }
    define("height", this.binding.dimension, () => this.factor * unknowns[HEIGHT]);
    define(
      "variance",
      power(this.domain.distanceDimension, 2),
      () => scales[0] * scales[0] * unknowns[VARIANCE],
    );
  }

  private readWalk(draw: DrawSettings): Walk {
    const { model } = this;
    const { method } = this.origin;
    if (!(method instanceof LatticeMethod))
      fail(draw, 'only the heights that "mlem" finds can be drawn', "key");
    const height = (written?: Expression): number | undefined =>
      written && model.constant(written, method.scan.dimension, { must: "positive" }) / this.factor;

    const together = draw.lumps ? model.constant(draw.lumps, NUMBER, { must: "positive whole" }) : 1;
    if (together > method.size) fail([draw, "lumps"], `there are only ${method.size} lumps`);
    return {
      moves: model.constant(draw.moves, NUMBER, { must: "positive whole" }),
      together,
      step: height(draw.step),
      most: height(draw.largest_height) ?? Number.POSITIVE_INFINITY,
    };
  }
}

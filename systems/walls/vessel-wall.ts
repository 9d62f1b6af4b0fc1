import { pointText, RunError } from "../../src/core/errors.ts";
import { type Dimension, LENGTH, PRESSURE, SPEED } from "../../src/expr/dimension.ts";
import type { Binding, Tree } from "../../src/expr/tree.ts";
import type { GridValue } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, type Place, placeText } from "../../src/model/settings.ts";
import type { WallCurve } from "../../src/numerics/flow/moving/curve.ts";
import { Elasticity } from "../../src/numerics/flow/moving/elasticity.ts";
import type { WallLaw } from "../../src/numerics/flow/moving/law.ts";
import { MovingWall } from "../../src/numerics/flow/moving/wall.ts";
import type { Fluid } from "../flow/fluid.ts";
import type { LumenWall } from "../flow/lumen-wall.ts";
import type { DrawnWall, Shown } from "./drawing.ts";
import { RingLaw } from "./laws/rings.ts";
import { StringLaw } from "./laws/string.ts";
import type { WallSettings } from "./schema.ts";
import { WallValues } from "./values.ts";

/** The keys that each say how a wall moves. */
const MOVERS = ["displacement", "remodelling", "string", "rings"] as const;

/** One of a scenario's walls: decides what moves it, and joins it to the flow. */
export class VesselWall implements DrawnWall, LumenWall {
  readonly moving: MovingWall;
  readonly rings?: RingLaw;
  /** The setting that moves the wall, if any does. */
  mover?: Place;
  /** False if something else is drawn in its place. */
  isDrawn = true;
  readonly usual: readonly Shown[] = [
    { name: "shear", dimension: PRESSURE, values: () => this.shear },
    { name: "pressure", dimension: PRESSURE, values: () => this.pressure },
    { name: "displacement", dimension: LENGTH, values: () => this.displacement },
  ];
  readonly shown: Shown[] = [];
  private readonly values: WallValues;
  private law?: WallLaw;
  /** Where the wall should be after a time, unless the flow moves it step by step. */
  private nextPlace?: (dt: number) => Float64Array;

  constructor(
    private readonly model: Model,
    private readonly fluid: Fluid,
    readonly name: string,
    readonly curve: WallCurve,
    readonly settings: WallSettings,
  ) {
    const movers = MOVERS.filter((key) => settings[key]);
    if (movers.length > 1) fail([settings, movers[1]], `the wall already moves by "${movers[0]}"`, "key");
    if (settings.pressure && !settings.string && !settings.rings)
      fail([settings, "pressure"], 'this needs a "string" or "rings" to bear it', "key");
    this.mover = movers.length > 0 ? [settings, movers[0]] : undefined;

    this.moving = new MovingWall(curve, fluid.space.mesh);
    for (const [part, values] of Object.entries(this.moving.state))
      model.world.state.keep(`walls/${name}/${part}`, values);
    this.values = new WallValues(model, fluid, name, this.moving);
    if (settings.rings) {
      if (!fluid.space.mesh.axisymmetric || curve.origin[1] !== 0 || curve.along[1] !== 0)
        fail(
          [settings, "rings"],
          "rings need an axisymmetric domain, and a line that lies on its axis",
          "key",
        );
      this.rings = new RingLaw(model, name, this.moving, this.values, settings.rings);
    }
  }

  get displacement(): Float64Array {
    return this.moving.state.displacement;
  }

  get shear(): Float64Array {
    return this.values.onceStarted(() => this.moving.state.shear);
  }

  get pressure(): Float64Array {
    return this.values.onceStarted(() => this.moving.state.pressure);
  }

  drive(place: Place): (displacement: Float64Array) => void {
    if (this.mover)
      fail(place, `this moves the wall "${this.name}", but so does ${placeText(this.mover)}`, "key");
    this.mover = place;
    return (displacement) => this.moving.place(displacement);
  }

  rebalance(): void {
    if (this.settings.pressure) this.advance(0);
  }

  compile(place: Place, tree: Tree): (out: Float64Array) => void {
    return this.compileAt(place, tree, this.displacement);
  }

  value(name: string, dimension: Dimension, values: () => Float64Array): GridValue {
    return this.values.add(name, dimension, values);
  }

  owns(binding: Binding): boolean {
    return this.values.owns(binding);
  }

  show(name: string, dimension: Dimension, values: () => Float64Array): void {
    this.shown.push({ name, dimension, values });
  }

  build(): void {
    const { model, fluid, moving, settings, curve, rings } = this;
    if (settings.displacement) this.prescribe(settings.displacement);
    if (settings.remodelling) {
      const speedOf = this.read(settings.remodelling, SPEED, this.displacement);
      this.nextPlace = (dt) =>
        dt === 0 ? this.displacement : speedOf().map((speed, node) => this.displacement[node] + dt * speed);
    }
    rings?.build();
    this.law = settings.string ? new StringLaw(model, curve, this.values, settings.string) : rings;
    if (this.law) this.bear(this.law);

    if (rings) fluid.watch(rings.growth.length, (out) => out.set(rings.growth));
    // The radius, so that the flow's `solve_change` is a share of the lumen's width.
    if (!moving.path && !moving.elasticity)
      fluid.watch(curve.nodes, (out) =>
        out.set(curve.rest.map((rest, node) => rest + this.displacement[node])),
      );
    this.showWritten();
  }

  start(): void {
    this.rings?.start();
    this.rings?.grow();
    this.law?.accept?.(this.displacement, Infinity);
    if (this.nextPlace) this.moving.place(this.nextPlace(0));
  }

  advance(dt: number): void {
    this.rings?.grow();
    // A wall on a path is moved by the flow's own steps, and must not be put ahead of them.
    const isStepped = this.moving.path && !this.fluid.settles;
    if (this.nextPlace && !isStepped) this.moving.place(this.nextPlace(dt));
  }

  private prescribe(written: Expression): void {
    const { fluid, curve, moving } = this;
    const displacementOf = this.read(written, LENGTH, new Float64Array(curve.nodes), true);
    this.nextPlace = displacementOf;
    if (!fluid.isSteady) moving.path = (t, out) => out.set(fluid.atFlowTime(t, displacementOf));
  }

  /** Lets the flow load the wall, unless a pressure of its own is given. */
  private bear(law: WallLaw): void {
    const { settings, fluid, curve } = this;
    if (!law.clamped && fluid.space.mesh.axes.some(({ periodic }) => periodic))
      fail(this.mover as Place, "a wall with free ends cannot lie in a periodic domain", "key");
    const elasticity = new Elasticity(curve, law);
    if (!settings.pressure) {
      this.moving.elasticity = elasticity;
      return;
    }

    const pressureOf = this.read(settings.pressure, PRESSURE, this.displacement);
    this.nextPlace = () => {
      // From the resting shape, so that the same conditions give the same bits and leave the flow as it is.
      const displacement = new Float64Array(curve.nodes);
      elasticity.balance(displacement, pressureOf());
      return displacement;
    };
  }

  /** An expression at the nodes, which must be finite. */
  private read(
    written: Expression,
    dimension: Dimension,
    at: Float64Array,
    watched: boolean = false,
  ): () => Float64Array {
    const tree = this.model.formula(written, this.fluid.space.domain.scope, dimension);
    if (watched) this.values.watch([tree]);
    const evaluate = this.compileAt(written, tree, at);
    const values = new Float64Array(this.curve.nodes);
    return () => {
      evaluate(values);
      const node = values.findIndex((value) => !Number.isFinite(value));
      if (node < 0) return values;
      const where = pointText(...this.curve.position(node, 0));
      throw new RunError(
        `${placeText(written)}: this must be a finite number, but it is ${values[node]} at ${where}`,
      );
    };
  }

  private compileAt(place: Place, tree: Tree, displacement: Float64Array): (out: Float64Array) => void {
    const prepare = this.values.compile(place, [tree]);
    const [trial, found] = [new Float64Array(1), new Float64Array(1)];
    return (out) => {
      const evaluate = prepare();
      for (let node = 0; node < out.length; node++) {
        trial[0] = displacement[node];
        evaluate(node, trial, found);
        out[node] = found[0];
      }
    };
  }

  private showWritten(): void {
    const { model, curve } = this;
    for (const written of this.settings.show ?? []) {
      const { tree, dimension } = model.term(written, this.fluid.space.domain.scope);
      const evaluate = this.compile(written, tree);
      const values = new Float64Array(curve.nodes);
      this.show(written.text, dimension, () => {
        evaluate(values);
        return values;
      });
    }
  }
}

import type { Account, Entry } from "../../src/core/ledger.ts";
import { uniformBinding } from "../../src/expr/binding.ts";
import { LENGTH, NUMBER } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { FlowFailure } from "../../src/numerics/flow/failure.ts";
import type { Fluid } from "../flow/fluid.ts";
import { sameValues } from "../flow/inputs.ts";
import { deferStartingValues } from "../globals/starting-values.ts";
import type { Wall } from "../walls/wall.ts";
import { Creep } from "./creep.ts";
import { LayerField } from "./field.ts";
import { Filtration } from "./filtration.ts";
import { Held } from "./held.ts";
import { Lumen } from "./lumen.ts";
import { Region } from "./region.ts";
import type { LayerSettings } from "./schema.ts";
import { layShells, tissueShells } from "./shells.ts";
import { stepperOf } from "./stepper.ts";
import { fieldUnknown, volumeUnknown } from "./terms.ts";

/** What moves with a layer's tissue. */
export interface Passengers {
  /** Called before the shells move. */
  board(): void;
  /** Called after. `along` is how far each corner of the shells has moved along the wall, if any has. */
  alight(along?: Float64Array): void;
}

/** The tissue behind a wall: its shells, its fields, the fluid that seeps through it, and its growth. */
export class TissueLayer {
  readonly region: Region;
  readonly lumen?: Lumen;
  readonly filtration?: Filtration;
  /** Those of the tissue, and then those of the lumen. */
  readonly fields: readonly LayerField[];
  passengers?: Passengers;

  private readonly account: Account;
  private readonly restingVolumes: Float64Array;
  /** By region, the cells' volumes at the start of the tick. */
  private readonly startVolumes = new Map<Region, Float64Array>();
  /** The wall's displacement that the shells are laid for. */
  private readonly followed: Float64Array;
  private ringEntry?: Entry;

  constructor(
    private readonly model: Model,
    private readonly fluid: Fluid,
    readonly name: string,
    private readonly wall: Wall,
    readonly settings: LayerSettings,
  ) {
    const region = new Region(model, name, wall, "low", tissueShells(model, wall, settings));
    const { state, ledger } = model.world;
    this.region = region;
    this.filtration = settings.filtration && new Filtration(region, settings.filtration);
    this.lumen = settings.lumen && new Lumen(region, fluid, settings.lumen);

    const own = Object.entries(settings.fields ?? {}).map(([field, written]) => {
      if (written.advection && !this.filtration)
        fail([written, "advection"], 'the layer has no "filtration"');
      return new LayerField(region, field, written, written.advection !== undefined);
    });
    this.fields = [...own, ...(this.lumen?.fields ?? [])];
    for (const each of this.regions) this.startVolumes.set(each, new Float64Array(each.strip.cells));

    this.account = ledger.account(`${name}.volume`, () => this.volume);
    this.restingVolumes = new Float64Array(region.strip.cells);
    this.followed = state.keep(`layers/${name}/followed`, new Float64Array(wall.curve.nodes));
    this.defineValues();
  }

  get regions(): Region[] {
    return this.lumen ? [this.region, this.lumen.region] : [this.region];
  }

  get volume(): number {
    return this.region.volumes.reduce((sum, volume) => sum + volume);
  }

  /** Each cell's volume over that at rest. */
  swelling(): Float64Array {
    return this.region.volumes.map((volume, cell) => volume / this.restingVolumes[cell]);
  }

  build(): void {
    const { model, name, region, settings, wall } = this;
    layShells(region, settings);
    this.restingVolumes.set(region.volumes);
    if (wall.rings && !settings.growth) this.ringEntry = this.account.entry("growth");
    for (const field of this.fields) field.planStart();
    this.filtration?.build();

    model.onStart(() => {
      this.fluid.start();
      this.followWall(false);
      this.findFlows();
    });
    if (this.filtration) deferStartingValues(model, ...this.filtration.bindings);
    model.schedule({ name: `layers/${name}/wall`, phase: "sources", advance: () => this.followWall(true) });
    const grow = this.planGrowth();
    if (grow) model.schedule({ name: `layers/${name}/growth`, phase: "states", advance: grow });
  }

  /** Returns the function that takes the fields through a tick. Called once every system has asked for its exchange. */
  planFields(): (dt: number) => void {
    const { model, name, region, settings, lumen, startVolumes } = this;
    const held = new Held(model.time, this.fields);
    const unknowns = this.fields.map((field) => {
      const gathering = field.region === region ? undefined : lumen?.flows.gathering;
      return fieldUnknown(field, held, startVolumes.get(field.region) as Float64Array, gathering);
    });
    if (settings.growth) unknowns.unshift(volumeUnknown(region, this.account, settings.growth.rate, held));

    const idle = (["method", "step", "tolerance"] as const).find((key) => settings[key]);
    if (unknowns.length === 0 && idle) fail([settings, idle], "the layer has no fields and no growth", "key");
    const step = unknowns.length > 0 ? stepperOf(model, name, settings, unknowns) : undefined;
    return (dt) => {
      for (const [{ volumes }, copy] of startVolumes) copy.set(volumes);
      if (model.outcome) return;
      this.findFlows();
      held.refresh();
      step?.(dt);
    };
  }

  private defineValues(): void {
    const { model, name, region, wall } = this;
    const { strip, domain } = region;
    const { shells } = strip;
    const swelling = new Float64Array(strip.cells);
    const byNode = (valueAt: (node: number) => number) => (): Float64Array =>
      wall.curve.rest.map((_, node) => valueAt(node));

    for (const value of [
      region.value(
        `${name}.depth`,
        NUMBER,
        swelling.map((_, cell) => ((cell % shells) + 0.5) / shells),
      ),
      region.value(`${name}.swelling`, NUMBER, swelling, () => swelling.set(this.swelling())),
      wall.value(
        `${name}.thickness`,
        LENGTH,
        byNode((node) => strip.edge(node, shells) - strip.edge(node, 0)),
      ),
      wall.value(
        `${name}.outer_radius`,
        LENGTH,
        byNode((node) => strip.edge(node, shells)),
      ),
    ]) {
      domain.scope.define(value.name, "a value of a layer", value);
    }
    const volume = uniformBinding(`${name}.volume`, domain.volumeDimension, () => this.volume);
    model.scope.define(volume.name, "a value of a layer", volume);
  }

  private findFlows(): void {
    const { filtration, lumen, model } = this;
    if (model.outcome) return;
    filtration?.solve();
    lumen?.flows.find((node) => filtration?.filtrate(node) ?? 0, lumen.region.flows);
  }

  /** The layer rides on a wall that something else has moved. If rings grow by themselves, it `keepsAmounts` or values. */
  private followWall(keepsAmounts: boolean): void {
    const { wall, ringEntry } = this;
    if (this.model.outcome || (!ringEntry && sameValues(this.followed, wall.displacement))) return;
    this.passengers?.board();
    if (ringEntry) this.takeRings(ringEntry, keepsAmounts);
    else this.stackOnWall();
    this.settle();
  }

  private takeRings(entry: Entry, keepsAmounts: boolean): void {
    const { region, wall } = this;
    const { strip, volumes } = region;
    const [before, total] = [volumes.slice(), this.volume];
    for (let node = 0; node < strip.nodes; node++)
      wall.rings?.radii(node, strip.heights.subarray(node * (strip.shells + 1)));
    region.measureVolumes();

    entry.post(this.volume - total);
    for (const { values } of keepsAmounts ? this.fields.filter((field) => field.region === region) : [])
      for (let cell = 0; cell < values.length; cell++) values[cell] *= before[cell] / volumes[cell];
  }

  private stackOnWall(): void {
    const { strip, volumes, wall } = this.region;
    for (let node = 0; node < strip.nodes; node++)
      strip.stack(node, volumes, "low", wall.curve.rest[node] + wall.displacement[node]);
  }

  /** Brings all else into line with the shells and the wall as they now lie. */
  private settle(along?: Float64Array): void {
    this.region.faces.measure();
    this.followed.set(this.wall.displacement);
    this.lumen?.followWall();
    this.passengers?.alight(along);
  }

  private planGrowth(): (() => void) | undefined {
    const { model, region, wall } = this;
    const { growth } = this.settings;
    if (!growth) return undefined;
    if (growth.ends && growth.law !== "stokes")
      fail([growth, "ends"], 'only the law "stokes" has a condition at the ends', "key");
    if (wall.rings && growth.law)
      fail([growth, "law"], "the wall's rings decide how the tissue moves", "key");

    const move = wall.rings
      ? this.growRings(wall.rings.driveGrowth(growth))
      : this.growInward(wall.drive(growth));
    const own = this.fields.filter((field) => field.region === region);
    const creep = growth.law === "stokes" ? new Creep(region, own, growth) : undefined;
    const before = this.startVolumes.get(region) as Float64Array;
    return () => {
      if (sameValues(before, region.volumes)) return;
      this.passengers?.board();
      const along = creep?.spread(before);
      model.outcome ??= move();
      if (!model.outcome) this.settle(along);
    };
  }

  /** These return a function that makes room for the cells' volumes, or else gives the run's outcome. */
  private growRings(theta: Float64Array): () => string | undefined {
    const { wall } = this;
    return () => {
      theta.set(this.swelling());
      try {
        wall.rebalance();
      } catch (error) {
        if (error instanceof FlowFailure) return error.kind;
        throw error;
      }
      if (!wall.displacement.every((moved, node) => wall.curve.rest[node] + moved > 0)) return "occluded";
      this.stackOnWall();
      return undefined;
    };
  }

  private growInward(place: (displacement: Float64Array) => void): () => string | undefined {
    const { strip, volumes, wall } = this.region;
    const { rest } = wall.curve;
    return () => {
      const before = strip.heights.slice();
      for (let node = 0; node < strip.nodes; node++)
        strip.stack(node, volumes, "high", strip.edge(node, strip.shells));
      if (!rest.every((_, node) => strip.edge(node, 0) > 0)) {
        strip.heights.set(before);
        return "occluded";
      }
      place(rest.map((height, node) => strip.edge(node, 0) - height));
      return undefined;
    };
  }
}

import type { Account } from "../../src/core/ledger.ts";
import type { GridValue } from "../../src/model/domain.ts";
import { blame, fail } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import { SIDES, type Side } from "../../src/numerics/layer/faces.ts";
import { Hat, Spot } from "../../src/numerics/layer/strip.ts";
import type { Exchange, Field, OwnMesh } from "../fields/field.ts";
import type { Condition } from "../fields/schema.ts";
import { addStartingValue } from "../globals/starting-values.ts";
import type { Region } from "./region.ts";
import type { LayerFieldSettings } from "./schema.ts";

/** What a scenario calls the sides of a region, by the side that lies on the wall. A lumen's low side is its axis. */
const SIDE_NAMES: Readonly<Record<Region["membrane"], Partial<Record<Side, string>>>> = {
  low: { low: "inner", high: "outer", start: "start", end: "end" },
  high: { high: "wall", start: "start", end: "end" },
};

/** The fields of all layers, from the end of their system's `declare` on. */
export const LAYER_FIELDS = defineService<readonly LayerField[]>("fields in layers");

/** A side that a field may cross, with the condition that holds there. */
export interface FieldSide {
  readonly side: Side;
  readonly name: string;
  readonly condition?: Condition;
}

/** A field in the tissue behind a wall, or in the lumen in front of it. */
export class LayerField implements Field {
  readonly values: Float64Array;
  readonly binding: GridValue;
  /** Its values on the wall. */
  readonly surface: GridValue;
  readonly account: Account;
  readonly mesh: OwnMesh;
  readonly sides: readonly FieldSide[];
  /** Present once a system has asked for the exchange. */
  cellTerms?: Exchange & { exposure?: Float64Array };

  constructor(
    readonly region: Region,
    readonly name: string,
    readonly settings: LayerFieldSettings,
    /** Whether the region's fluid carries it. */
    readonly isCarried: boolean,
  ) {
    const { model, domain, strip, faces, wall } = region;
    const dimension = model.declaredDimension(settings);
    this.values = new Float64Array(strip.cells);
    this.binding = region.value(name, dimension, this.values);

    const onWall = new Float64Array(strip.nodes);
    this.surface = wall.value(`${name}.surface`, dimension, () =>
      faces.extrapolate(this.values, region.membrane, onWall),
    );
    for (const value of [this.binding, this.surface])
      blame(settings, () => domain.scope.define(value.name, "a field of a layer", value), "key");

    model.world.state.keep(`layers/fields/${name}`, this.values);
    this.account = model.world.ledger.account(
      name,
      () => region.amountOf(this.values),
      () => region.amountOf(this.values.map(Math.abs)),
    );

    const [spot, hat] = [new Spot(), new Hat()];
    this.mesh = {
      volumeOf: (cell) => region.volumes[cell],
      cover(x, y, add): void {
        if (!strip.locate(x, y, spot)) return;
        strip.spread(spot, hat);
        for (let k = 0; k < 4; k++) add(hat.cells[k], hat.weights[k]);
      },
    };
    this.sides = this.listSides();
  }

  /** Has the starting value assigned. Called in the `build` round. */
  planStart(): void {
    const { region, settings, values } = this;
    const { initial } = settings;
    if (!initial) return;
    const tree = region.model.formula(initial, region.domain.scope, this.binding.dimension, {
      timing: "start",
    });
    const evaluate = region.compile(initial, tree, "cells");
    addStartingValue(region.model, this.binding, {
      place: initial,
      tree,
      assign: () => values.set(region.require(initial, evaluate(), "cells", "a finite number")),
    });
  }

  exchange(): Exchange {
    const zeros = (): Float64Array => new Float64Array(this.values.length);
    const terms: NonNullable<LayerField["cellTerms"]> = this.cellTerms ?? {
      source: zeros(),
      sink: zeros(),
      trackExposure: () => {
        terms.exposure ??= zeros();
        return terms.exposure;
      },
    };
    this.cellTerms = terms;
    return terms;
  }

  private listSides(): FieldSide[] {
    const { boundary = {}, diffusion, inflow } = this.settings;
    // A layer's ends are closed to its filtrate.
    const isCrossed = (name: string): boolean =>
      this.isCarried && (this.region.membrane === "high" || (name !== "start" && name !== "end"));
    for (const [name, condition] of Object.entries(boundary)) {
      if (!condition) continue;
      if (!condition.value === !condition.flux) fail(condition, 'give either a "value" or a "flux"', "key");
      if (condition.value && !diffusion && !isCrossed(name))
        fail(condition.value, 'nothing would bring this value in: give the field a "diffusion"');
    }
    if (inflow && !this.isCarried) fail(inflow, 'no fluid carries this field: add "advection: filtration"');

    const sides = SIDES.flatMap((side): FieldSide | [] => {
      const name = SIDE_NAMES[this.region.membrane][side];
      return name ? { side, name, condition: boundary[name] ?? boundary.all } : [];
    });
    if (inflow && !sides.some(({ name, condition }) => isCrossed(name) && !condition))
      fail(inflow, 'every side that the fluid crosses has a condition under "boundary": leave this out');
    return sides;
  }
}

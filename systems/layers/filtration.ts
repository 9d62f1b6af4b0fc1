import { DIFFUSIVITY, type Dimension, PRESSURE, quotient, SPEED } from "../../src/expr/dimension.ts";
import type { GridValue } from "../../src/model/domain.ts";
import { Darcy } from "../../src/numerics/layer/darcy.ts";
import { Workspace } from "../../src/numerics/linear/workspace.ts";
import type { Region } from "./region.ts";
import type { FiltrationSettings } from "./schema.ts";

const CONDUCTIVITY: Dimension = quotient(DIFFUSIVITY, PRESSURE);

/** The flow of fluid from the lumen through a layer. It settles at once, and fills the region's `flows`. */
export class Filtration {
  readonly pressure: Float64Array;
  /** What expressions can read of it. */
  readonly bindings: readonly GridValue[];
  /** Works it out anew. Known once the model is built. */
  solve!: () => void;

  constructor(
    private readonly region: Region,
    private readonly settings: FiltrationSettings,
  ) {
    const { model, domain, name, wall, strip } = region;
    this.pressure = model.world.state.keep(`layers/${name}/pressure`, new Float64Array(strip.cells));
    this.bindings = [
      region.value(`${name}.pressure`, PRESSURE, this.pressure),
      wall.value(`${name}.filtration`, SPEED, () => this.speeds()),
    ];
    for (const value of this.bindings) domain.scope.define(value.name, "a value of a layer", value);
  }

  /** The volume that enters the layer at a node in unit time. */
  filtrate(node: number): number {
    const { flows, faces } = this.region;
    return -flows[faces.sides.low.first + node];
  }

  /** The same per area, at each node. */
  speeds(): Float64Array {
    const { faces, wall } = this.region;
    return wall.curve.rest.map((_, node) => this.filtrate(node) / faces.area[faces.sides.low.first + node]);
  }

  build(): void {
    const { region, settings } = this;
    const darcy = new Darcy(new Workspace(region.model.world.heap), region.faces);
    const conductivity = region.read(settings.conductivity, CONDUCTIVITY, "cells", "positive");
    const membrane = region.read(settings.membrane, quotient(SPEED, PRESSURE), "low", "zero or more");
    const inner = settings.pressure && region.read(settings.pressure, PRESSURE, "low", "a finite number");
    const outer =
      settings.outer_pressure && region.read(settings.outer_pressure, PRESSURE, "high", "a finite number");
    const zeros = new Float64Array(region.strip.nodes);

    this.solve = () =>
      darcy.solve(
        {
          conductivity: conductivity(),
          membrane: membrane(),
          lowPressure: inner ? inner() : region.wall.pressure,
          highPressure: outer ? outer() : zeros,
        },
        this.pressure,
        region.flows,
      );
  }
}

import type { Account } from "../../src/core/ledger.ts";
import { arrayBinding } from "../../src/expr/binding.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import { DIFFUSIVITY, type Dimension, NUMBER, product, RATE, SPEED } from "../../src/expr/dimension.ts";
import { multiply, subtract } from "../../src/expr/operations.ts";
import { number, read, type Tree } from "../../src/expr/tree.ts";
import type { Expression, Place } from "../../src/model/settings.ts";
import type { Side } from "../../src/numerics/layer/faces.ts";
import { type Closure, Transport } from "../../src/numerics/layer/transport.ts";
import type { LayerField } from "./field.ts";
import type { Held } from "./held.ts";
import type { Region, Sites } from "./region.ts";

/** What is solved for in each cell of a region: a field's amount, or the volume. */
export interface Unknown {
  readonly name: string;
  readonly region: Region;
  /** Absent for the volume. */
  readonly field?: LayerField;
  readonly account: Account;
  readonly sources: readonly Source[];
  readonly carriage?: Carriage;
}

/** A rate that adds to an amount, once it is multiplied by the weight of each site. */
export interface Source {
  readonly place: Place;
  /** The way in the ledger. */
  readonly way: string;
  readonly sites: Sites;
  /** Its site is one of those. */
  readonly tree: Tree;
  readonly weights: Float64Array;
}

/** How a field moves through its region. */
export interface Carriage {
  readonly transport: Transport;
  /** The sides that the transport crosses, each with its way in the ledger. */
  readonly crossings: readonly { readonly side: Side; readonly way: string }[];
  readonly diffusivity: Tree;
  /** Whether the diffusivity changes within a tick. */
  readonly isLive: boolean;
  /** Works out the coefficients. In an `accepted` state, a diffusivity that makes no sense is an error. */
  update(accepted: boolean): void;
}

/** The volume of a growing region. */
export function volumeUnknown(region: Region, account: Account, rate: Expression, held: Held): Unknown {
  const tree = held.localise(rate, region.model.formula(rate, region.domain.scope, RATE), region, "cells");
  const sources = [{ place: rate, way: "growth", sites: "cells", tree, weights: region.volumes } as const];
  return { name: `the volume of "${region.name}"`, region, account, sources };
}

/**
 * The terms of a field's equation. `startVolumes` holds the cells' volumes at the start of the tick, and `gathering`
 * the volume that gathers in them in unit time as a wall pushes the fluid.
 */
export function fieldUnknown(
  field: LayerField,
  held: Held,
  startVolumes: Float64Array,
  gathering?: Float64Array,
): Unknown {
  const { region, settings, binding, cellTerms } = field;
  const { model, domain, faces, volumes } = region;
  const sources: Source[] = [];
  const written = (
    text: Expression,
    dimension: Dimension,
    way: string,
    sites: Sites,
    weights: Float64Array,
  ): void => {
    const tree = model.formula(text, domain.scope, product(binding.dimension, dimension));
    sources.push({ place: text, way, sites, tree: held.localise(text, tree, region, sites), weights });
  };
  const inCells = (way: string, tree: Tree, weights: Float64Array): void => {
    sources.push({ place: settings, way, sites: "cells", tree, weights });
  };

  if (settings.reaction) written(settings.reaction, RATE, "reaction", "cells", volumes);
  const loss = subtract(number(0), read(region.localBinding(binding, "cells")));
  if (gathering) inCells("moving wall", loss, gathering);
  if (cellTerms) {
    const [source, sink] = [cellTerms.source, cellTerms.sink].map((values) =>
      read(arrayBinding("exchange", NUMBER, () => values)),
    );
    inCells("secretion", source, startVolumes);
    inCells("uptake", multiply(sink, loss), startVolumes);
  }

  const carriage = settings.diffusion || field.isCarried ? carriageOf(field, held) : undefined;
  for (const { side, name, condition } of field.sides) {
    const { first, count } = faces.sides[side];
    const beyond = condition ? condition.value : settings.inflow;
    if (condition?.flux)
      written(condition.flux, SPEED, name, side, faces.area.subarray(first, first + count));
    if (beyond && carriage)
      written(beyond, NUMBER, name, side, carriage.transport.back.subarray(first, first + count));
  }
  return { name: `the field "${field.name}"`, region, field, account: field.account, sources, carriage };
}

function carriageOf({ region, settings, sides, isCarried }: LayerField, held: Held): Carriage {
  const { model, domain, faces, strip } = region;
  const closures: Record<Side, Closure> = { low: "closed", high: "closed", start: "closed", end: "closed" };
  for (const { side, condition } of sides) {
    if (condition?.value) closures[side] = "held";
    else if (!condition && isCarried) closures[side] = "open";
  }
  const transport = new Transport(model.world.heap, faces, closures);

  const place = settings.diffusion ?? settings;
  const tree = settings.diffusion ? model.formula(settings.diffusion, domain.scope, DIFFUSIVITY) : number(0);
  const isLive = held.isLive(tree);
  const evaluate = compileLoop([held.localise(place, tree, region, "cells")]);
  const diffusivity = new Float64Array(strip.cells);
  return {
    transport,
    crossings: sides
      .filter(({ side }) => closures[side] !== "closed")
      .map(({ side, name }) => ({ side, way: name })),
    diffusivity: tree,
    isLive,
    update(accepted): void {
      evaluate(strip.cells, diffusivity);
      if (accepted) region.require(place, diffusivity, "cells", "zero or more");
      // The arithmetic mean lets a front move although the diffusivity vanishes at it.
      transport.update(diffusivity, isLive ? "arithmetic" : "harmonic", isCarried ? region.flows : undefined);
    },
  };
}

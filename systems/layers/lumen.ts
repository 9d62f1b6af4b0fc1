import type { Entry } from "../../src/core/ledger.ts";
import { LENGTH } from "../../src/expr/dimension.ts";
import { fail } from "../../src/model/settings.ts";
import { LumenFlows } from "../../src/numerics/layer/lumen-flows.ts";
import type { Fluid } from "../flow/fluid.ts";
import { LayerField } from "./field.ts";
import { Region } from "./region.ts";
import type { LumenSettings } from "./schema.ts";
import { shellCount } from "./shells.ts";

const DEFAULT_SHELLS = 32;
/** As a share of the mean radius. */
const DEFAULT_FINEST = 1 / 2000;

/** The fluid in front of a layer's wall, on shells that crowd towards the wall and stretch with it. */
export class Lumen {
  readonly region: Region;
  readonly fields: readonly LayerField[];
  readonly flows: LumenFlows;
  /** The edges of the shells, as shares of the radius. */
  private readonly shares: Float64Array;
  private readonly swept: readonly Entry[];

  constructor(tissue: Region, fluid: Fluid, settings: LumenSettings) {
    const { model, wall, domain } = tissue;
    const { origin, along, outward, rest, nodes } = wall.curve;
    if (along[0] !== 1 || outward[1] !== 1 || origin[1] !== domain.origin[1])
      fail(settings, "this needs a wall whose line runs along the side ymin, towards larger x", "key");
    if (fluid.beats?.repeat)
      fail(settings, "a beat that repeats on a clock of its own cannot carry these fields", "key");
    if (fluid.space.obstacles.size > 0) fail(settings, "these fields cannot go round obstacles", "key");

    const shells = shellCount(model, settings.shells, DEFAULT_SHELLS);
    const radius = rest.reduce((sum, height) => sum + height) / nodes;
    const finest = settings.finest
      ? model.constant(settings.finest, LENGTH, { must: "positive" }) / radius
      : Math.min(DEFAULT_FINEST, 1 / shells);
    if (finest > (1 + 1e-9) / shells)
      fail([settings, "finest"], `${shells} even shells would be thinner than this: ${radius / shells}`);
    this.shares = gradedShares(shells, finest);

    const region = new Region(model, `${tissue.name}.lumen`, wall, "high", shells);
    [region.opposite, tissue.opposite] = [tissue, region];
    this.region = region;
    this.fields = Object.entries(settings.fields).map(
      ([name, own]) => new LayerField(region, name, own, true),
    );
    this.flows = new LumenFlows(region.faces, wall.moving, (x, y) => fluid.streamFunctionAt(x, y));
    this.swept = this.fields.map(({ account }) => account.entry("moving wall"));
    this.stretch();
  }

  /** The shells follow the wall, and keep their values. */
  followWall(): void {
    const { region, fields } = this;
    const before = fields.map(({ values }) => region.amountOf(values));
    this.stretch();
    for (const [k, { values }] of fields.entries()) this.swept[k].post(region.amountOf(values) - before[k]);
  }

  private stretch(): void {
    const { region, shares } = this;
    const { strip, wall } = region;
    for (let node = 0, entry = 0; node < strip.nodes; node++)
      for (const share of shares)
        strip.heights[entry++] = share * (wall.curve.rest[node] + wall.displacement[node]);
    region.measureVolumes();
    region.faces.measure();
  }
}

/** Edges from 0 to 1, whose gaps shrink by one ratio down to `finest`. */
function gradedShares(shells: number, finest: number): Float64Array {
  const shares = new Float64Array(shells + 1);
  let [low, high] = [1, 1 / finest];
  for (let halving = 0; halving < 80; halving++) {
    const ratio = (low + high) / 2;
    shares[shells] = 1;
    for (let edge = shells - 1, gap = finest; edge >= 0; edge--, gap *= ratio)
      shares[edge] = shares[edge + 1] - gap;
    if (shares[0] > 0) low = ratio;
    else high = ratio;
  }
  shares[0] = 0;
  return shares;
}

import { brief, RunError } from "../../src/core/errors.ts";
import type { Account, Entry } from "../../src/core/ledger.ts";
import { compileFold, type Sites } from "../../src/expr/compile.ts";
import { type Dimension, product, quotient, TIME } from "../../src/expr/dimension.ts";
import { apply } from "../../src/expr/operations.ts";
import { read } from "../../src/expr/tree.ts";
import type { Domain, GridValue } from "../../src/model/domain.ts";
import { byVolume } from "../../src/model/language/reductions.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, fail } from "../../src/model/settings.ts";
import { buildRegion } from "../../src/model/shape.ts";
import { intersection, maskOf, type PointFunction, type Region } from "../../src/numerics/geometry.ts";
import type { Grid, Triple } from "../../src/numerics/grid.ts";
import type { Mask } from "../../src/numerics/mask.ts";
import { firstNotFinite } from "../../src/numerics/ode/system.ts";
import { lastingCopy } from "../../src/numerics/vectors.ts";
import { Boundary } from "./boundary.ts";
import type { Exchange, Field } from "./field.ts";
import type { FieldSettings } from "./schema.ts";

/** The exchange, as the solvers see it. */
export interface CellTerms extends Exchange {
  exposure?: Float64Array;
  readonly secretion: Entry;
  readonly uptake: Entry;
}

/** A field's values, where they exist, and their account. */
export class GridField implements Field {
  readonly domain: Domain;
  readonly grid: Grid;
  readonly values: Float64Array;
  readonly mask?: Mask;
  readonly sites: Sites;
  readonly region?: Region;
  readonly boundary: Boundary;
  readonly binding: GridValue;
  readonly account: Account;
  /** Present once a system has asked for the exchange. */
  cellTerms?: CellTerms;

  constructor(
    private readonly model: Model,
    readonly name: string,
    readonly settings: FieldSettings,
  ) {
    const { heap, state, ledger } = model.world;
    const domain = model.needDomain(settings, { mayMove: true });
    const grid = domain.needGrid(settings);
    let { mask, region } = domain;
    if (settings.region) {
      if (domain.moving)
        fail(settings.region, "a field fills a domain that moves, so it takes no region", "key");
      const own = buildRegion(model, domain, settings.region);
      region = region ? intersection([region, own]) : own;
      mask = maskOf(region, grid, heap.uint8(grid.voxels));
      if (mask.voxels.length === 0)
        fail(settings.region, "no voxel of the domain has its centre in this region");
    }
    const values = state.keep(`fields/${name}`, heap.float64(grid.voxels));
    this.domain = domain;
    this.grid = grid;
    this.mask = mask;
    this.sites = mask ? lastingCopy(model.world.heap, mask.voxels) : grid.voxels;
    this.values = values;
    this.region = region;
    const boundary = new Boundary(this, state);
    this.boundary = boundary;

    const at: PointFunction = (x, y, z) =>
      boundary.extend(grid.interpolate(values, x, y, z, mask?.nearest), x, y, z);
    this.binding = {
      ...domain.gridValue(name, model.declaredDimension(settings), () => values, mask, at),
      region,
      onWall: (face, piece) => boundary.valueOn(face, piece),
    };
    blame(settings, () => domain.scope.define(name, "a field", this.binding), "key");
    const [amount, magnitude] = [read(this.binding), apply("abs", read(this.binding))].map((tree) => {
      const sum = compileFold(byVolume(tree, domain), "sum");
      return () => sum(grid.voxels) * grid.meanVolume;
    });
    this.account = ledger.account(name, amount, magnitude);
  }

  /** That of a flux through a wall. */
  get fluxDimension(): Dimension {
    return product(this.binding.dimension, quotient(this.domain.distanceDimension, TIME));
  }

  exchange(): Exchange {
    const zeros = (): Float64Array => this.model.world.heap.float64(this.grid.voxels);
    this.cellTerms ??= {
      source: zeros(),
      sink: zeros(),
      secretion: this.entry("secretion"),
      uptake: this.entry("uptake"),
      trackExposure: () => {
        const terms = this.cellTerms as CellTerms;
        terms.exposure ??= zeros();
        return terms.exposure;
      },
    };
    return this.cellTerms;
  }

  /** An entry of the account that takes weighted sums of voxel values. */
  entry(way: string): Entry {
    const entry = this.account.entry(way);
    return { post: (sum) => entry.post(sum * this.grid.meanVolume) };
  }

  /** Readies the exchange for a tick. Cells exchange nothing where the field does not exist. */
  beginTick(): void {
    const { cellTerms, mask } = this;
    cellTerms?.exposure?.fill(0);
    if (!cellTerms || !mask) return;
    const { inside } = mask;
    for (let i = 0; i < inside.length; i++) if (!inside[i]) cellTerms.source[i] = 0;
  }

  /** Where a voxel lies now. */
  centreOf(voxel: number): Triple {
    const atRest = this.grid.centreOf(voxel);
    return this.domain.moving?.placeOf(atRest) ?? atRest;
  }

  placeOf(voxel: number): string {
    return this.centreOf(voxel)
      .slice(0, this.grid.dimensions)
      .map((coordinate, axis) => `${this.domain.meanings[axis].name} = ${brief(coordinate)}`)
      .join(", ");
  }

  /** `reason` reads on from the name. */
  fault(reason: string, voxel: number, time: number = this.model.world.clock.time): RunError {
    return new RunError(`the field "${this.name}" ${reason} at ${this.placeOf(voxel)}, t = ${brief(time)}`);
  }

  /** Throws if an array on the grid, which is `what` of this field, holds a NaN or an infinity. */
  requireFinite(array: Float64Array, what: string): void {
    const voxel = firstNotFinite(array);
    if (voxel >= 0) throw this.fault(`has ${what} that is not a finite number (${array[voxel]})`, voxel);
  }
}

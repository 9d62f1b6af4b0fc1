import { brief, pointText, RunError } from "../../src/core/errors.ts";
import { arrayBinding } from "../../src/expr/binding.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import { type Dimension, LENGTH } from "../../src/expr/dimension.ts";
import { type Binding, bindingsOf, number, read, substitute, type Tree } from "../../src/expr/tree.ts";
import type { Domain, GridValue } from "../../src/model/domain.ts";
import { atPoint } from "../../src/model/language/reductions.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, type Expression, fail, type Place, placeText } from "../../src/model/settings.ts";
import type { Pair } from "../../src/numerics/flow/options.ts";
import { perAxis } from "../../src/numerics/grid.ts";
import { Faces, type Side } from "../../src/numerics/layer/faces.ts";
import { Hat, Spot, Strip } from "../../src/numerics/layer/strip.ts";
import { isOperator } from "../fields/operators/operator.ts";
import type { Wall } from "../walls/wall.ts";

const RULES = {
  "a finite number": Number.isFinite,
  positive: (value) => value > 0 && value < Infinity,
  "zero or more": (value) => value >= 0 && value < Infinity,
} satisfies Record<string, (value: number) => boolean>;

/** Where a region's expressions are read: on the faces of a side, or else in its cells. */
export type Sites = Side | "cells";

/** A strip along a wall with values in its cells: the tissue behind the wall, or the lumen in front of it. */
export class Region {
  readonly domain: Domain;
  readonly strip: Strip;
  readonly faces: Faces;
  readonly volumes: Float64Array;
  /** The volume of fluid that crosses each face in unit time. */
  readonly flows: Float64Array;
  /** The region on the other side of the wall. */
  opposite?: Region;

  private readonly inCells = new Map<Binding, () => Float64Array>();
  private readonly local = new Map<Binding, Partial<Record<Sites, Binding>>>();

  /** `membrane` is the side that lies on the wall. */
  constructor(
    readonly model: Model,
    readonly name: string,
    readonly wall: Wall,
    readonly membrane: "low" | "high",
    shells: number,
  ) {
    const { state } = model.world;
    this.domain = model.needDomain(wall.settings);
    const isRound = this.domain.geometry === "axisymmetric";
    const depth = { flat: isRound ? 0 : this.domain.size[2], round: isRound ? 2 * Math.PI : 0 };
    this.strip = new Strip(wall.curve, shells, depth);
    this.faces = new Faces(this.strip);
    state.keep(`layers/${name}/heights`, this.strip.heights);
    this.volumes = state.keep(`layers/${name}/volumes`, new Float64Array(this.strip.cells));
    this.flows = state.keep(`layers/${name}/flows`, new Float64Array(this.faces.count));
    state.onRestore(() => this.faces.measure());
  }

  /** Takes the volumes from the strip's heights. */
  measureVolumes(): void {
    const { strip, volumes } = this;
    for (let cell = 0; cell < strip.cells; cell++)
      volumes[cell] = strip.volume(Math.floor(cell / strip.shells), cell % strip.shells);
  }

  /** The sum of values times their cells' volumes. */
  amountOf(values: Float64Array): number {
    return values.reduce((sum, value, cell) => sum + value * this.volumes[cell], 0);
  }

  /** Makes a binding for values in the cells, which reads 0 outside the region. `refresh` brings them up to date. */
  value(
    name: string,
    dimension: Dimension,
    values: Float64Array,
    refresh?: () => void,
    reads?: readonly Tree[],
  ): GridValue {
    const { strip, domain } = this;
    const [spot, hat] = [new Spot(), new Hat()];
    const atSpot = (): number => {
      strip.spread(spot, hat);
      let sum = 0;
      for (let k = 0; k < 4; k++) sum += hat.weights[k] * values[hat.cells[k]];
      return sum;
    };
    const at = (x: number, y: number): number => (strip.locate(x, y, spot) ? atSpot() : 0);
    const nearest = (x: number, y: number): number => {
      strip.locate(x, y, spot);
      return atSpot();
    };
    const fresh = (): Float64Array => {
      refresh?.();
      return values;
    };

    let onGrid: Float64Array | undefined;
    const sample = (): Float64Array => {
      const { voxels, centres } = domain.needGrid(this.wall.settings);
      const [xs, ys] = centres;
      fresh();
      onGrid ??= this.model.world.heap.float64(voxels);
      for (let voxel = 0; voxel < voxels; voxel++)
        onGrid[voxel] = at(xs[voxel % xs.length], ys[Math.floor(voxel / xs.length)]);
      return onGrid;
    };
    const value = { ...domain.gridValue(name, dimension, sample, undefined, at), refresh, reads };
    const binding = { ...value, continued: { ...value, at: nearest } };
    this.inCells.set(binding, fresh);
    return binding;
  }

  owns(binding: Binding): boolean {
    return this.inCells.has(binding);
  }

  countOf(sites: Sites): number {
    return sites === "cells" ? this.strip.cells : this.faces.sides[sites].count;
  }

  /** The cell that a site is, or belongs to. */
  cellOf(sites: Sites, site: number): number {
    return sites === "cells" ? site : this.faces.from[this.faces.sides[sites].first + site];
  }

  pointOf(sites: Sites, site: number): Pair {
    const { strip } = this;
    const cell = this.cellOf(sites, site);
    const node = Math.floor(cell / strip.shells);
    const edge = sites === "low" ? 0 : sites === "high" ? strip.shells : undefined;
    const height = edge === undefined ? strip.centre(node, cell % strip.shells) : strip.edge(node, edge);
    return strip.point(strip.curve.stations[node], height);
  }

  /** One of the region's own values as it is read at some sites. It is the same binding each time. */
  localBinding(binding: Binding, sites: Sites): Binding {
    const values = this.inCells.get(binding) as () => Float64Array;
    const known = this.local.get(binding) ?? {};
    this.local.set(binding, known);
    if (sites === "cells") known.cells ??= arrayBinding(binding.name, binding.dimension, values);
    else if (!known[sites]) {
      const onSide = new Float64Array(this.countOf(sites));
      known[sites] = arrayBinding(binding.name, binding.dimension, () =>
        this.faces.extrapolate(values(), sites, onSide),
      );
    }
    return known[sites] as Binding;
  }

  /** A tree of the domain's scope, whose site is then one of these. On the wall it can read both sides. */
  localise(place: Place, tree: Tree, sites: Sites): Tree {
    const { wall, opposite, strip } = this;
    const bySite = (values: () => (site: number) => number): Tree => {
      const found = new Float64Array(this.countOf(sites));
      return read(
        arrayBinding("site", LENGTH, () => {
          const valueAt = values();
          for (let site = 0; site < found.length; site++) found[site] = valueAt(site);
          return found;
        }),
      );
    };
    const position = perAxis((axis) =>
      axis === 2 ? number(0) : bySite(() => (site) => this.pointOf(sites, site)[axis]),
    );

    return substitute(tree, (binding) => {
      if (this.owns(binding)) return read(this.localBinding(binding, sites));
      if (opposite?.owns(binding)) {
        if (sites === this.membrane) return read(opposite.localBinding(binding, opposite.membrane));
        fail(place, `${binding.name} lies on the other side of the wall: read ${binding.name}.surface here`);
      }
      if (this.isDerived(binding))
        fail(place, `a layer's values take no spatial operators: use "diffusion" and "advection"`);
      if (!wall.owns(binding)) return blame(place, () => atPoint(read(binding), position, { at: 0 }));

      const [evaluate, atNodes] = [wall.compile(place, read(binding)), new Float64Array(strip.nodes)];
      return bySite(() => {
        evaluate(atNodes);
        return (site) => atNodes[Math.floor(this.cellOf(sites, site) / strip.shells)];
      });
    });
  }

  /** Compiles a tree to be worked out at some sites. The array is reused. */
  compile(place: Place, tree: Tree, sites: Sites): () => Float64Array {
    const loop = compileLoop([this.localise(place, tree, sites)]);
    const values = new Float64Array(this.countOf(sites));
    return () => {
      loop(values.length, values);
      return values;
    };
  }

  /** The same for a setting whose values must keep to a rule. */
  read(
    written: Expression,
    dimension: Dimension,
    sites: Sites,
    must: keyof typeof RULES,
  ): () => Float64Array {
    const evaluate = this.compile(written, this.model.formula(written, this.domain.scope, dimension), sites);
    return () => this.require(written, evaluate(), sites, must);
  }

  require(place: Place, values: Float64Array, sites: Sites, must: keyof typeof RULES): Float64Array {
    const site = values.findIndex((value) => !RULES[must](value));
    if (site < 0) return values;
    throw new RunError(
      `${placeText(place)}: this must be ${must}, but it is ${values[site]} at ${this.whereAndWhen(sites, site)}`,
    );
  }

  whereAndWhen(sites: Sites, site: number, time: number = this.model.world.clock.time): string {
    return `${pointText(...this.pointOf(sites, site))}, t = ${brief(time)}`;
  }

  /** Whether a binding is a spatial operator on values of either side. The domain's grid is too coarse to give it. */
  private isDerived(binding: Binding): boolean {
    if (!isOperator(binding)) return false;
    return [...bindingsOf(binding.reads ?? [], "visible")].some(
      (operand) => this.owns(operand) || this.opposite?.owns(operand) || this.isDerived(operand),
    );
  }
}

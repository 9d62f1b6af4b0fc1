import { RunError } from "../../src/core/errors.ts";
import { Random } from "../../src/core/random.ts";
import { Table } from "../../src/core/table.ts";
import { uniformBinding } from "../../src/expr/binding.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import { type Dimension, NUMBER, power, TIME } from "../../src/expr/dimension.ts";
import { bindingsOf, number, type Tree } from "../../src/expr/tree.ts";
import { type Domain, type GridValue, isGridValue } from "../../src/model/domain.ts";
import type { FieldLayer } from "../../src/model/frame.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, Expression, fail, placeText } from "../../src/model/settings.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import { Camera } from "../../src/numerics/imaging/camera.ts";
import { addStartingValue } from "../globals/starting-values.ts";
import { centreOf, indexAt, readLattice } from "./lattice.ts";
import { readCounts } from "./measured.ts";
import type { ScanSettings } from "./schema.ts";

/** A solver may leave a source below 0 by this share of its peak. */
const UNDERSHOOT = 1e-3;

/** Counts in the bins of a camera, taken of a value on the grid or read from a file. */
export class Scan {
  readonly camera: Camera;
  readonly grid: Grid;
  /** That of the source. */
  readonly dimension: Dimension;
  /** The count of the bin in which a place lies. */
  readonly binding: GridValue;
  readonly isTakenAtStart: boolean;
  /** Called after each taking but that at the start. */
  readonly listeners: (() => void)[] = [];

  private readonly domain: Domain;
  /** The ticks at whose end it is taken. */
  private readonly ticks: number[];
  /** The counts of each taking so far. */
  private readonly taken: Table;
  private binOfVoxel?: Int32Array;

  constructor(
    private readonly model: Model,
    readonly name: string,
    private readonly settings: ScanSettings,
  ) {
    refuseMixedSources(settings);
    this.domain = model.needDomain(settings);
    this.grid = this.domain.needGrid(settings);
    this.camera = readCamera(model, this.domain, settings);
    this.dimension = power(model.term(settings.gain, model.scope).dimension, -1);
    this.ticks = readTicks(model, settings);
    this.isTakenAtStart = this.ticks[0] === 0;
    this.taken = new Table(model.world.state, `scans/${name}`, this.camera.count);

    const at = (...point: number[]): number => this.counts?.[indexAt(this.camera.settings.bins, point)] ?? 0;
    this.binding = this.domain.gridValue(name, NUMBER, () => this.onGrid(), undefined, at);
    blame(settings, () => this.domain.scope.define(name, "a scan", this.binding), "key");

    const folds = {
      counts: (a: number, b: number) => a + b,
      brightest: (a: number, b: number) => Math.max(a, b),
    };
    for (const [part, fold] of Object.entries(folds)) {
      const total = uniformBinding(`${name}.${part}`, NUMBER, () => this.counts?.reduce(fold) ?? 0);
      model.scope.define(total.name, "a measure of a scan", total);
    }
  }

  /** Those of the latest taking. */
  get counts(): Float64Array | undefined {
    const { taken } = this;
    return taken.rows > 0 ? taken.row(taken.rows - 1) : undefined;
  }

  build(): void {
    const { model, domain, camera, name, settings, ticks } = this;
    const { of, file } = settings;
    const tree = of ? model.formula(of, domain.scope, this.dimension) : number(0);
    const measured = file && model.files.table(file, (table) => readCounts(model, domain, camera, table));
    const expose = measured ? () => measured : this.exposure(tree);
    const take = (): void => this.taken.append(Array.from(expose()));

    if (this.isTakenAtStart) addStartingValue(model, this.binding, { place: settings, tree, assign: take });
    if (ticks.some((tick) => tick > 0)) {
      const { clock } = model.world;
      const advance = (dt: number): void => {
        if (dt < clock.tickLength || !ticks.includes(clock.tick + 1)) return;
        clock.time += dt;
        take();
        for (const listener of this.listeners) listener();
      };
      model.schedule({ name: `scans/${name}`, phase: "supply", advance });
    }

    const axes = camera.settings.bins.map((_, axis) => domain.meanings[axis].name);
    model.tables.push({ name, columns: ["t", ...axes, "counts"], rows: () => this.rows() });
    model.show(() => this.layer());
  }

  private exposure(tree: Tree): () => Float64Array {
    const { model, camera, grid, name, settings } = this;
    const fill = compileLoop([tree]);
    const masks = [this.domain, ...[...bindingsOf([tree], "visible")].filter(isGridValue)].flatMap(
      ({ mask }) => mask ?? [],
    );
    const random = settings.noise === false ? undefined : this.noise(`scans/${name}`);

    return () => {
      const source = new Float64Array(grid.voxels);
      fill(grid.voxels, source);
      for (const { inside } of masks) source.set(source.map((value, voxel) => (inside[voxel] ? value : 0)));

      const peak = source.reduce((a, b) => Math.max(a, b), 0);
      const wrong = source.findIndex((value) => !Number.isFinite(value) || value < -UNDERSHOOT * peak);
      if (wrong >= 0) {
        const where = `(${grid.centreOf(wrong).slice(0, grid.dimensions).join(", ")})`;
        const reason = `a source must be 0 or more, but this is ${source[wrong]} at ${where}`;
        throw new RunError(`${placeText([settings, "of"])}: ${reason} and t = ${model.world.clock.time}`);
      }

      const blurred = camera.ofVoxels(grid).times(source);
      const means = blurred.map((mean) => Math.max(0, mean) + camera.settings.background);
      return random ? means.map((mean, bin) => random.seek(bin, this.taken.rows).poisson(mean)) : means;
    };
  }

  private noise(stream: string): Random {
    const { model, settings } = this;
    if (!settings.seed) return model.world.keyedRandom(stream);
    return new Random(model.constant(settings.seed, NUMBER, { must: "whole" }), stream);
  }

  private *rows(): Iterable<number[]> {
    for (let taking = 0; taking < this.taken.rows; taking++) {
      const time = this.ticks[taking] * this.model.world.clock.tickLength;
      for (const [bin, count] of this.taken.row(taking).entries())
        yield [time, ...centreOf(this.camera.settings.bins, bin), count];
    }
  }

  private bins(): Int32Array {
    const { grid, camera } = this;
    this.binOfVoxel ??= Int32Array.from({ length: grid.voxels }, (_, voxel) =>
      indexAt(camera.settings.bins, grid.centreOf(voxel)),
    );
    return this.binOfVoxel;
  }

  private onGrid(): Float64Array {
    const { counts } = this;
    const values = new Float64Array(this.grid.voxels);
    if (!counts) return values;
    const bins = this.bins();
    for (let voxel = 0; voxel < values.length; voxel++)
      if (bins[voxel] >= 0) values[voxel] = counts[bins[voxel]];
    return values;
  }

  private layer(): FieldLayer {
    const { name, settings, grid } = this;
    const inside = new Uint8Array(this.bins().map((bin) => Number(bin >= 0)));
    return {
      kind: "field",
      name,
      about: settings.about,
      unit: "",
      shape: grid.shape,
      values: this.onGrid(),
      inside,
    };
  }
}

function refuseMixedSources(settings: ScanSettings): void {
  const { of, file, at, noise, seed } = settings;
  if (!of === !file) fail(settings, 'a scan is either "of" a source or read from a "file"', "key");
  if (file && noise !== undefined) fail([settings, "noise"], "measured counts have their own noise", "key");
  if (file && Array.isArray(at) && at.length > 1) fail(at, "a file holds one scan, so give one time");
  if (seed && (file || noise === false))
    fail(seed, "nothing is drawn for this scan, so it takes no seed", "key");
}

function readCamera(model: Model, domain: Domain, settings: ScanSettings): Camera {
  if (domain.periodic.includes(true)) fail(settings, "a blur does not wrap round a periodic axis", "key");
  if (domain.geometry !== "cartesian")
    fail(settings, `a scan needs straight axes, not ${domain.geometry} ones`, "key");

  const { blur, gain, background } = settings;
  const bins = readLattice(model, domain, settings.bins, settings);
  const widths = domain.perAxis(blur instanceof Expression ? bins.map(() => blur) : blur, 0, (width, axis) =>
    model.constant(width, domain.meanings[axis].dimension, { must: "positive" }),
  );
  return new Camera(domain, {
    bins,
    blur: widths.slice(0, bins.length),
    gain: model.constant(gain, undefined, { must: "positive" }),
    background: background ? model.constant(background, NUMBER, { must: "zero or more" }) : 0,
  });
}

function readTicks(model: Model, { at }: ScanSettings): number[] {
  if (!at) return [0];
  const { tickLength } = model.world.clock;
  let before = -1;
  return [at].flat().map((written) => {
    const time = model.constant(written, TIME, { must: "zero or more" });
    const tick = Math.round(time / tickLength);
    if (Math.abs(time / tickLength - tick) > 1e-6)
      fail(
        written,
        `a scan is taken between ticks, but ${time} is not a multiple of the step, ${tickLength}`,
      );
    if (tick <= before) fail(written, "the times must rise");
    before = tick;
    return tick;
  });
}

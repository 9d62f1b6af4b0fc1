import { pointText } from "../../src/core/errors.ts";
import type { Random } from "../../src/core/random.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import { NUMBER, quotient } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { number, read } from "../../src/expr/tree.ts";
import { fail } from "../../src/model/settings.ts";
import { Mirrors } from "../../src/numerics/layer/reflection.ts";
import { Hat, Spot } from "../../src/numerics/layer/strip.ts";
import type { Cells } from "../cells/cells.ts";
import type { CellType } from "../cells/types.ts";
import type { Habitat } from "../motion/motion.ts";
import type { Passengers } from "./layer.ts";
import type { Region } from "./region.ts";

/** The cells that live in a layer. They stay in it, and move with its tissue. */
export class Residents implements Habitat, Passengers {
  /** By state. */
  private readonly isResident: readonly boolean[];
  private readonly mirrors: Mirrors;
  private readonly random: Random;
  private readonly spot = new Spot();
  /** For each cell on board: its entity, and the three numbers of its spot. */
  private seats = new Float64Array(0);
  private seated = 0;

  constructor(
    private readonly region: Region,
    private readonly cells: Cells,
    readonly types: readonly CellType[],
  ) {
    const bulky = types.find(({ bodyName }) => bodyName !== "point");
    if (bulky)
      fail([bulky.settings, "layer"], 'a cell in a layer takes no room: give it "body: point"', "key");
    this.isResident = cells.states.map(({ type }) => types.includes(type));
    this.mirrors = new Mirrors(region.strip);
    this.random = region.model.world.keyedRandom(`layers/${region.name}/walk`);
    this.defineDensity();
  }

  build(): void {
    const { region, cells } = this;
    const { model, name } = region;
    model.addInvariant(`cells stay in ${name}`, () => {
      const stray = this.findStray();
      return stray === undefined ? undefined : `cell ${cells.cell.id[stray]} is at ${this.placeOf(stray)}`;
    });
    model.onStart(() => {
      const stray = this.findStray();
      if (stray === undefined) return;
      const { settings } = cells.stateOf(stray).type;
      fail([settings, "layer"], `one of these cells starts at ${this.placeOf(stray)}, outside the layer`);
    });

    // A division may put a daughter beyond a side, and a cell from outside may become one of these.
    const divides = this.types
      .flatMap((type) => [type.settings, ...type.states.map(({ settings }) => settings)])
      .some(({ transitions }) => transitions?.some(({ divide }) => divide));
    if (!divides && this.types.length === cells.types.length) return;
    model.schedule({
      name: `layers/${name}/newcomers`,
      phase: "supply",
      advance: () => {
        this.board();
        this.alight();
      },
    });
  }

  confine(point: Float64Array): void {
    const { spot } = this;
    const { strip } = this.region;
    if (!strip.locate(point[0], point[1], spot))
      point.set(strip.point(strip.stationAt(spot), strip.heightAt(spot)));
  }

  /**
   * About an axis, a step is kept with Metropolis's chance: the new radius over the old. That makes the walk one in
   * space, with the drift D / r, and leaves an even density by volume as it is, however long the steps are.
   */
  reflect(entity: number, point: Float64Array, step: Float64Array, count: number): void {
    const { mirrors } = this;
    const { strip } = this.region;
    const { curve } = strip;
    const along = step[0] * curve.along[0] + step[1] * curve.along[1];
    const outward = step[0] * curve.outward[0] + step[1] * curve.outward[1];
    mirrors.follow(curve.stationOf(point[0], point[1]), curve.heightOf(point[0], point[1]), along, outward);

    const y = curve.coordinate(1, mirrors.station, mirrors.height);
    if (strip.depth.round > 0 && this.random.seek(this.cells.cell.id[entity], count).uniform() * point[1] > y)
      return;
    point[0] = curve.coordinate(0, mirrors.station, mirrors.height);
    point[1] = y;
  }

  board(): void {
    const { cells, spot, isResident } = this;
    const { strip } = this.region;
    const { x, y } = cells.position;
    const { state } = cells.cell;
    const entities = cells.all();
    if (this.seats.length < 4 * entities.length) this.seats = new Float64Array(4 * x.length);
    const { seats } = this;

    let seat = 0;
    for (let k = 0; k < entities.length; k++) {
      const entity = entities[k];
      if (!isResident[state[entity]]) continue;
      strip.locate(x[entity], y[entity], spot);
      seats[seat++] = entity;
      seats[seat++] = spot.node;
      seats[seat++] = spot.share;
      seats[seat++] = spot.level;
    }
    this.seated = seat;
  }

  alight(along?: Float64Array): void {
    const { seats, spot } = this;
    const { strip } = this.region;
    const { x, y } = this.cells.position;
    for (let seat = 0; seat < this.seated; seat += 4) {
      spot.node = seats[seat + 1] | 0;
      spot.share = seats[seat + 2];
      spot.level = seats[seat + 3];
      if (along) strip.locateStation(strip.stationAt(spot) + strip.atSpot(along, spot), spot);
      const station = strip.stationAt(spot);
      const height = strip.heightAt(spot);
      x[seats[seat] | 0] = strip.curve.coordinate(0, station, height);
      y[seats[seat] | 0] = strip.curve.coordinate(1, station, height);
    }
  }

  private findStray(): number | undefined {
    const { cells, isResident, spot } = this;
    const { x, y } = cells.position;
    return cells
      .all()
      .find(
        (entity) =>
          isResident[cells.cell.state[entity]] && !this.region.strip.locate(x[entity], y[entity], spot),
      );
  }

  private placeOf(entity: number): string {
    return pointText(this.cells.position.x[entity], this.cells.position.y[entity]);
  }

  /** `LAYER.density(condition)`: cells per volume, spread with the weights by which they read the fields. */
  private defineDensity(): void {
    const { region, cells, isResident } = this;
    const { domain, strip, volumes } = region;
    const [spot, hat] = [new Spot(), new Hat()];
    const dimension = quotient(NUMBER, domain.volumeDimension);

    domain.scope.defineForm(`${region.name}.density`, (call, checker) => {
      requireArguments(call, 0, 1);
      const where = call.args[0] ? checker.within(cells.scope).check(call.args[0]).tree : number(1);
      const test = compileLoop([where]);
      const density = new Float64Array(strip.cells);
      let passes = new Float64Array(0);

      const spread = (): void => {
        const { x, y } = cells.position;
        const entities = cells.all();
        if (passes.length < x.length) passes = new Float64Array(x.length);
        test(entities, passes);
        density.fill(0);
        for (let k = 0; k < entities.length; k++) {
          const entity = entities[k];
          if (passes[entity] === 0 || !isResident[cells.cell.state[entity]]) continue;
          strip.locate(x[entity], y[entity], spot);
          strip.spread(spot, hat);
          for (let n = 0; n < 4; n++) density[hat.cells[n]] += hat.weights[n] / volumes[hat.cells[n]];
        }
      };
      const reads = [where, read(cells.stateBinding)];
      return { tree: read(region.value(`${call.name}()`, dimension, density, spread, reads)), dimension };
    });
  }
}

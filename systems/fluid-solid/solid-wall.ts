import { pointText } from "../../src/core/errors.ts";
import type { Model } from "../../src/model/model.ts";
import { fail, type Place } from "../../src/model/settings.ts";
import type { WallResponse } from "../../src/numerics/flow/moving/law.ts";
import type { MovingWall } from "../../src/numerics/flow/moving/wall.ts";
import type { Pair } from "../../src/numerics/flow/options.ts";
import { stressOnWall } from "../../src/numerics/flow/stress.ts";
import type { TimeStep } from "../../src/numerics/flow/time-step.ts";
import { NODES, SIDE_PLACES, SIDE_WEIGHTS, shapesAt } from "../../src/numerics/solid/element.ts";
import { FLUID } from "../flow/fluid.ts";
import type { Deformable } from "../solids/deformable.ts";
import { type SolidBoundary, STRESS_XX, type SurfacePoint } from "../solids/solid.ts";
import type { VesselWall } from "../walls/vessel-wall.ts";

/** The offset eases towards a new value over so many ticks. A jump would have to accelerate the fluid at once. */
const EASING_TICKS = 4;

/** The force on one of the solid's unknowns from a unit pressure at one of the wall's nodes. */
interface Push {
  readonly node: number;
  readonly unknown: number;
  readonly force: number;
}

/**
 * A wall of the lumen that is the surface of a solid. Within a tick the flow sees it as eta = offset + C load, where C is
 * the solid's compliance at the start, and finds its velocity together with the pressure. After each tick the solid is
 * solved in full, and `offset` takes up all that C leaves out.
 */
export class SolidWall implements WallResponse {
  readonly law = {};
  readonly drift: Float64Array;

  private readonly moving: MovingWall;
  private readonly pushes: Push[] = [];
  /** The area that each node sweeps. */
  private readonly areas: Float64Array;
  /** Row by row; NaN until it has been worked out. */
  private readonly compliance: Float64Array;
  private readonly offset: Float64Array;
  /** What the solid last showed that the offset should be. */
  private readonly remainder: Float64Array;
  private readonly work: Float64Array;
  /** How far a step moves the wall for each unit of its final velocity. */
  private reach = 1;

  constructor(
    private readonly model: Model,
    private readonly wall: VesselWall,
    private readonly solid: Deformable,
    private readonly boundary: SolidBoundary,
    private readonly place: Place,
  ) {
    const { nodes } = wall.curve;
    const { state } = model.world;
    wall.drive(place);
    wall.isDrawn = wall.settings.show !== undefined;
    this.moving = wall.moving;
    this.moving.elasticity = this;
    this.drift = new Float64Array(nodes);
    this.work = new Float64Array(nodes);
    this.areas = new Float64Array(nodes);
    this.compliance = state.keep(
      `walls/${wall.name}/compliance`,
      new Float64Array(nodes * nodes).fill(Number.NaN),
    );
    this.offset = state.keep(`walls/${wall.name}/offset`, new Float64Array(nodes));
    this.remainder = state.keep(`walls/${wall.name}/remainder`, new Float64Array(nodes));
    for (let node = 0; node + 1 < nodes; node++) this.addPushes(node);
  }

  build(): void {
    const { model, solid, wall } = this;
    const fluid = model.need(FLUID);
    for (const point of this.boundary.points) this.requireOnWall(point);
    solid.addLoad(this.boundary.name, (point, load) => this.addLoad(point, load));
    fluid.watch(wall.curve.nodes, (out) => this.displacementOf(solid.solver.unknowns, out));

    // Something may have read the solid, and so started it, before there was a flow.
    model.onStart(() => solid.advance(0));
    if (fluid.isSteady) return;
    model.onStart(() => this.renewRemainder());
    model.schedule({
      name: `walls/${wall.name}/solid`,
      phase: "motion",
      advance: () => this.renewRemainder(),
    });
  }

  linearise(
    { dt, a }: TimeStep,
    expected: Float64Array,
    velocity: Float64Array,
    _pastVelocity: Float64Array,
    _fluidMass: Float64Array,
    own: Float64Array,
  ): void {
    if (Number.isNaN(this.compliance[0])) this.renewRemainder();
    this.reach = dt / a;
    own.fill(0);
    const share = dt / (dt + EASING_TICKS * this.model.world.clock.tickLength);
    for (let k = 0; k < own.length; k++) this.offset[k] += share * (this.remainder[k] - this.offset[k]);
    for (let k = 0; k < own.length; k++)
      this.drift[k] = velocity[k] + (this.offset[k] - expected[k]) / this.reach;
  }

  solve(load: Float64Array): void {
    const answer = this.comply(load);
    for (let k = 0; k < load.length; k++) load[k] = answer[k] / this.reach;
  }

  approach(displacement: Float64Array, _load: Float64Array, move: Float64Array): void {
    this.balance(move);
    for (let k = 0; k < move.length; k++) move[k] -= displacement[k];
  }

  /** Under the load that the wall has now. The solid stays as it was. */
  balance(displacement: Float64Array): void {
    const undo = this.solid.remember();
    this.solid.advance(0);
    this.displacementOf(this.solid.solver.unknowns, displacement);
    undo();
  }

  private renewRemainder(): void {
    const { remainder, solid } = this;
    if (Number.isNaN(this.compliance[0])) this.findCompliance();
    this.displacementOf(solid.solver.unknowns, remainder);
    const linear = this.comply(this.moving.load());
    for (let k = 0; k < remainder.length; k++) remainder[k] -= linear[k];
  }

  private findCompliance(): void {
    const { solid, compliance, work } = this;
    solid.start();
    const answer = solid.solver.linearised(this.model.world.clock.tickLength);
    const forces = new Float64Array(solid.solver.unknowns.length);
    for (let column = 0; column < work.length; column++) {
      forces.fill(0);
      for (const { node, unknown, force } of this.pushes) if (node === column) forces[unknown] += force;
      answer(forces);
      this.displacementOf(forces, work);
      for (let row = 0; row < work.length; row++) compliance[row * work.length + column] = work[row];
    }
  }

  private comply(load: Float64Array): Float64Array {
    const { compliance, work } = this;
    for (let row = 0, entry = 0; row < work.length; row++) {
      let sum = 0;
      for (let column = 0; column < work.length; column++) sum += compliance[entry++] * load[column];
      work[row] = sum;
    }
    return work;
  }

  /** The volume that the solid's surface sweeps at each node, over its area. As the transpose of the pushes, it keeps C symmetric. */
  private displacementOf(unknowns: Float64Array, out: Float64Array): void {
    out.fill(0);
    for (const { node, unknown, force } of this.pushes)
      out[node] += (force * unknowns[unknown]) / this.areas[node];
  }

  /** For the piece of wall from a node to the next. */
  private addPushes(node: number): void {
    const { curve } = this.moving;
    const { mesh, locator } = this.solid;
    const run = curve.stations[node + 1] - curve.stations[node];
    const rise = curve.rest[node + 1] - curve.rest[node];
    const shapes = new Float64Array(NODES);

    for (const [g, share] of SIDE_PLACES.entries()) {
      const [x, y] = [0, 1].map((axis) =>
        curve.coordinate(axis, curve.stations[node] + share * run, curve.rest[node] + share * rise),
      );
      const { element, shares } = locator.nearest(x, y);
      const own = mesh.nodesOf.subarray(NODES * element, NODES * (element + 1));
      shapesAt(shares[0], shares[1], shares[2], shapes);
      const [gapX, gapY] = [mesh.x, mesh.y].map(
        (along, axis) =>
          shares.reduce((sum, part, a) => sum + part * along[own[a]], 0) - (axis === 0 ? x : y),
      );
      if (Math.sqrt(gapX * gapX + gapY * gapY) > this.moving.cellSize(node, curve.outward) + Math.abs(rise))
        fail(this.place, `the wall passes ${pointText(x, y)}, but "${this.solid.name}" does not lie there`);

      for (const [end, hat] of [1 - share, share].entries()) {
        const weight = SIDE_WEIGHTS[g] * hat * mesh.depthAt(y);
        this.areas[node + end] += weight * run;
        for (const axis of [0, 1]) {
          const force = weight * (run * curve.outward[axis] - rise * curve.along[axis]);
          for (let a = 0; a < NODES; a++)
            this.pushes.push({ node: node + end, unknown: 2 * own[a] + axis, force: force * shapes[a] });
        }
      }
    }
  }

  private requireOnWall({ x, y }: SurfacePoint): void {
    const { curve } = this.moving;
    const station = curve.stationOf(x, y);
    const [node] = curve.locate(station);
    const slack =
      this.moving.cellSize(node, curve.outward) + Math.abs(curve.rest[node + 1] - curve.rest[node]);
    if (!curve.spans(station) || Math.abs(curve.heightOf(x, y) - curve.valueAt(curve.rest, station)) > slack)
      fail(this.place, `that surface passes ${pointText(x, y)}, but the wall does not lie there`);
  }

  private addLoad({ x, y }: SurfacePoint, load: Float64Array): void {
    const { curve, state } = this.moving;
    const station = curve.stationOf(x, y);
    const [node] = curve.locate(station);
    const heightAt = (k: number): number => curve.rest[k] + state.displacement[k];
    const slope = (heightAt(node + 1) - heightAt(node)) / (curve.stations[node + 1] - curve.stations[node]);
    const length = Math.sqrt(1 + slope * slope);
    const direction = (along: number, outward: number): Pair => [
      (along * curve.along[0] + outward * curve.outward[0]) / length,
      (along * curve.along[1] + outward * curve.outward[1]) / length,
    ];
    const [pressure, shear] = [state.pressure, state.shear].map((values) => curve.valueAt(values, station));
    const stress = stressOnWall(pressure, shear, direction(1, slope), direction(slope, -1));
    for (const [part, value] of stress.entries()) load[STRESS_XX + part] += value;
  }
}

import { pointText } from "../../../core/errors.ts";
import type { WallSegment } from "../cut-cells.ts";
import { FlowFailure } from "../failure.ts";
import type { Links } from "../links.ts";
import type { Pair } from "../options.ts";
import type { TimeStep } from "../time-step.ts";
import type { MovingWall } from "./wall.ts";

/** A point within this many cells of the curve lies on the wall. */
const ON_WALL = 0.75;

/** The volume that leaves a cell in unit time when a node moves at unit speed. */
export interface Sweep {
  readonly cell: number;
  readonly node: number;
  readonly area: number;
}

/** An entry of the velocity vector that lies on the wall, between `node` and the next. */
interface Carried {
  readonly index: number;
  readonly node: number;
  readonly share: number;
  /** What the entry takes from the wall's own velocity, and from the slip along it. */
  readonly outward: number;
  readonly tangent: number;
}

/** The part of the wall that bounds one face's control volume. */
interface Lid {
  readonly face: number;
  readonly carried: Carried;
  readonly area: number;
}

/**
 * Joins a moving wall to the mesh as it is cut. The cut trails the wall by a small share of a cell, so the wall's
 * conditions are carried over to it: fluid crosses the cut as fast as the wall moves, and slips along it at the shear
 * rate times the gap. An elastic wall's velocity is a linear function of the pressure, Z xi = p + own.
 */
export class WallContact {
  /** The pieces of cut that belong to this wall, as indices of `CutCells.segments`. */
  readonly segments: number[] = [];
  readonly sweeps: Sweep[] = [];
  /** The area that each node sweeps. */
  readonly area: Float64Array;
  /** Whether the step under way lets the wall give way to the pressure. */
  yields = false;
  /** Its velocity under unit pressure in that step, averaged over the nodes. */
  mobility = 0;
  private readonly carried: Carried[] = [];
  private readonly lids: Lid[] = [];
  /** Per area, the fluid between the wall and the centres of its cells, where the pressure is known. */
  private readonly fluidMass: Float64Array;
  private readonly velocity: Float64Array;
  private readonly slip: Float64Array;
  private readonly own: Float64Array;
  private readonly work: Float64Array;

  /** The nodes' velocities stand in the velocity vector from `first` on. */
  constructor(
    readonly wall: MovingWall,
    private readonly links: Links,
    readonly first: number,
    density: number,
  ) {
    const { nodes } = wall.curve;
    this.area = new Float64Array(nodes);
    this.velocity = new Float64Array(nodes);
    this.slip = new Float64Array(nodes);
    this.own = new Float64Array(nodes);
    this.work = new Float64Array(nodes);
    for (const [index, segment] of links.faces.cut.segments.entries()) this.addSegment(segment, index);
    this.addWallPoints();

    const hidden = this.area.findIndex((area) => !(area > 0));
    if (hidden >= 0) {
      const where = pointText(...wall.curve.position(hidden, wall.state.cut[hidden]));
      throw new FlowFailure(
        "no-fluid",
        `no fluid touches the wall at ${where}: an obstacle or another wall hides it`,
      );
    }
    this.fluidMass = this.depthOfCentres().map((depth) => density * depth);
  }

  /** Chooses what `impose` writes: a wall that has this velocity and this displacement. */
  assume(velocity: Float64Array, displacement: Float64Array): void {
    const { curve, state } = this.wall;
    this.velocity.set(velocity);
    for (let node = 0; node < curve.nodes; node++) {
      const slope = curve.slope(curve.rest, node) + curve.slope(state.cut, node);
      const gap = (displacement[node] - state.cut[node]) / Math.sqrt(1 + slope * slope);
      this.slip[node] = state.shearRate[node] * gap;
    }
  }

  /** Assumes the wall's expected motion over a step, and linearises its law. */
  plan(step: TimeStep): void {
    const { wall, work, own, area } = this;
    const { velocity, pastVelocity } = wall.state;
    for (let node = 0; node < work.length; node++) {
      const extrapolated = velocity[node] + step.ratio * (velocity[node] - pastVelocity[node]);
      work[node] = wall.path ? wall.expectedSweep(step, node) / area[node] : extrapolated;
    }
    this.assume(work, wall.expected);
    if (!wall.elasticity) return;

    wall.elasticity.linearise(step, wall.expected, velocity, pastVelocity, this.fluidMass, own);
    for (let node = 0; node < own.length; node++) own[node] += wall.shearLoad(node);
    wall.elasticity.solve(work.fill(1));
    this.mobility = work.reduce((sum, value) => sum + value, 0) / work.length;
    this.yields = true;
  }

  /** Ends the step at the velocity u. */
  accept(step: TimeStep, u: Float64Array): void {
    this.wall.accept(step, u.subarray(this.first, this.first + this.area.length), this.area);
    this.yields = false;
  }

  /** Adds the assumed motion to the wall's entries of u. */
  impose(u: Float64Array): void {
    const { slip } = this;
    this.addVelocity(this.velocity, u);
    for (const { index, node, share, tangent } of this.carried)
      u[index] += tangent * (slip[node] + share * (slip[node + 1] - slip[node]));
  }

  /** Gives the wall, in u, the velocity that its law asks for under a pressure. */
  follow(pressure: Float64Array, u: Float64Array): void {
    const change = this.loadOf(pressure, 1);
    for (let node = 0; node < change.length; node++) change[node] += this.own[node];
    this.wall.elasticity?.solve(change);
    const drift = this.wall.elasticity?.drift;
    for (let node = 0; node < change.length; node++)
      change[node] += (drift?.[node] ?? 0) - u[this.first + node];
    this.addVelocity(change, u);
  }

  /** Adds to u the wall's answer to a rise in pressure of `scale` times `rise`. */
  giveWay(rise: Float64Array, scale: number, u: Float64Array): void {
    this.addVelocity(this.answerTo(rise, scale), u);
  }

  /** Adds to each cell the outflow that this answer makes. */
  addOutflow(rise: Float64Array, scale: number, outflow: Float64Array): void {
    const velocity = this.answerTo(rise, scale);
    for (const { cell, node, area } of this.sweeps) outflow[cell] += area * velocity[node];
  }

  /** Adds the force of convection through the cut, which the links between faces do not carry. */
  addConvection(u: Float64Array, density: number, force: Float64Array): void {
    for (const { face, carried, area } of this.lids) {
      const before = u[this.first + carried.node];
      const velocity = before + carried.share * (u[this.first + carried.node + 1] - before);
      force[face] -= density * area * velocity * (u[carried.index] - u[face]);
    }
  }

  private answerTo(rise: Float64Array, scale: number): Float64Array {
    const velocity = this.loadOf(rise, scale);
    this.wall.elasticity?.solve(velocity);
    return velocity;
  }

  /** The mean pressure on each node, by the transpose of the sweeps, so that the fluid's work is the wall's gain. */
  private loadOf(pressure: Float64Array, scale: number): Float64Array {
    const load = this.work.fill(0);
    for (const { cell, node, area } of this.sweeps) load[node] += area * pressure[cell];
    for (let node = 0; node < load.length; node++) load[node] *= scale / this.area[node];
    return load;
  }

  private addVelocity(velocity: Float64Array, u: Float64Array): void {
    for (let node = 0; node < velocity.length; node++) u[this.first + node] += velocity[node];
    for (const { index, node, share, outward } of this.carried)
      u[index] += outward * (velocity[node] + share * (velocity[node + 1] - velocity[node]));
  }

  /** How far the centres of each node's cells lie inside the wall. */
  private depthOfCentres(): Float64Array {
    const { curve, state } = this.wall;
    const { x, y } = this.links.faces.mesh;
    const depths = new Float64Array(curve.nodes);
    for (const { cell, node, area } of this.sweeps) {
      const centre = curve.heightOf(x.centres[cell % x.cells], y.centres[Math.floor(cell / x.cells)]);
      depths[node] += ((curve.rest[node] + state.cut[node] - centre) * area) / this.area[node];
    }
    return depths;
  }

  private isOnWall([x, y]: Pair): boolean {
    const { curve, state } = this.wall;
    const station = curve.stationOf(x, y);
    const [node] = curve.locate(station);
    const gap = curve.heightOf(x, y) - curve.valueAt(curve.rest, station) - curve.valueAt(state.cut, station);
    const rise = curve.rest[node + 1] + state.cut[node + 1] - curve.rest[node] - state.cut[node];
    return (
      curve.spans(station) &&
      Math.abs(gap) < ON_WALL * this.wall.cellSize(node, curve.outward) + Math.abs(rise)
    );
  }

  private carry(index: number, axis: number, station: number, tangent: number): Carried {
    const { curve } = this.wall;
    const [node, share] = curve.locate(station);
    const carried = { index, node, share, outward: curve.outward[axis], tangent };
    this.carried.push(carried);
    return carried;
  }

  private addSegment({ cell, from, to }: WallSegment, index: number): void {
    const { curve } = this.wall;
    const { mesh } = this.links.faces;
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const [start, end] = [curve.stationOf(...from), curve.stationOf(...to)];
    const low = Math.max(0, Math.min(start, end));
    const high = Math.min(curve.length, Math.max(start, end));
    const pointAt = (station: number): Pair => {
      const share = (station - start) / (end - start);
      return [from[0] + share * dx, from[1] + share * dy];
    };
    const facesOutward = dy * curve.outward[0] - dx * curve.outward[1] > 0;
    if (!(facesOutward && high > low && this.isOnWall(pointAt((low + high) / 2)))) return;
    this.segments.push(index);

    // Each node's hat function, integrated over the pieces into which the stations divide the segment.
    for (let [node] = curve.locate(low); curve.stations[node] < high; node++) {
      const [first, last] = [Math.max(low, curve.stations[node]), Math.min(high, curve.stations[node + 1])];
      const middle = (first + last) / 2;
      const area = (last - first) * mesh.depth(pointAt(middle)[1]);
      const share = (middle - curve.stations[node]) / (curve.stations[node + 1] - curve.stations[node]);
      this.addSweep({ cell, node, area: (1 - share) * area });
      this.addSweep({ cell, node: node + 1, area: share * area });
    }

    const sense = Math.sign(end - start) / Math.sqrt(dx * dx + dy * dy);
    const entries = this.links.segmentEntries[index];
    this.carry(entries[0], 0, (low + high) / 2, sense * dx);
    this.carry(entries[1], 1, (low + high) / 2, sense * dy);
  }

  private addSweep(sweep: Sweep): void {
    this.sweeps.push(sweep);
    this.area[sweep.node] += sweep.area;
  }

  private addWallPoints(): void {
    const { links } = this;
    const { curve, state } = this.wall;
    const { faces } = links;
    links.wallPoints.forEach(({ index, face, position, embedded }, k) => {
      if (!embedded || !this.isOnWall(position)) return;
      const axis = faces.axis[face];
      const station = curve.stationOf(...position);
      const [node] = curve.locate(station);
      const run = curve.stations[node + 1] - curve.stations[node];
      const rise = curve.rest[node + 1] + state.cut[node + 1] - curve.rest[node] - state.cut[node];
      const tangent =
        (run * curve.along[axis] + rise * curve.outward[axis]) / Math.sqrt(run * run + rise * rise);
      const carried = this.carry(index, axis, station, tangent);
      if (face >= faces.free) return;

      const link = links.none + 1 + k;
      const area = links.volume[link] * (links.to[link] === index ? links.toWeight : links.fromWeight)[link];
      this.lids.push({ face, carried, area: area * curve.outward[1 - axis] * faces.aperture[face] });
    });
  }
}

import { pointText } from "../../../core/errors.ts";
import { FlowFailure } from "../failure.ts";
import type { Mesh } from "../mesh.ts";
import type { Pair } from "../options.ts";
import { changeOver, rateAfter, type TimeStep } from "../time-step.ts";
import type { WallCurve } from "./curve.ts";
import type { WallResponse } from "./law.ts";

/** A wall must keep this many cells from its line, and this many from the side of the box that it faces. */
const LEAST_HEIGHT = 1;
const LEAST_HEADROOM = 0.01;

const PARTS = [
  "displacement",
  // The displacement at which the mesh was last cut.
  "cut",
  "velocity",
  "pastVelocity",
  // The volume that each node swept in the last step.
  "swept",
  // The fluid's shear rate and shear stress, both positive along the line, and its pressure.
  "shearRate",
  "shear",
  "pressure",
] as const;

/** A value for each node. */
export type WallState = Readonly<Record<(typeof PARTS)[number], Float64Array>>;

/**
 * A wall of the lumen that may move: along a given `path`, or as its `elasticity` and the flow decide. With neither
 * it stays wherever it is placed. Steps advance the volume that each node has swept, so the lumen's budget is exact.
 */
export class MovingWall {
  readonly state: WallState;
  /** Writes the displacement at a time. */
  path?: (t: number, displacement: Float64Array) => void;
  elasticity?: WallResponse;
  /** Told of the volume that the lumen gains whenever the wall is placed. */
  onPlace?: (gain: number) => void;
  /** Where the step under way is expected to leave the wall. */
  readonly expected: Float64Array;

  constructor(
    readonly curve: WallCurve,
    readonly mesh: Mesh,
  ) {
    this.state = Object.fromEntries(PARTS.map((name) => [name, new Float64Array(curve.nodes)])) as WallState;
    this.expected = new Float64Array(curve.nodes);
  }

  /** The volume that the lumen has gained by the wall's displacement. */
  get volume(): number {
    return this.state.displacement.reduce((sum, moved, node) => sum + this.volumeAt(node, moved), 0);
  }

  /** Puts the wall somewhere at once, without pushing any fluid: for changes far slower than the flow. */
  place(displacement: Float64Array): void {
    const before = this.volume;
    this.state.displacement.set(displacement);
    this.onPlace?.(this.volume - before);
  }

  /** Places an elastic wall where it would come to rest under the fluid's present load. */
  relax(): void {
    const { elasticity } = this;
    if (!elasticity) return;
    const displacement = this.state.displacement.slice();
    elasticity.balance(displacement, this.load());
    elasticity.law.accept?.(displacement, Infinity);
    this.place(displacement);
  }

  /** Brings the wall to a standstill. */
  halt(): void {
    const { velocity, pastVelocity, swept } = this.state;
    for (const values of [velocity, pastVelocity, swept]) values.fill(0);
  }

  /** The shear stress's share of the outward load, per unit area square to the motion. */
  shearLoad(node: number): number {
    const { curve, state } = this;
    return state.shear[node] * (curve.slope(curve.rest, node) + curve.slope(state.displacement, node));
  }

  /** The fluid's whole outward load. */
  load(): Float64Array {
    return this.state.pressure.map((pressure, node) => pressure + this.shearLoad(node));
  }

  /** Works out `expected`. */
  foresee(step: TimeStep): void {
    const { expected } = this;
    const { displacement, velocity, swept } = this.state;
    expected.set(displacement);
    this.path?.(step.t, expected);
    if (!this.elasticity) return;

    for (let node = 0; node < expected.length; node++) {
      const area =
        this.curve.weights[node] * this.mesh.depth(this.curve.position(node, displacement[node])[1]);
      expected[node] = this.afterSweeping(node, changeOver(step, area * velocity[node], swept[node]));
    }
  }

  /** The volume that a node must sweep in unit time to reach its expected place. */
  expectedSweep(step: TimeStep, node: number): number {
    const { displacement, swept } = this.state;
    const change = this.volumeAt(node, this.expected[node]) - this.volumeAt(node, displacement[node]);
    return rateAfter(step, change, swept[node]);
  }

  /** Ends a step at which the nodes had these velocities, over these areas of the mesh. */
  accept(step: TimeStep, newVelocity: Float64Array, area: Float64Array): void {
    const { displacement, velocity, pastVelocity, swept } = this.state;
    if (!this.path && !this.elasticity) return;

    pastVelocity.set(velocity);
    velocity.set(newVelocity);
    for (let node = 0; node < swept.length; node++) {
      swept[node] = changeOver(step, area[node] * velocity[node], swept[node]);
      displacement[node] = this.afterSweeping(node, swept[node]);
    }
    this.elasticity?.law.accept?.(displacement, step.dt);
  }

  /** The most cells by which a displacement differs from the one at which the mesh is cut. */
  cellsFromCut(displacement: Float64Array): number {
    const { curve, state } = this;
    let most = 0;
    for (let node = 0; node < curve.nodes; node++) {
      const gap = Math.abs(displacement[node] - state.cut[node]);
      if (gap !== 0) most = Math.max(most, gap / this.cellSize(node, curve.outward));
    }
    return most;
  }

  /** How far one must go from a node in a direction to cross a cell. */
  cellSize(node: number, direction: Pair): number {
    const { x, y } = this.mesh;
    const at = this.curve.position(node, this.state.cut[node]);
    const crossings =
      Math.abs(direction[0]) / x.widths[x.cellAt(at[0])] + Math.abs(direction[1]) / y.widths[y.cellAt(at[1])];
    return 1 / crossings;
  }

  /** Fails if the mesh cannot hold the wall at a displacement. */
  requireRoom(displacement: Float64Array): void {
    const { curve, mesh } = this;
    for (let node = 0; node < curve.nodes; node++) {
      const cell = this.cellSize(node, curve.outward);
      if (!(curve.rest[node] + displacement[node] >= LEAST_HEIGHT * cell))
        throw new FlowFailure(
          "occluded",
          `the lumen has closed near ${pointText(...curve.position(node, 0))}`,
        );

      const reach = curve.position(node, displacement[node] + LEAST_HEADROOM * cell);
      const isBeyond = mesh.axes.some(({ start, end }, axis) =>
        curve.outward[axis] > 0 ? reach[axis] > end : curve.outward[axis] < 0 && reach[axis] < start,
      );
      if (!isBeyond) continue;
      // If no domain would be large enough, this says so instead.
      this.elasticity?.balance(displacement.slice(), this.load());
      throw new FlowFailure(
        "outgrew_domain",
        `the wall has reached the side of the domain at ${pointText(...reach)}`,
      );
    }
  }

  private volumeAt(node: number, displacement: number): number {
    const { curve, mesh } = this;
    const halfway = curve.coordinate(1, curve.stations[node], curve.rest[node] + displacement / 2);
    return curve.weights[node] * displacement * mesh.depth(halfway);
  }

  /** A node's displacement once it has swept a further volume. */
  private afterSweeping(node: number, volume: number): number {
    const { curve, mesh } = this;
    const moved = this.state.displacement[node];
    const perLength = volume / curve.weights[node];
    if (!mesh.axisymmetric) return moved + perLength;

    const radius = curve.coordinate(1, curve.stations[node], curve.rest[node] + moved);
    const newRadius = Math.sqrt(Math.max(0, radius * radius + (curve.outward[1] * perLength) / Math.PI));
    return moved + perLength / (Math.PI * (radius + newRadius));
  }
}

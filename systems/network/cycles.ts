import { TIME_SLACK } from "../../src/core/scheduler.ts";
import type { StateRegistry } from "../../src/core/state.ts";
import type { NetworkPoints } from "./points.ts";

type Advance = (start: number, span: number) => void;

/** Compares the network at the end of each cycle with how it stood one cycle before. */
export class Cycles {
  private readonly pressure: Float64Array;
  private readonly flow: Float64Array;

  private readonly lastChange: Float64Array;

  constructor(
    state: StateRegistry,
    private readonly points: NetworkPoints,
    private readonly period: number,
    private readonly density: number,
  ) {
    this.pressure = state.keep("network/cycle/pressure", new Float64Array(points.mesh.points));
    this.flow = state.keep("network/cycle/flow", new Float64Array(points.mesh.points));
    this.lastChange = state.keep("network/cycle/change", new Float64Array(1));
  }

  /** The greatest change of P, or of the pressure rho c u of a wave, as a share of the greatest pressure. */
  get change(): number {
    return this.lastChange[0];
  }

  start(): void {
    this.lastChange[0] = 1;
    this.remember();
  }

  /** Advances over an interval, with a halt at the end of each cycle. */
  cover(start: number, span: number, advance: Advance): void {
    const end = start + span;
    const slack = TIME_SLACK * this.period;

    let from = start;
    for (let due = this.nextEnd(from); due <= end + slack; due = this.nextEnd(from)) {
      advance(from, Math.min(due, end) - from);
      this.compare();
      from = due;
    }
    if (from === start) advance(start, span);
    else if (from < end - slack) advance(from, end - from);
  }

  private nextEnd(time: number): number {
    return (Math.floor(time / this.period + 2 * TIME_SLACK) + 1) * this.period;
  }

  private compare(): void {
    const { pressure, flow, area, mesh } = this.points;
    let change = 0;
    let scale = 0;
    for (let k = 0; k < mesh.points; k++) {
      const impedance =
        Math.sqrt((this.density * mesh.atPoints.stiffness[k] * Math.sqrt(area[k])) / 2) / area[k];
      change = Math.max(
        change,
        Math.abs(pressure[k] - this.pressure[k]),
        impedance * Math.abs(flow[k] - this.flow[k]),
      );
      scale = Math.max(scale, Math.abs(pressure[k]), impedance * Math.abs(flow[k]));
    }

    this.lastChange[0] = change === 0 ? 0 : change / Math.max(scale, change);
    this.remember();
  }

  private remember(): void {
    this.pressure.set(this.points.pressure);
    this.flow.set(this.points.flow);
  }
}

import { type Load, storedAfter, type Windkessel } from "../windkessel.ts";
import type { VesselEnd } from "./mesh.ts";
import type { Arrival, Waves } from "./waves.ts";

/** What holds at an end that meets no other vessel. */
export type EndCondition =
  | { kind: "flow"; outflow(): number }
  | { kind: "load"; load(): Load }
  | { kind: "windkessel"; elements(): Windkessel; initial?(): number }
  | { kind: "non-reflecting" };

export interface Terminal extends VesselEnd {
  readonly condition: EndCondition;
}

/** The free ends of a network. Each is linear in the jump from its `Arrival`, so none needs an iteration. */
export class Terminals {
  /** What each one remembers: a Windkessel's stored pressure, or the invariant u - 4c of the wave that comes in. */
  readonly memory: Float64Array;

  /** At the start of the present step, and as last found. */
  private readonly outflowBefore: Float64Array;
  private readonly outflow: Float64Array;
  /** A Windkessel's stored pressure, as last found. */
  private readonly stored: Float64Array;

  constructor(
    readonly list: readonly Terminal[],
    private readonly waves: Waves,
    private readonly density: number,
  ) {
    this.memory = new Float64Array(list.length);
    this.outflowBefore = new Float64Array(list.length);
    this.outflow = new Float64Array(list.length);
    this.stored = new Float64Array(list.length);
  }

  /** Unless it is told otherwise, each begins in balance with its vessel. */
  start(): void {
    for (const [k, terminal] of this.list.entries()) {
      const { condition } = terminal;
      const { pressure, outflow, area, waveSpeed } = this.waves.arrivalAt(terminal);
      if (condition.kind === "non-reflecting") this.memory[k] = outflow / area - 4 * waveSpeed;
      if (condition.kind === "windkessel")
        this.memory[k] = condition.initial?.() ?? pressure - condition.elements().R1 * outflow;
    }
  }

  /** Sets the ends for the moment `elapsed` into a step. */
  solve(elapsed: number): void {
    for (let k = 0; k < this.list.length; k++) {
      const terminal = this.list[k];
      const arrival = this.waves.arrivalAt(terminal);
      const outflow = this.outflowAt(k, arrival, elapsed);

      this.waves.setEnd(
        terminal,
        arrival.pressure + (arrival.outflow - outflow) / arrival.admittance,
        outflow,
      );
      this.outflow[k] = outflow;
      if (elapsed === 0) this.outflowBefore[k] = outflow;
    }
  }

  /** Ends a step that was solved at its start and at its end, and tells `onVolume` what left through each. */
  finishStep(dt: number, onVolume: (terminal: Terminal, volume: number) => void): void {
    for (let k = 0; k < this.list.length; k++) {
      if (this.list[k].condition.kind === "windkessel") this.memory[k] = this.stored[k];
      onVolume(this.list[k], (dt * (this.outflowBefore[k] + this.outflow[k])) / 2);
    }
  }

  private outflowAt(k: number, arrival: Arrival, elapsed: number): number {
    const { condition } = this.list[k];
    switch (condition.kind) {
      case "flow":
        return condition.outflow();
      case "load":
        return outflowInto(condition.load(), arrival);
      case "windkessel":
        return outflowInto(this.windkesselLoad(k, condition.elements(), arrival, elapsed), arrival);
      case "non-reflecting":
        return outflowInto(this.endlessVessel(this.memory[k], arrival), arrival);
    }
  }

  /**
   * The compliance can also empty back into the vessel, through R1 and the vessel's impedance. With that path taken
   * in beside R2, the exact step damps a small compliance that would otherwise ring from step to step.
   */
  private windkesselLoad(k: number, elements: Windkessel, arrival: Arrival, elapsed: number): Load {
    const { R1, R2, C, venousPressure } = elements;
    const back = R1 + 1 / arrival.admittance;
    const share = back / (back + R2);
    const bothPaths = { R1, R2: share * R2, C, venousPressure: share * venousPressure };

    // The flows that the vessel would drive into an empty compliance.
    const before = this.outflowBefore[k] + this.memory[k] / back;
    const now = (arrival.pressure + arrival.outflow / arrival.admittance) / back;

    this.stored[k] =
      elapsed === 0 ? this.memory[k] : storedAfter(bothPaths, this.memory[k], before, now, elapsed);
    return { pressure: this.stored[k], resistance: R1 };
  }

  /** The tangent to Q = A (invariant + 4c), which holds where no wave comes in. */
  private endlessVessel(invariant: number, { pressure, area, compliance, waveSpeed }: Arrival): Load {
    const speed = invariant + 4 * waveSpeed;
    const resistance = 1 / (compliance * speed + area / (this.density * waveSpeed));
    return { pressure: pressure - resistance * area * speed, resistance };
  }
}

function outflowInto(load: Load, { pressure, outflow, admittance }: Arrival): number {
  return (outflow + admittance * (pressure - load.pressure)) / (1 + admittance * load.resistance);
}

/** Ends that meet. Their flows sum to zero, and they share the total pressure P + rho u^2 / 2. */
export class Junction {
  /** For each end, the total pressure of its arrival, and how its outflow falls as that rises. */
  private readonly total: Float64Array;
  private readonly conductance: Float64Array;

  constructor(
    private readonly ends: readonly VesselEnd[],
    private readonly waves: Waves,
    private readonly density: number,
  ) {
    this.total = new Float64Array(ends.length);
    this.conductance = new Float64Array(ends.length);
  }

  /** One Newton step from the arrivals. The flows cancel exactly, and the pressures agree to the square of the jump. */
  solve(): void {
    const { ends, total, conductance, density } = this;
    const arrivals = ends.map((end) => this.waves.arrivalAt(end));

    let surplus = 0;
    let conductances = 0;
    for (let k = 0; k < ends.length; k++) {
      const { pressure, outflow, area, admittance, compliance } = arrivals[k];
      const speed = outflow / area;
      total[k] = pressure + (density * speed * speed) / 2;
      conductance[k] = admittance / (1 - (density * speed * (admittance + speed * compliance)) / area);

      surplus += outflow + conductance[k] * (total[k] - total[0]);
      conductances += conductance[k];
    }

    const rise = surplus / conductances;
    for (let k = 0; k < ends.length; k++) {
      const { pressure, outflow, admittance } = arrivals[k];
      const heldBack = conductance[k] * (rise + (total[0] - total[k]));
      this.waves.setEnd(ends[k], pressure + heldBack / admittance, outflow - heldBack);
    }
  }
}

import { Junction, type Terminal, Terminals } from "./ends.ts";
import { NetworkFailure, type NetworkMesh, type VesselEnd } from "./mesh.ts";
import { type NetworkState, Waves } from "./waves.ts";

export interface NetworkOptions {
  density: number;
  /** The most cells that a wave may cross in a step. */
  courant: number;
  junctions: readonly (readonly VesselEnd[])[];
  terminals: readonly Terminal[];
  /** Called before the conditions and the viscosity are read. */
  setTime(time: number): void;
  /** Brings the viscosity at each point up to date with the state, and returns it. */
  viscosity(): Float64Array;
  /** Called in each step with the volume that has left through each terminal. */
  onVolume(terminal: Terminal, volume: number): void;
}

/** A_t and Q_t at one stage of a step, and the share of Q that friction takes in unit time. */
interface Rates {
  area: Float64Array;
  flow: Float64Array;
  drag: Float64Array;
}

/** Pulse waves in a network of elastic vessels, with the friction -2 pi S mu u / rho. */
export class NetworkSolver {
  readonly terminals: Terminals;

  private readonly waves: Waves;
  private readonly junctions: readonly Junction[];
  private readonly stages: readonly [Rates, Rates];
  private readonly flowBefore: Float64Array;

  constructor(
    private readonly mesh: NetworkMesh,
    private readonly state: NetworkState,
    private readonly options: NetworkOptions,
  ) {
    const { density, terminals, junctions } = options;
    this.waves = new Waves(mesh, state, density);
    this.terminals = new Terminals(terminals, this.waves, density);
    this.junctions = junctions.map((ends) => new Junction(ends, this.waves, density));

    const perPoint = (): Float64Array => new Float64Array(mesh.points);
    const rates = (): Rates => ({ area: perPoint(), flow: perPoint(), drag: perPoint() });
    this.stages = [rates(), rates()];
    this.flowBefore = perPoint();
  }

  /** Completes a state of which the cells' areas and flows have been given. */
  start(): void {
    for (const vessel of this.mesh.vessels) this.waves.reconstruct(vessel);
    this.terminals.start();
    this.evaluate(0, 0, this.stages[0]);
  }

  advance(start: number, span: number): void {
    let pace = this.evaluate(start, 0, this.stages[0]);
    for (let remaining = span; remaining > 0; ) {
      const dt = remaining / Math.ceil((remaining * pace) / this.options.courant);
      remaining -= dt;

      const end = start + (span - remaining);
      this.step(end, dt);
      pace = this.evaluate(end, 0, this.stages[0]);
    }
  }

  /**
   * Heun's method, from the rates of the first stage. The divisors change it only beyond second order and leave a
   * steady flow as it is, but make friction decay as 1 / (1 + z + z^2 / 2) however large z = drag dt is.
   */
  private step(end: number, dt: number): void {
    const { area, flow } = this.state;
    const { flowBefore } = this;
    const [first, second] = this.stages;

    flowBefore.set(flow);
    for (let k = 0; k < area.length; k++) {
      area[k] += dt * first.area[k];
      flow[k] += (dt * first.flow[k]) / (1 + dt * first.drag[k]);
    }

    this.evaluate(end, dt, second);
    for (let k = 0; k < area.length; k++) {
      const z = dt * Math.max(first.drag[k], second.drag[k]);
      area[k] += (dt / 2) * (second.area[k] - first.area[k]);
      flow[k] = flowBefore[k] + (dt * (first.flow[k] + second.flow[k]) * (1 + z)) / (2 + 2 * z + z * z);
    }
    this.terminals.finishStep(dt, this.options.onVolume);
  }

  /** Sets the pressures and ends, writes the rates, and returns the most cells that a wave crosses in unit time. */
  private evaluate(time: number, elapsed: number, rates: Rates): number {
    const { waves, mesh } = this;
    this.options.setTime(time);

    for (const vessel of mesh.vessels) {
      waves.reconstruct(vessel);
      if (vessel.periodic) waves.joinEnds(vessel);
    }
    for (const junction of this.junctions) junction.solve();
    this.terminals.solve(elapsed);

    let pace = 0;
    for (const vessel of mesh.vessels) pace = Math.max(pace, waves.rates(vessel, rates.area, rates.flow));
    this.addFriction(rates);
    return pace;
  }

  private addFriction(rates: Rates): void {
    const { area, flow } = this.state;
    const viscosity = this.options.viscosity();

    for (const vessel of this.mesh.vessels) {
      const factor = (2 * Math.PI * vessel.shearFactor) / this.options.density;
      for (let k = vessel.first + 1; k < vessel.last; k++) {
        if (!(viscosity[k] >= 0 && viscosity[k] < Number.POSITIVE_INFINITY)) {
          const reason = `has a viscosity of ${viscosity[k]}, where one that is finite and not negative is needed`;
          throw new NetworkFailure(vessel, this.mesh.position[k], reason);
        }

        rates.drag[k] = (factor * viscosity[k]) / area[k];
        rates.flow[k] -= rates.drag[k] * flow[k];
      }
    }
  }
}

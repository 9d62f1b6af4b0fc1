import { NetworkFailure, type NetworkMesh, type Vessel, type VesselEnd } from "./mesh.ts";

/** A value for each point of the mesh. */
export interface NetworkState {
  readonly area: Float64Array;
  readonly flow: Float64Array;
  readonly pressure: Float64Array;
}

/**
 * What the inside of a vessel says about one of its ends. The end may differ from this only by a wave that runs
 * inwards, so its outflow is `outflow - admittance (P - pressure)`.
 */
export interface Arrival {
  pressure: number;
  outflow: number;
  area: number;
  admittance: number;
  /** dA/dP, and the speed of a small pulse. */
  compliance: number;
  waveSpeed: number;
}

const COLLAPSE = "collapses: the pressure is too low to hold it open";

/**
 * The finite volumes of  A_t + Q_z = 0,  Q_t + (alpha Q^2 / A)_z + (A / rho) P_z = 0.
 * P and Q are linear in each cell, and faces take Roe's flux. As P is reconstructed and not A, a tapered vessel at
 * rest stays at rest.
 */
export class Waves {
  private readonly pressureRise: Float64Array;
  private readonly flowRise: Float64Array;
  private readonly volumeFlux: Float64Array;
  private readonly momentumFlux: Float64Array;

  constructor(
    private readonly mesh: NetworkMesh,
    private readonly state: NetworkState,
    private readonly density: number,
  ) {
    this.pressureRise = new Float64Array(mesh.points);
    this.flowRise = new Float64Array(mesh.points);
    this.volumeFlux = new Float64Array(mesh.points);
    this.momentumFlux = new Float64Array(mesh.points);
  }

  /** Finds the pressure in each cell from its area, and how P and Q rise from its centre to its far face. */
  reconstruct(vessel: Vessel): void {
    const { area, flow, pressure } = this.state;
    const { stiffness, floor } = this.mesh.atPoints;

    for (let k = vessel.first + 1; k < vessel.last; k++) {
      if (area[k] <= 0) throw new NetworkFailure(vessel, this.mesh.position[k], COLLAPSE);
      pressure[k] = floor[k] + stiffness[k] * Math.sqrt(area[k]);
    }

    limitRises(pressure, vessel, this.pressureRise);
    limitRises(flow, vessel, this.flowRise);
  }

  arrivalAt({ vessel, outward }: VesselEnd): Arrival {
    const { state, density } = this;
    const cell = outward < 0 ? vessel.first + 1 : vessel.last - 1;
    const face = outward < 0 ? vessel.first : vessel.last - 1;
    const stiffness = this.mesh.atFaces.stiffness[face];

    const pressure = state.pressure[cell] + outward * this.pressureRise[cell];
    const outflow = outward * state.flow[cell] + this.flowRise[cell];
    const root = this.rootOfArea(vessel, face, pressure);
    const area = root * root;

    const speed = outflow / area;
    const squaredWaveSpeed = (stiffness * root) / (2 * density);
    const inwardSpeed = this.spread(vessel, face, speed, squaredWaveSpeed) - vessel.momentumFactor * speed;
    const compliance = (2 * root) / stiffness;
    return {
      pressure,
      outflow,
      area,
      admittance: inwardSpeed * compliance,
      compliance,
      waveSpeed: Math.sqrt(squaredWaveSpeed),
    };
  }

  /** Gives an end the state that its condition asks for, and the fluxes that go with it. */
  setEnd({ vessel, outward }: VesselEnd, pressure: number, outflow: number): void {
    const point = outward < 0 ? vessel.first : vessel.last;
    const face = outward < 0 ? vessel.first : vessel.last - 1;
    const root = this.rootOfArea(vessel, face, pressure);
    const area = root * root;

    this.state.pressure[point] = pressure;
    this.state.area[point] = area;
    this.state.flow[point] = outward * outflow;

    const thrust = (this.mesh.atFaces.stiffness[face] * area * root) / (3 * this.density);
    this.volumeFlux[face] = outward * outflow;
    this.momentumFlux[face] = (vessel.momentumFactor * outflow * outflow) / area + thrust;
  }

  /** The face that the two ends of a periodic vessel share. */
  joinEnds(vessel: Vessel): void {
    const { first, last } = vessel;
    const { pressure } = this.state;
    const before = pressure[last - 1] + this.pressureRise[last - 1];
    const after = pressure[first + 1] - this.pressureRise[first + 1];

    this.crossFace(vessel, first, last - 1, first + 1);
    const [volume, momentum] = [this.volumeFlux[first], this.momentumFlux[first]];
    this.setEnd({ vessel, outward: -1 }, (before + after) / 2, -volume);
    this.setEnd({ vessel, outward: 1 }, (before + after) / 2, volume);
    this.momentumFlux[first] = momentum;
    this.momentumFlux[last - 1] = momentum;
  }

  /** Writes A_t and Q_t once the ends are set, and returns the cells that the fastest wave crosses in unit time. */
  rates(vessel: Vessel, areaRate: Float64Array, flowRate: Float64Array): number {
    const { volumeFlux, momentumFlux } = this;
    const { stiffness, floor } = this.mesh.atFaces;
    const { pressure } = this.state;
    const perWidth = vessel.cells / vessel.length;
    const third = 1 / (3 * this.density);

    let fastest = 0;
    for (let face = vessel.first + 1; face < vessel.last - 1; face++) {
      fastest = Math.max(fastest, this.crossFace(vessel, face, face, face + 1));
    }

    for (let k = vessel.first + 1; k < vessel.last; k++) {
      // The thrust of a wall that changes along the cell, at the cell's own pressure. It is 0 in a uniform vessel.
      let wallThrust = 0;
      if (stiffness[k] !== stiffness[k - 1] || floor[k] !== floor[k - 1]) {
        const near = (pressure[k] - floor[k - 1]) / stiffness[k - 1];
        const far = (pressure[k] - floor[k]) / stiffness[k];
        wallThrust = third * (stiffness[k] * far * far * far - stiffness[k - 1] * near * near * near);
      }

      areaRate[k] = (volumeFlux[k - 1] - volumeFlux[k]) * perWidth;
      flowRate[k] = (momentumFlux[k - 1] - momentumFlux[k] + wallThrust) * perWidth;
    }
    return (
      Math.max(fastest, this.fastestAt(vessel, vessel.first), this.fastestAt(vessel, vessel.last)) * perWidth
    );
  }

  /** The fluxes through a face from the cell `left` to the cell `right`. Returns the speed of the faster wave. */
  private crossFace(vessel: Vessel, face: number, left: number, right: number): number {
    const { pressureRise, flowRise } = this;
    const { pressure, flow } = this.state;
    const alpha = vessel.momentumFactor;
    const elasticity = this.mesh.atFaces.stiffness[face] / this.density;

    const rootLeft = this.rootOfArea(vessel, face, pressure[left] + pressureRise[left]);
    const rootRight = this.rootOfArea(vessel, face, pressure[right] - pressureRise[right]);
    const areaLeft = rootLeft * rootLeft;
    const areaRight = rootRight * rootRight;
    const flowLeft = flow[left] + flowRise[left];
    const flowRight = flow[right] - flowRise[right];

    const speedLeft = flowLeft / areaLeft;
    const speedRight = flowRight / areaRight;
    const momentumLeft = alpha * flowLeft * speedLeft + (elasticity / 3) * areaLeft * rootLeft;
    const momentumRight = alpha * flowRight * speedRight + (elasticity / 3) * areaRight * rootRight;

    // The two waves of Roe's mean state run at alpha u +- spread.
    const perRoots = 1 / (rootLeft + rootRight);
    const speed = (speedLeft * rootLeft + speedRight * rootRight) * perRoots;
    const squaredWaveSpeed = (elasticity / 3) * (areaLeft + rootLeft * rootRight + areaRight) * perRoots;
    const spread = this.spread(vessel, face, speed, squaredWaveSpeed);
    const forward = alpha * speed + spread;
    const backward = alpha * speed - spread;

    const weight = 0.5 / spread;
    const damping = forward * backward;
    this.volumeFlux[face] =
      weight * (forward * flowLeft - backward * flowRight + damping * (areaRight - areaLeft));
    this.momentumFlux[face] =
      weight * (forward * momentumLeft - backward * momentumRight + damping * (flowRight - flowLeft));
    return Math.max(forward, -backward);
  }

  private fastestAt(vessel: Vessel, point: number): number {
    const { area, flow } = this.state;
    const face = Math.min(point, vessel.last - 1);
    const speed = flow[point] / area[point];
    const squaredWaveSpeed =
      (this.mesh.atFaces.stiffness[face] * Math.sqrt(area[point])) / (2 * this.density);
    return vessel.momentumFactor * Math.abs(speed) + this.spread(vessel, face, speed, squaredWaveSpeed);
  }

  private rootOfArea(vessel: Vessel, face: number, pressure: number): number {
    const { stiffness, floor } = this.mesh.atFaces;
    const root = (pressure - floor[face]) / stiffness[face];
    if (root <= 0) throw failureAt(vessel, face, COLLAPSE);
    return root;
  }

  /** sqrt(c^2 + alpha (alpha - 1) u^2). One wave must run each way, or no condition at an end could act. */
  private spread(vessel: Vessel, face: number, speed: number, squaredWaveSpeed: number): number {
    const alpha = vessel.momentumFactor;
    const inertia = alpha * speed * speed;
    if (!(inertia < squaredWaveSpeed)) throw failureAt(vessel, face, whyUnresolved(inertia));
    return Math.sqrt(squaredWaveSpeed + (alpha - 1) * inertia);
  }
}

function failureAt(vessel: Vessel, face: number, reason: string): NetworkFailure {
  return new NetworkFailure(vessel, (vessel.length * (face - vessel.first)) / vessel.cells, reason);
}

function whyUnresolved(inertia: number): string {
  if (Number.isNaN(inertia)) return "has a flow or pressure that is not a number";
  return "has supercritical flow: the blood is as fast as its pulse, as happens when a vessel chokes or starts to collapse";
}

/** Half the change over each cell, by van Leer's monotonised central limiter. An end cell takes its neighbour's. */
function limitRises(
  values: Float64Array,
  { first, last, cells, periodic }: Vessel,
  rises: Float64Array,
): void {
  const [start, end] = [first + 1, last - 1];
  for (let k = start + 1; k < end; k++)
    rises[k] = limited(values[k] - values[k - 1], values[k + 1] - values[k]);

  if (periodic) {
    const across = values[start] - values[end];
    rises[start] = limited(across, values[start + 1] - values[start]);
    rises[end] = limited(values[end] - values[end - 1], across);
  } else {
    rises[start] = cells === 2 ? (values[end] - values[start]) / 2 : rises[start + 1];
    rises[end] = rises[end - 1];
  }
}

function limited(behind: number, ahead: number): number {
  if (behind * ahead <= 0) return 0;
  const size = Math.min(Math.abs(behind), Math.abs(ahead), 0.25 * Math.abs(behind + ahead));
  return behind > 0 ? size : -size;
}

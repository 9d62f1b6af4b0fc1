import type { Faces, Port } from "./faces.ts";
import type { OutletLoad } from "./options.ts";

/**
 * An opening whose pressure rises with its own outflow, p = base + resistance Q, within the solve that finds Q.
 * With a for the outward areas of its faces, that adds resistance a a^T to the momentum equation.
 */
export class LoadedOutlet {
  private base = 0;
  /** 0 outside a solve. */
  private resistance = 0;
  private outflowBefore = 0;

  constructor(
    private readonly faces: Faces,
    private readonly ports: readonly Port[],
    private readonly load: OutletLoad,
  ) {}

  outflow(u: Float64Array): number {
    const { area } = this.faces;
    return this.ports.reduce((sum, { face, outward }) => sum + outward * area[face] * u[face], 0);
  }

  /** Begins a step of length dt from the velocity u. A steady solve is a step of infinite length. */
  plan(dt: number, u: Float64Array): void {
    this.outflowBefore = this.outflow(u);
    [this.base, this.resistance] = this.load.relation(dt, this.outflowBefore);
  }

  accept(dt: number, u: Float64Array): void {
    this.load.accept(dt, this.outflowBefore, this.outflow(u));
    this.resistance = 0;
  }

  /** force += the push of the pressure at no outflow. */
  addBase(force: Float64Array): void {
    this.spread(-this.base, force);
  }

  /** out += resistance a a^T u */
  addResistance(u: Float64Array, out: Float64Array): void {
    this.spread(this.resistance * this.outflow(u), out);
  }

  /**
   * A projection moves each face by mobility (D^T phi), as if the opening's pressure stayed the same. This gives the
   * rise of phi at the opening, by the formula of Sherman and Morrison.
   */
  rise(phi: Float64Array, mobility: Float64Array, inertia: number): number {
    const { area } = this.faces;
    let outflow = 0;
    let conductance = 0;
    for (const { face, cell } of this.ports) {
      const share = area[face] * area[face] * mobility[face];
      outflow += share * phi[cell];
      conductance += share;
    }
    return (this.resistance * outflow) / (inertia + this.resistance * conductance);
  }

  /** Takes from u what such a rise holds back. */
  holdBack(rise: number, mobility: Float64Array, u: Float64Array): void {
    const { area } = this.faces;
    for (const { face, outward } of this.ports) u[face] -= outward * area[face] * mobility[face] * rise;
  }

  /** The same, for the outflow of each cell. */
  holdBackOutflow(rise: number, mobility: Float64Array, outflow: Float64Array): void {
    const { area } = this.faces;
    for (const { face, cell } of this.ports) outflow[cell] -= area[face] * area[face] * mobility[face] * rise;
  }

  private spread(pressure: number, force: Float64Array): void {
    const { area } = this.faces;
    for (const { face, outward } of this.ports) force[face] += outward * area[face] * pressure;
  }
}

export function loadedOutlets(faces: Faces): LoadedOutlet[] {
  const boundaries = new Set(faces.ports.map(({ boundary }) => boundary));
  return [...boundaries].flatMap((boundary) => {
    if (boundary.kind !== "opening" || !boundary.load) return [];
    const ports = faces.ports.filter((port) => port.boundary === boundary);
    return [new LoadedOutlet(faces, ports, boundary.load)];
  });
}

import type { RowSum } from "../linear/sparse-matrix.ts";
import type { Links } from "./links.ts";

/** The part of an opening that bounds one face's control volume. Its outflow is weight F[port]. */
interface Backflow {
  readonly face: number;
  readonly port: number;
  readonly weight: number;
}

/**
 * The force -rho (u . grad) u on each face, by QUICK; central next to walls. Momentum moves along each link with the
 * mean of two face fluxes F. A cut face is accelerated as if its volume were whole, so it never shortens the time step.
 */
export class Convection {
  /** The two faces whose fluxes carry momentum along each link. */
  private readonly first: Int32Array;
  private readonly second: Int32Array;
  /** The next faces in line before `from` and after `to`, or -1. */
  private readonly behind: Int32Array;
  private readonly ahead: Int32Array;
  private readonly backflows = new Map<number, Backflow[]>();
  private readonly flux: Float64Array;
  private readonly upwindFlux: Float64Array;
  private readonly sum: Float64Array;

  constructor(
    private readonly links: Links,
    private readonly density: number,
  ) {
    const { faces, count, ofFace, from, to } = links;
    this.first = new Int32Array(count).fill(faces.closed);
    this.second = new Int32Array(count).fill(faces.closed);
    this.behind = new Int32Array(count).fill(-1);
    this.ahead = new Int32Array(count).fill(-1);
    this.flux = new Float64Array(faces.closed + 1);
    this.upwindFlux = new Float64Array(faces.closed + 1);
    this.sum = new Float64Array(links.size);
    const whole = (face: number): boolean => face < faces.closed && faces.aperture[face] > 0.999;
    for (let face = 0; face < faces.closed; face++) {
      for (let slot = 0; slot < 4; slot++) {
        const link = ofFace[4 * face + slot];
        const [first, second] = slot < 2 ? [from[link], to[link]] : this.facesAtEnd(face, slot - 2);
        if (link === links.none) continue;
        this.first[link] = first;
        this.second[link] = second;
        const beyond = (slot % 2 ? from : to)[ofFace[4 * face + (slot ^ 1)]];
        if (whole(beyond) && whole(from[link]) && whole(to[link]))
          (slot % 2 ? this.behind : this.ahead)[link] = beyond;
      }
    }
    this.findBackflows();
  }

  /** Adds the force when `carrier` transports `carried`. It is bilinear in these; `upwind` sets the stencils. */
  addForce(
    carrier: Float64Array,
    carried: Float64Array,
    upwind: Float64Array,
    scale: number,
    force: Float64Array,
    wetness?: Float64Array,
  ): void {
    const { first, second, behind, ahead, flux, upwindFlux, sum } = this;
    const { from, to, count, faces } = this.links;
    const { area, aperture, closed, free } = faces;
    for (let face = 0; face < closed; face++) {
      flux[face] = area[face] * carrier[face];
      upwindFlux[face] = area[face] * upwind[face];
    }
    sum.fill(0);
    for (let link = 0; link < count; link++) {
      const a = first[link];
      const b = second[link];
      const lower = carried[from[link]];
      const upper = carried[to[link]];
      let value = (lower + upper) / 2;
      if (upwindFlux[a] + upwindFlux[b] > 0) {
        if (behind[link] >= 0) value -= (carried[behind[link]] - 2 * lower + upper) / 8;
      } else if (ahead[link] >= 0) value -= (carried[ahead[link]] - 2 * upper + lower) / 8;
      const rate = (flux[a] + flux[b]) / 2;
      sum[from[link]] -= rate * (value - lower);
      sum[to[link]] += rate * (value - upper);
    }
    for (const parts of this.backflows.values()) {
      for (const { face, port, weight } of parts) {
        if (weight * upwindFlux[port] < 0) sum[face] += (weight * flux[port] * carried[face]) / 2;
      }
    }
    for (let face = 0; wetness && face < free; face++) sum[face] *= wetness[face];
    const factor = scale * this.density;
    for (let face = 0; face < free; face++) force[face] += factor * aperture[face] * sum[face];
  }

  /** Adds a row of minus the force's Jacobian at u, with central differences, which keep the stencil narrow. */
  addJacobianRow(face: number, u: Float64Array, scale: number, row: RowSum): void {
    const { from, to, ofFace, faces } = this.links;
    const { area } = faces;
    const factor = scale * this.density * faces.aperture[face];
    for (let slot = 0; slot < 4; slot++) {
      const link = ofFace[4 * face + slot];
      const a = this.first[link];
      const b = this.second[link];
      const rate = (factor * (area[a] * u[a] + area[b] * u[b])) / 4;
      const difference = (factor * (u[to[link]] - u[from[link]])) / 4;
      row.add(to[link], rate);
      row.add(from[link], -rate);
      row.add(a, area[a] * difference);
      row.add(b, area[b] * difference);
    }
    for (const { port, weight } of this.backflows.get(face) ?? []) {
      const outflow = weight * area[port] * u[port];
      const active = outflow < 0 ? -factor / 2 : 0;
      row.add(face, active * outflow);
      row.add(port, active * weight * area[port] * u[face]);
    }
  }

  /** The faces of the other axis on either side of a face's lower (0) or upper (1) end. */
  private facesAtEnd(face: number, end: number): [number, number] {
    const { faces } = this.links;
    const [axis, along, across] = [faces.axis[face], faces.along[face], faces.across[face]];
    return [faces.at(1 - axis, across + end, along - 1), faces.at(1 - axis, across + end, along)];
  }

  private findBackflows(): void {
    const { faces } = this.links;
    const add = (face: number, port: number, weight: number): void => {
      const parts = this.backflows.get(face) ?? [];
      if (face < faces.free) this.backflows.set(face, [...parts, { face, port, weight }]);
    };
    for (const { face, outward, boundary } of faces.ports) {
      if (boundary.kind !== "opening") continue;
      const weight = outward * (boundary.backflow ?? 1);
      const [axis, along, across] = [faces.axis[face], faces.along[face], faces.across[face]];
      add(face, face, weight);
      for (const end of [0, 1])
        add(faces.at(1 - axis, across + end, outward > 0 ? along - 1 : along), face, weight / 2);
    }
  }
}

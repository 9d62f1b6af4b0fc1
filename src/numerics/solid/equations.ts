import { GRADIENT, PENALTY } from "./damage.ts";
import { NODES, PLACES, POINTS, SHAPES } from "./element.ts";
import { Kinematics } from "./kinematics.ts";
import { FacetLoad, type Loads } from "./loads.ts";
import {
  KAPPA,
  KAPPA_BY_PHI,
  KAPPA_BY_STRAIN,
  type Material,
  SLOPES,
  STRESS,
  STRESS_BY_PHI,
} from "./material.ts";
import type { Mesh } from "./mesh.ts";
import { XX, XY, YX, YY, ZZ } from "./tensor.ts";

/** An element's unknowns are x and y of each node's displacement, and then phi at the corners if damage is smoothed. */
const MOTIONS = 2 * NODES;

/** Why the equations could not be worked out at an element. */
export interface Breakdown {
  readonly cause: "inverted" | "material";
  readonly element: number;
}

/**
 * The weak forms of Div P + b = 0 and -Div(c C^-1 Grad phi) + beta (phi - kappa) = 0, and their exact derivatives.
 * The unknowns are x and y of each node's displacement, and then phi at each corner.
 */
export class Equations {
  readonly size: number;
  /** How many unknowns are displacements. */
  readonly motions: number;
  /** How many unknowns an element has, and which they are. */
  readonly width: number;
  readonly unknownsOf: Int32Array;

  /** Inner less outer forces. At a held unknown that is the reaction. */
  readonly residual: Float64Array;
  /** The sums of the squares of what the elements add to the forces, and of phi's terms. They set the tolerances. */
  forceScale = 0;
  phiScale = 0;

  private readonly kinematics: Kinematics;
  private readonly facetLoad: FacetLoad;
  /** By point: what is tested with the gradient of the shape functions, and for phi the source and the flux. */
  private readonly stresses = new Float64Array(5 * POINTS);
  private readonly sources = new Float64Array(POINTS);
  private readonly fluxes = new Float64Array(2 * POINTS);
  /** By point: phi's gradient, and a rate of deformation. */
  private readonly phiSlopes = new Float64Array(2 * POINTS);
  private readonly rates = new Float64Array(4 * POINTS);
  private readonly local: Float64Array;
  private readonly isSmoothed: boolean;

  /** A thin sheet can change its thickness, so it cannot lock. */
  constructor(
    readonly mesh: Mesh,
    readonly material: Material,
    private readonly isThin: boolean,
  ) {
    this.isSmoothed = material.kind.damage === "gradient";
    this.motions = 2 * mesh.x.length;
    this.size = this.motions + (this.isSmoothed ? mesh.corners : 0);
    this.width = MOTIONS + (this.isSmoothed ? 3 : 0);
    this.unknownsOf = new Int32Array(mesh.elements * this.width).map((_, k) => {
      const [first, own] = [NODES * Math.floor(k / this.width), k % this.width];
      if (own >= MOTIONS) return this.motions + mesh.nodesOf[first + own - MOTIONS];
      return 2 * mesh.nodesOf[first + (own >> 1)] + (own & 1);
    });
    this.residual = new Float64Array(this.size);
    this.local = new Float64Array(this.width);
    this.kinematics = new Kinematics(mesh, material.isLinear);
    this.facetLoad = new FacetLoad(mesh, material.isLinear);
  }

  /** Works out the residual, and the material's trial state. */
  evaluate(u: Float64Array, loads: Loads): Breakdown | undefined {
    const { mesh, material, kinematics, residual, unknownsOf, width, local, stresses, facetLoad } = this;
    const { trial, recordLength, constants } = material;
    residual.fill(0);
    this.forceScale = this.phiScale = 0;

    for (let element = 0; element < mesh.elements; element++) {
      if (!kinematics.deform(element, u)) return { cause: "inverted", element };
      if (!this.isThin) kinematics.smoothVolume();

      const first = POINTS * element;
      for (let q = 0, point = first; q < POINTS; q++, point++) {
        const phi = this.isSmoothed ? this.phiAt(element, q, u) : undefined;
        if (!material.respond(point, kinematics.deformations[q], phi)) return { cause: "material", element };
        if (phi === undefined) continue;
        const at = point * material.constantsEach + material.damageAt;
        const share = (mesh.volumes[point] * constants[at + PENALTY] * phi) / 3;
        this.sources[q] = constants[at + PENALTY] * (phi - trial[point * recordLength + KAPPA]);
        this.fluxes[2 * q] = constants[at + GRADIENT] * this.phiSlopes[2 * q];
        this.fluxes[2 * q + 1] = constants[at + GRADIENT] * this.phiSlopes[2 * q + 1];
        this.phiScale += share * share;
      }

      if (!this.isThin) kinematics.smoothTrace(trial, first * recordLength + STRESS, recordLength);
      for (let q = 0; q < POINTS; q++) {
        const from = (first + q) * recordLength + STRESS;
        for (let k = 0; k < 4; k++) stresses[5 * q + k] = trial[from + k];
        stresses[5 * q + YX] = trial[from + XY];
      }
      this.test(element);
      this.weigh(element, loads.forces);

      for (let k = 0; k < width; k++) residual[unknownsOf[width * element + k]] += local[k];
      for (let k = 0; k < MOTIONS; k++) this.forceScale += local[k] * local[k];
    }

    for (const [index, { nodes }] of mesh.facets.entries()) {
      if (!facetLoad.integrate(index, loads, u)) continue;
      for (let k = 0; k < 6; k++) residual[2 * nodes[k >> 1] + (k & 1)] -= facetLoad.forces[k];
    }
    return undefined;
  }

  /**
   * The derivatives of the residual that was just evaluated. That of an element's equation i by its unknown j is added
   * to `values[slots[width (width element + j) + i]]`.
   */
  differentiate(u: Float64Array, loads: Loads, slots: Int32Array, values: Float64Array): void {
    const { mesh, kinematics, width, local, facetLoad } = this;
    values.fill(0);
    for (let element = 0, slot = 0; element < mesh.elements; element++) {
      kinematics.deform(element, u);
      for (let q = 0; q < POINTS && this.isSmoothed; q++) this.phiAt(element, q, u);
      for (let j = 0; j < width; j++) {
        if (j < MOTIONS) this.varyMotion(element, j >> 1, j & 1);
        else this.varyPhi(element, j - MOTIONS);
        this.test(element);
        for (let i = 0; i < width; i++) values[slots[slot++]] += local[i];
      }
    }

    for (const [index, facet] of mesh.facets.entries()) {
      if (!facetLoad.integrate(index, loads, u)) continue;
      const own = (k: number): number => 2 * facet.local[k >> 1] + (k & 1);
      for (let i = 0; i < 6; i++) {
        for (let j = 0; j < 6; j++)
          values[slots[width * (width * facet.element + own(j)) + own(i)]] -= facetLoad.slopes[6 * i + j];
      }
    }
  }

  /** Also notes phi's gradient. */
  private phiAt(element: number, q: number, u: Float64Array): number {
    const { phiSlopes, kinematics } = this;
    let phi = 0;
    phiSlopes[2 * q] = phiSlopes[2 * q + 1] = 0;
    for (let corner = 0, k = 3 * q; corner < 3; corner++, k++) {
      const value = u[this.unknownsOf[this.width * element + MOTIONS + corner]];
      phi += value * PLACES[k];
      phiSlopes[2 * q] += value * kinematics.cornerX[k];
      phiSlopes[2 * q + 1] += value * kinematics.cornerY[k];
    }
    return phi;
  }

  /** Integrates `stresses`, `sources` and `fluxes` against each shape function, into `local`. */
  private test(element: number): void {
    const { local, stresses, sources, fluxes } = this;
    const { alongX, alongY, hoop, cornerX, cornerY } = this.kinematics;
    for (let k = 0; k < local.length; k++) local[k] = 0;
    for (let q = 0; q < POINTS; q++) {
      const volume = this.mesh.volumes[POINTS * element + q];
      const xx = volume * stresses[5 * q + XX];
      const yy = volume * stresses[5 * q + YY];
      const zz = volume * stresses[5 * q + ZZ];
      const xy = volume * stresses[5 * q + XY];
      const yx = volume * stresses[5 * q + YX];
      for (let a = 0, k = NODES * q; a < NODES; a++, k++) {
        local[2 * a] += xx * alongX[k] + xy * alongY[k];
        local[2 * a + 1] += yx * alongX[k] + yy * alongY[k] + zz * hoop[k];
      }
      for (let i = MOTIONS, k = 3 * q; i < local.length; i++, k++)
        local[i] +=
          volume * (sources[q] * PLACES[k] + fluxes[2 * q] * cornerX[k] + fluxes[2 * q + 1] * cornerY[k]);
    }
  }

  /** Takes the body force from `local`. */
  private weigh(element: number, forces: Float64Array): void {
    const { local } = this;
    for (let q = 0, point = POINTS * element; q < POINTS; q++, point++) {
      const x = this.mesh.volumes[point] * forces[2 * point];
      const y = this.mesh.volumes[point] * forces[2 * point + 1];
      for (let a = 0; a < NODES && (x !== 0 || y !== 0); a++) {
        local[2 * a] -= x * SHAPES[NODES * q + a];
        local[2 * a + 1] -= y * SHAPES[NODES * q + a];
      }
    }
  }

  /** The changes in what is tested, when one node moves along one axis. */
  private varyMotion(element: number, node: number, axis: number): void {
    const { material, kinematics, stresses, rates, isThin } = this;
    const { slopes, constants } = material;
    for (let q = 0, k = node; q < POINTS; q++, k += NODES) {
      rates[4 * q + XX] = axis === 0 ? kinematics.alongX[k] : 0;
      rates[4 * q + YY] = axis === 0 ? 0 : kinematics.alongY[k];
      rates[4 * q + ZZ] = axis === 0 ? 0 : kinematics.hoop[k];
      rates[4 * q + XY] = axis === 0 ? kinematics.alongY[k] : kinematics.alongX[k];
    }
    if (!isThin) kinematics.smoothTrace(rates, 0, 4);

    for (let q = 0, point = POINTS * element; q < POINTS; q++, point++) {
      const xx = rates[4 * q + XX];
      const yy = rates[4 * q + YY];
      const zz = rates[4 * q + ZZ];
      const xy = rates[4 * q + XY];
      for (let i = 0, k = SLOPES * point; i < 4; i++, k += 4)
        stresses[5 * q + i] = slopes[k] * xx + slopes[k + 1] * yy + slopes[k + 2] * zz + slopes[k + 3] * xy;
      stresses[5 * q + YX] = stresses[5 * q + XY];
      if (!this.isSmoothed) continue;

      const k = SLOPES * point + KAPPA_BY_STRAIN;
      const growth = slopes[k] * xx + slopes[k + 1] * yy + slopes[k + 2] * zz + slopes[k + 3] * xy;
      this.sources[q] = -constants[point * material.constantsEach + material.damageAt + PENALTY] * growth;
      this.fluxes[2 * q] = this.fluxes[2 * q + 1] = 0;
    }
    if (!isThin) kinematics.smoothTrace(stresses, 0, 5);
    if (!material.isLinear) this.carryAlong(element, node, axis);
  }

  /** Adds what follows from the turning of the stress, and from the change of the gradients with the shape. */
  private carryAlong(element: number, node: number, axis: number): void {
    const { material, kinematics, stresses, phiSlopes } = this;
    const { trial } = material;
    for (let q = 0, point = POINTS * element, k = node; q < POINTS; q++, point++, k += NODES) {
      // The gradient l of the motion. The stress tau changes by w tau - tau w - tau l^T, where w is l's skew part.
      const lxx = axis === 0 ? kinematics.alongX[k] : 0;
      const lxy = axis === 0 ? kinematics.alongY[k] : 0;
      const lyx = axis === 0 ? 0 : kinematics.alongX[k];
      const lyy = axis === 0 ? 0 : kinematics.alongY[k];
      const spin = (lxy - lyx) / 2;
      const from = point * material.recordLength + STRESS;
      const xx = trial[from + XX];
      const yy = trial[from + YY];
      const xy = trial[from + XY];
      stresses[5 * q + XX] += 2 * spin * xy - xx * lxx - xy * lxy;
      stresses[5 * q + YY] -= 2 * spin * xy + xy * lyx + yy * lyy;
      stresses[5 * q + XY] += spin * (yy - xx) - xx * lyx - xy * lyy;
      stresses[5 * q + YX] += spin * (yy - xx) - xy * lxx - yy * lxy;
      if (axis === 1) stresses[5 * q + ZZ] -= trial[from + ZZ] * kinematics.hoop[k];
      if (!this.isSmoothed) continue;

      const gradient = material.constants[point * material.constantsEach + material.damageAt + GRADIENT];
      this.fluxes[2 * q] = -gradient * (2 * lxx * phiSlopes[2 * q] + (lxy + lyx) * phiSlopes[2 * q + 1]);
      this.fluxes[2 * q + 1] = -gradient * ((lxy + lyx) * phiSlopes[2 * q] + 2 * lyy * phiSlopes[2 * q + 1]);
    }
  }

  /** Likewise when phi rises at one corner. */
  private varyPhi(element: number, corner: number): void {
    const { material, kinematics, stresses } = this;
    const { slopes, constants } = material;
    for (let q = 0, point = POINTS * element, k = corner; q < POINTS; q++, point++, k += 3) {
      const at = point * material.constantsEach + material.damageAt;
      for (let i = 0; i < 4; i++)
        stresses[5 * q + i] = slopes[SLOPES * point + STRESS_BY_PHI + i] * PLACES[k];
      stresses[5 * q + YX] = stresses[5 * q + XY];
      this.sources[q] = constants[at + PENALTY] * (1 - slopes[SLOPES * point + KAPPA_BY_PHI]) * PLACES[k];
      this.fluxes[2 * q] = constants[at + GRADIENT] * kinematics.cornerX[k];
      this.fluxes[2 * q + 1] = constants[at + GRADIENT] * kinematics.cornerY[k];
    }
    if (!this.isThin) kinematics.smoothTrace(stresses, 0, 5);
  }
}

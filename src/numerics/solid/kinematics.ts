import { expm1, log1p } from "../../core/maths/index.ts";
import { linearFit, NODES, POINTS, SHAPES, TOWARDS_1, TOWARDS_2 } from "./element.ts";
import type { Mesh } from "./mesh.ts";
import { areaChange, volumeChange, XX, XY, YX, YY, ZZ } from "./tensor.ts";

/** The deformation of one element at a time, at its quadrature points. */
export class Kinematics {
  /** F - I at each point. */
  readonly deformations = Array.from({ length: POINTS }, () => new Float64Array(5));
  /** By point and node, the gradient of the shape function in the deformed body, and its hoop strain about an axis. */
  readonly alongX = new Float64Array(POINTS * NODES);
  readonly alongY = new Float64Array(POINTS * NODES);
  readonly hoop = new Float64Array(POINTS * NODES);
  /** By point and corner, the same gradient of the linear shape functions. */
  readonly cornerX = new Float64Array(POINTS * 3);
  readonly cornerY = new Float64Array(POINTS * 3);

  private element = 0;
  /** One matrix for all elements of a plane body. About an axis, each has its own. */
  private readonly fits: Float64Array;
  private readonly values = new Float64Array(POINTS);
  private readonly changes = new Float64Array(POINTS);

  /** A linear body is taken to keep its resting shape. */
  constructor(
    private readonly mesh: Mesh,
    private readonly isLinear: boolean,
  ) {
    const [count, size] = [mesh.depth === "circle" ? mesh.elements : 1, POINTS * POINTS];
    this.fits = new Float64Array(count * size);
    for (let k = 0; k < count; k++)
      linearFit(mesh.volumes.subarray(POINTS * k), this.fits.subarray(size * k, size * (k + 1)));
  }

  /** Takes up an element under the displacements u. False if it is turned inside out. */
  deform(element: number, u: Float64Array): boolean {
    const { mesh, isLinear, alongX, alongY, hoop, cornerX, cornerY } = this;
    const { nodesOf, gradients } = mesh;
    const isRound = mesh.depth === "circle";
    this.element = element;

    for (let q = 0; q < POINTS; q++) {
      let x1 = 0;
      let x2 = 0;
      let y1 = 0;
      let y2 = 0;
      let outward = 0;
      for (let a = 0, k = NODES * q; a < NODES; a++, k++) {
        const at = 2 * nodesOf[NODES * element + a];
        x1 += u[at] * TOWARDS_1[k];
        x2 += u[at] * TOWARDS_2[k];
        y1 += u[at + 1] * TOWARDS_1[k];
        y2 += u[at + 1] * TOWARDS_2[k];
        outward += u[at + 1] * SHAPES[k];
      }

      let bx = gradients[4 * element];
      let by = gradients[4 * element + 1];
      let cx = gradients[4 * element + 2];
      let cy = gradients[4 * element + 3];
      let radius = mesh.pointY[POINTS * element + q];
      const h = this.deformations[q];
      h[XX] = x1 * bx + x2 * cx;
      h[XY] = x1 * by + x2 * cy;
      h[YX] = y1 * bx + y2 * cx;
      h[YY] = y1 * by + y2 * cy;
      h[ZZ] = isRound ? outward / radius : 0;

      if (!isLinear) {
        const area = 1 + areaChange(h);
        if (!(area > 0 && h[ZZ] > -1)) return false;
        // Times F^-1.
        const firstX = (bx * (1 + h[YY]) - by * h[YX]) / area;
        const secondX = (cx * (1 + h[YY]) - cy * h[YX]) / area;
        by = (by * (1 + h[XX]) - bx * h[XY]) / area;
        cy = (cy * (1 + h[XX]) - cx * h[XY]) / area;
        bx = firstX;
        cx = secondX;
        radius += outward;
      }

      for (let k = NODES * q; k < NODES * (q + 1); k++) {
        alongX[k] = TOWARDS_1[k] * bx + TOWARDS_2[k] * cx;
        alongY[k] = TOWARDS_1[k] * by + TOWARDS_2[k] * cy;
        if (isRound) hoop[k] = SHAPES[k] / radius;
      }
      cornerX[3 * q] = -bx - cx;
      cornerY[3 * q] = -by - cy;
      cornerX[3 * q + 1] = bx;
      cornerY[3 * q + 1] = by;
      cornerX[3 * q + 2] = cx;
      cornerY[3 * q + 2] = cy;
    }
    return true;
  }

  /** Scales each F so that ln J becomes its linear fit, which is what frees the element of locking. */
  smoothVolume(): void {
    const { deformations, values, isLinear } = this;
    for (let q = 0; q < POINTS; q++) {
      const h = deformations[q];
      values[q] = isLinear ? h[XX] + h[YY] + h[ZZ] : log1p(volumeChange(h));
    }
    const changes = this.toFit(values);
    for (let q = 0; q < POINTS; q++) {
      const h = deformations[q];
      const growth = isLinear ? changes[q] / 3 : expm1(changes[q] / 3);
      if (!isLinear) for (let k = 0; k < 5; k++) h[k] += growth * h[k];
      for (let k = XX; k <= ZZ; k++) h[k] += growth;
    }
  }

  /** Likewise replaces the trace of some tensors, one for each point, which lie `stride` apart from `at`. */
  smoothTrace(tensors: Float64Array, at: number, stride: number): void {
    const { values } = this;
    for (let q = 0, k = at; q < POINTS; q++, k += stride)
      values[q] = (tensors[k + XX] + tensors[k + YY] + tensors[k + ZZ]) / 3;
    const changes = this.toFit(values);
    for (let q = 0, k = at; q < POINTS; q++, k += stride) {
      tensors[k + XX] += changes[q];
      tensors[k + YY] += changes[q];
      tensors[k + ZZ] += changes[q];
    }
  }

  /** What must be added to values at the points to give their linear fit. */
  private toFit(values: Float64Array): Float64Array {
    const { fits, changes } = this;
    let k = this.mesh.depth === "circle" ? POINTS * POINTS * this.element : 0;
    for (let q = 0; q < POINTS; q++) {
      let fitted = 0;
      for (let p = 0; p < POINTS; p++) fitted += fits[k++] * values[p];
      changes[q] = fitted - values[q];
    }
    return changes;
  }
}

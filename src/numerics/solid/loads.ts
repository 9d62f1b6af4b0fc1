import { POINTS, SIDE_POINTS, SIDE_SHAPES, SIDE_SLOPES, SIDE_WEIGHTS } from "./element.ts";
import type { Facet, Mesh } from "./mesh.ts";

/**
 * Positions in the load at a point of the surface. The traction is per resting area and keeps its direction. The
 * stress is that of the surroundings, and acts on the surface as it is deformed.
 */
export const TRACTION_X = 0;
export const TRACTION_Y = 1;
export const STRESS_XX = 2;
export const STRESS_YY = 3;
export const STRESS_XY = 4;
export const SURFACE_LOAD = 5;

/** All that is done to a body, in one array so that two sets of loads can be blended. */
export class Loads {
  readonly all: Float64Array;
  /** x and y for each node. Only those that are held count. */
  readonly displacements: Float64Array;
  /** By facet and point along it. */
  readonly surface: Float64Array;
  /** x and y for each quadrature point, per resting volume. */
  readonly forces: Float64Array;

  constructor({ x, facets, elements }: Mesh) {
    const first = 2 * x.length;
    const second = first + SURFACE_LOAD * SIDE_POINTS * facets.length;
    this.all = new Float64Array(second + 2 * POINTS * elements);
    this.displacements = this.all.subarray(0, first);
    this.surface = this.all.subarray(first, second);
    this.forces = this.all.subarray(second);
  }
}

/** The load on one facet at a time. */
export class FacetLoad {
  /** x and y for the facet's start, middle and end. */
  readonly forces = new Float64Array(6);
  /** The derivative of force i by displacement j, at 6 i + j. */
  readonly slopes = new Float64Array(36);

  constructor(
    private readonly mesh: Mesh,
    private readonly isLinear: boolean,
  ) {}

  /** False if the facet bears no load. */
  integrate(index: number, { surface }: Loads, u: Float64Array): boolean {
    const { mesh, isLinear, forces, slopes } = this;
    const first = SURFACE_LOAD * SIDE_POINTS * index;
    let isLoaded = false;
    for (let k = 0; k < SURFACE_LOAD * SIDE_POINTS; k++) isLoaded ||= surface[first + k] !== 0;
    if (!isLoaded) return false;

    const { nodes } = mesh.facets[index];
    const [run, rise] = spanOf(mesh, mesh.facets[index]);
    const length = Math.sqrt(run * run + rise * rise);
    const widening = mesh.depth === "circle" ? 2 * Math.PI : 0;
    forces.fill(0);
    slopes.fill(0);

    for (let g = 0, at = first; g < SIDE_POINTS; g++, at += SURFACE_LOAD) {
      const shapes = SIDE_SHAPES[g];
      const changes = SIDE_SLOPES[g];
      let dx = run;
      let dy = rise;
      let resting = 0;
      let outward = 0;
      for (let a = 0; a < 3; a++) {
        resting += shapes[a] * mesh.y[nodes[a]];
        if (isLinear) continue;
        dx += changes[a] * u[2 * nodes[a]];
        dy += changes[a] * u[2 * nodes[a] + 1];
        outward += shapes[a] * u[2 * nodes[a] + 1];
      }
      const depth = mesh.depthAt(resting + outward);

      for (let axis = 0; axis < 2; axis++) {
        // The outward normal, times the length, is (dy, -dx).
        const withX = surface[at + (axis === 0 ? STRESS_XX : STRESS_XY)];
        const withY = surface[at + (axis === 0 ? STRESS_XY : STRESS_YY)];
        const pull = withX * dy - withY * dx;
        const force = surface[at + TRACTION_X + axis] * length * mesh.depthAt(resting) + pull * depth;
        for (let a = 0; a < 3; a++) {
          const weight = SIDE_WEIGHTS[g] * shapes[a];
          const row = 2 * a + axis;
          forces[row] += weight * force;
          for (let b = 0; b < 3 && !isLinear; b++) {
            slopes[6 * row + 2 * b] -= weight * withY * changes[b] * depth;
            slopes[6 * row + 2 * b + 1] +=
              weight * (withX * changes[b] * depth + pull * widening * shapes[b]);
          }
        }
      }
    }
    return true;
  }
}

/** From the start of a resting facet to its end. */
export function spanOf({ x, y }: Mesh, { nodes }: Facet): [run: number, rise: number] {
  return [x[nodes[2]] - x[nodes[0]], y[nodes[2]] - y[nodes[0]]];
}

import { defineService } from "../../src/model/system.ts";
import type { BoundarySettings, SolidSettings } from "./schema.ts";

export { STRESS_XX, STRESS_XY, STRESS_YY, TRACTION_X, TRACTION_Y } from "../../src/numerics/solid/loads.ts";

/** A quadrature point on the surface of a resting body. */
export interface SurfacePoint {
  readonly x: number;
  readonly y: number;
  /** Outward. */
  readonly normalX: number;
  readonly normalY: number;
  /** The area that it stands for: a length in a plane. */
  readonly area: number;
  readonly element: number;
  /** Its number among all the points of the surface. */
  readonly index: number;
}

export interface SolidBoundary {
  readonly name: string;
  readonly settings: BoundarySettings;
  readonly points: readonly SurfacePoint[];
}

/** Adds to the load at a point, in the positions `TRACTION_X` to `STRESS_XY`. */
export type SurfaceLoad = (point: SurfacePoint, load: Float64Array) => void;

/** A deformable body, as other systems see it. Positions are those of the resting body. */
export interface Solid {
  readonly name: string;
  readonly settings: SolidSettings;
  readonly boundaries: readonly SolidBoundary[];

  /** Solves the starting equilibrium, unless that has been done. Everything that reads the body does so first. */
  start(): void;
  /** Beyond the body, that of its nearest point. */
  displacementAt(axis: number, x: number, y: number): number;
  /** Asked for while the model is built. */
  addLoad(boundary: string, load: SurfaceLoad): void;

  /** For a system that iterates between the body and its loads: from now on only that system calls `advance`. */
  takeOver(): void;
  /** Moves on by dt, to equilibrium with the loads as they are at the clock's present time. */
  advance(dt: number): void;
  /** The function returned puts the body back as it is now. */
  remember(): () => void;
}

export const SOLIDS = defineService<readonly Solid[]>("solids");

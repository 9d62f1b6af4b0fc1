import type { Packing } from "./packing.ts";

/** The force between two spheres. */
export interface PairLaw {
  /** Reads the settings, once a tick. */
  refresh(spheres: Int32Array): void;
  /** Two spheres feel each other only within the sum of these lengths. */
  reachOf(entity: number): number;
  /** Called whenever the packing has been filled. */
  load(packing: Packing): void;
  /** Adds each pair's force and stiffness. Returns whether any two centres coincide; those get no force. */
  addForces(packing: Packing): boolean;
}

import type { Grid } from "../grid.ts";

/** Multiplies each voxel's value by its weight, in place. That makes the equations of diffusion symmetric. */
export function weigh({ weights }: Grid, values: Float64Array): void {
  if (weights) for (let i = 0; i < weights.length; i++) values[i] *= weights[i];
}

import { compileLoop } from "../../src/expr/compile.ts";
import { slopeOf } from "../../src/expr/derivative.ts";
import { subtract } from "../../src/expr/operations.ts";
import { bindingsOf, type Tree } from "../../src/expr/tree.ts";
import { fail } from "../../src/model/settings.ts";
import type { Equation } from "./equation.ts";
import { brief } from "./grid-field.ts";
import { type Derivation, derivationsIn, isOperator } from "./operators/operator.ts";

/**
 * Refuses a flux that starts out running up its field's own gradient, as a lost minus sign makes it. A flux with other
 * gradients or higher derivatives is let be, as those may hold it in check.
 */
export function requireDownhillFlux(equation: Equation): void {
  const { field, flux = [] } = equation;
  const isOwnSlope = (derivation: Derivation): boolean =>
    derivation.kind === "gradient" &&
    derivation.operand.kind === "binding" &&
    derivation.operand.binding === field.binding;
  if (!derivationsIn(flux).every(isOwnSlope)) return;

  for (const [axis, component] of flux.entries()) {
    const slopes = [...bindingsOf([component], "visible")]
      .filter(isOperator)
      .filter(({ derivation }) => derivation.kind === "gradient" && derivation.axis === axis);
    const diffusivity = slopes.reduce<Tree>(
      (sum, slope) => subtract(sum, slopeOf(component, slope)),
      equation.diffusivityAlong(axis).tree,
    );

    const values = new Float64Array(field.grid.voxels);
    compileLoop([diffusivity])(field.sites, values);
    const voxel = values.findIndex((value) => value < 0);
    if (voxel < 0) continue;
    const found = `a negative diffusivity (${brief(values[voxel])}) at ${field.placeOf(voxel)}`;
    fail([field.settings, "flux"], `this amounts to ${found}: diffusion is -D * gradient(${field.name})`);
  }
}

import { brief } from "../../src/core/errors.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import { slopeOf } from "../../src/expr/derivative.ts";
import { add, multiply, subtract } from "../../src/expr/operations.ts";
import { type Binding, bindingsOf, number, type Tree } from "../../src/expr/tree.ts";
import { fail } from "../../src/model/settings.ts";
import type { Equation } from "./equation.ts";
import { type Derivation, derivationsIn, isOperator, operandsOf } from "./operators/operator.ts";

const ZERO = number(0);

/**
 * Refuses a flux whose highest derivative starts out sharpening its field without bound, as a lost minus sign makes it.
 * Derivatives of other fields, or any in the reaction, may hold it in check, so with those it is let be.
 */
export function requireDownhillFlux(equation: Equation, all: readonly Equation[]): void {
  const { field, flux = [], reaction } = equation;
  const derivations = derivationsIn(flux);
  const derived = bindingsOf(derivations.flatMap(operandsOf), "visible");
  if (all.some((other) => other !== equation && derived.has(other.field.binding))) return;
  if (derivationsIn([reaction]).length > 0) return;
  if (!derivations.every(({ kind }) => kind === "gradient" || kind === "divergence")) return;

  const order = orderOf(flux);
  if (order !== 1 && order !== 3) return;

  for (const [axis, component] of flux.entries()) {
    const leading = coefficientOf(component, field.binding, axis, order);
    const damping = order === 1 ? subtract(equation.diffusivityAlong(axis).tree, leading) : leading;
    const values = new Float64Array(field.grid.voxels);
    compileLoop([damping])(field.sites, values);
    const voxel = values.findIndex((value) => value < 0);
    if (voxel < 0) continue;

    const [fault, form] =
      order === 1
        ? ["diffusivity", `diffusion is -D * gradient(${field.name})`]
        : ["coefficient of fourth order", `a flux that smooths is -M * gradient(-laplacian(${field.name}))`];
    const found = `a negative ${fault} (${brief(values[voxel])}) at ${field.placeOf(voxel)}`;
    fail([field.settings, "flux"], `this amounts to ${found}: ${form}`);
  }
}

/** How deeply derivatives are nested. */
function orderOf(trees: readonly Tree[]): number {
  return Math.max(0, ...derivationsIn(trees).map((derivation) => 1 + orderOf(operandsOf(derivation))));
}

/** The slope of a tree with respect to the highest derivative of u along an axis, which is of the given order. */
function coefficientOf(tree: Tree, u: Binding, axis: number, order: number): Tree {
  if (order === 0) return slopeOf(tree, u);
  return [...bindingsOf([tree], "visible")].filter(isOperator).reduce<Tree>((sum, operator) => {
    const inner = coefficientOf(operandAlong(operator.derivation, axis), u, axis, order - 1);
    return add(sum, multiply(slopeOf(tree, operator), inner));
  }, ZERO);
}

/** What an operator differentiates along an axis. */
function operandAlong(derivation: Derivation, axis: number): Tree {
  if (derivation.kind === "divergence") return derivation.components[axis];
  return derivation.kind === "gradient" && derivation.axis === axis ? derivation.operand : ZERO;
}

import { type Binding, bindingsOf, type Tree } from "../../../src/expr/tree.ts";

/** How a value is made from an expression on the grid. */
export type Derivation =
  | { readonly kind: "gradient"; readonly operand: Tree; readonly axis: number }
  /** The operands are the components of a vector. */
  | { readonly kind: "divergence"; readonly components: readonly Tree[] }
  /** One axis's share of a dot product, which is taken on the faces across that axis. */
  | { readonly kind: "product"; readonly operand: Tree; readonly axis: number }
  | { readonly kind: "running integral"; readonly operand: Tree; readonly side: number }
  | OfEdge
  | OverWall;

/** A value of the moving edge, which holds all along its ray. It follows from the operand. */
export interface OfEdge {
  readonly kind: "value of the edge";
  readonly operand: Tree;
  readonly quantity: "radius" | "normal x" | "normal y" | "curvature" | "speed";
}

export interface OverWall {
  readonly kind: "wall integral" | "wall mean";
  readonly operand: Tree;
  /** A wall or a patch. */
  readonly wall: string;
}

/** The result of a spatial operator, as expressions read it. */
export interface Operator extends Binding {
  readonly derivation: Derivation;
}

export function isOperator(binding: Binding): binding is Operator {
  return "derivation" in binding;
}

export function operandsOf(derivation: Derivation): readonly Tree[] {
  return derivation.kind === "divergence" ? derivation.components : [derivation.operand];
}

/** The operators in plain sight, and those within their operands, short of any that makes one number of them. */
export function derivationsIn(trees: readonly Tree[]): Derivation[] {
  const operators = [...bindingsOf(trees, "visible")].filter(isOperator);
  return operators
    .filter((operator) => operator.varies)
    .flatMap(({ derivation }) => [derivation, ...derivationsIn(operandsOf(derivation))]);
}

export function holds(tree: Tree, kind: Derivation["kind"]): boolean {
  return derivationsIn([tree]).some((derivation) => derivation.kind === kind);
}

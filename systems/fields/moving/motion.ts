import type { Dimension } from "../../../src/expr/dimension.ts";
import { apply, divide, multiply, subtract } from "../../../src/expr/operations.ts";
import { number, type Term, type Tree } from "../../../src/expr/tree.ts";
import type { Node } from "../../../src/numerics/graph/node.ts";
import type { Global } from "../../globals/global.ts";
import type { Mesh, WallFaces } from "../operators/mesh.ts";
import type { Derivation } from "../operators/operator.ts";

/** Makes a value that expressions can read. */
export type MakeOperator = (derivation: Derivation, dimension: Dimension) => Term;

/** The laws by which the walls of a domain move. */
export interface Motion {
  /** What says where they are. It is integrated with the fields. */
  readonly unknowns: readonly Global[];
  makeMesh(): MovingMesh;
}

/** Voxels that stretch with the walls. Every size is an expression of the state. */
export interface MovingMesh extends Mesh {
  /** Of the voxels, for each axis that the domain has. */
  readonly centres: readonly Tree[];
  /** A value at any one point: between its voxels, and towards those walls on which `onWall` gives it. */
  valueAt(point: readonly Tree[], values: Node, onWall: (wall: WallFaces) => Tree | undefined): Tree;
}

/** The part of a rise over a stretch of line that lies before a place. */
export function riseBelow(place: Tree, rise: Tree, from: Tree, length: Tree): Tree {
  const share = divide(subtract(place, from), length);
  return multiply(rise, apply("min", apply("max", share, number(0)), number(1)));
}

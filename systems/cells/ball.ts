import { cbrt } from "../../src/core/maths/index.ts";
import { apply, raise } from "../../src/expr/operations.ts";
import { number, type Tree } from "../../src/expr/tree.ts";

/** The volume of a ball of radius 1, by the number of axes. */
const UNIT_BALL = [1, 2, Math.PI, (4 / 3) * Math.PI];

export function ballVolume(radius: number, axes: number): number {
  return UNIT_BALL[axes] * radius * (axes > 1 ? radius : 1) * (axes > 2 ? radius : 1);
}

export function ballRadius(volume: number, axes: number): number {
  const power = volume / UNIT_BALL[axes];
  return axes === 3 ? cbrt(power) : axes === 2 ? Math.sqrt(power) : power;
}

export function ballRadiusTree(volume: Tree, axes: number): Tree {
  const power = apply("/", apply("max", volume, number(0)), number(UNIT_BALL[axes]));
  return axes === 3 ? apply("cbrt", power) : raise(power, number(1 / axes));
}

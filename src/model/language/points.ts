import { argumentBinding } from "../../expr/binding.ts";
import { compileSiteValue, type Prepare } from "../../expr/compile.ts";
import { LENGTH } from "../../expr/dimension.ts";
import { read, type Tree } from "../../expr/tree.ts";
import { AXES, perAxis } from "../../numerics/grid.ts";
import { blame, type Place } from "../settings.ts";
import { atPoint } from "./reductions.ts";

export type AtPoint = (x: number, y: number, z?: number) => number;

/** Compiles a tree of grid values for use at any point. */
export function compileAtPoints(place: Place, tree: Tree): Prepare<AtPoint> {
  const coordinates = perAxis((axis) => read(argumentBinding(AXES[axis], LENGTH, axis)));
  const prepare = compileSiteValue(blame(place, () => atPoint(tree, coordinates, { at: 0 })));
  const point = new Float64Array(3);
  return () => {
    const value = prepare();
    return (x, y, z = 0) => {
      point[0] = x;
      point[1] = y;
      point[2] = z;
      return value(0, point);
    };
  };
}

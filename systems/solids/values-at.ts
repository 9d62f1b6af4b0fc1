import { argumentBinding } from "../../src/expr/binding.ts";
import { compileSiteValues, type Prepare } from "../../src/expr/compile.ts";
import { LENGTH } from "../../src/expr/dimension.ts";
import { read, type Tree } from "../../src/expr/tree.ts";
import { atPoint } from "../../src/model/language/reductions.ts";
import { blame, type Place } from "../../src/model/settings.ts";
import { AXES, perAxis } from "../../src/numerics/grid.ts";

/** The array is reused. */
export type ValuesAt = (x: number, y: number) => Float64Array;

/** Compiles some trees of grid values for use together at any point of the plane. */
export function compileValuesAt(place: Place, trees: readonly Tree[]): Prepare<ValuesAt> {
  const coordinates = perAxis((axis) => read(argumentBinding(AXES[axis], LENGTH, axis)));
  const prepare = compileSiteValues(
    blame(place, () => trees.map((tree) => atPoint(tree, coordinates, { at: 0 }))),
  );
  const [point, out] = [new Float64Array(3), new Float64Array(trees.length)];
  return () => {
    const evaluate = prepare();
    return (x, y) => {
      point[0] = x;
      point[1] = y;
      evaluate(0, point, out);
      return out;
    };
  };
}

import type { Random } from "../../src/core/random.ts";
import { compileSiteValues, type Prepare, type SiteValues } from "../../src/expr/compile.ts";
import { type Dimension, LENGTH, NUMBER } from "../../src/expr/dimension.ts";
import { number, type Tree } from "../../src/expr/tree.ts";
import type { Expression } from "../../src/model/settings.ts";
import type { Split } from "../cells/body.ts";
import type { Cells } from "../cells/cells.ts";
import type { DivisionSettings } from "../cells/schema.ts";

const NO_ARGUMENTS = new Float64Array(0);

/** Works out how each cell of a transition splits. */
export class Division {
  private readonly prepareValues: Prepare<SiteValues>;
  private evaluate: SiteValues = () => {};
  /** Share, separation, and the three components of the axis. */
  private readonly values = new Float64Array(5);

  constructor(
    private readonly cells: Cells,
    private readonly settings: DivisionSettings,
  ) {
    const { share, separation, axis } = settings;
    const formula = (written: Expression, dimension?: Dimension): Tree =>
      cells.model.formula(written, cells.scope, dimension, { draws: true });
    this.prepareValues = compileSiteValues([
      share ? formula(share, NUMBER) : number(0.5),
      separation ? formula(separation, LENGTH) : number(0),
      ...cells.domain.perAxis(Array.isArray(axis) ? axis : undefined, number(0), (part) => formula(part)),
    ]);
  }

  prepare(): void {
    this.evaluate = this.prepareValues();
  }

  /** An axis that is absent, or comes out as zero, is drawn from `random`. */
  splitOf(entity: number, random: Random): Split {
    const { settings, values, cells } = this;
    this.evaluate(entity, NO_ARGUMENTS, values);
    const [share, separation, x, y, z] = values;
    const length = Math.sqrt(x * x + y * y + z * z);
    if (!(share > 0 && share < 1))
      throw cells.faultIn(entity, [settings, "share"], `the share ${share} is not between 0 and 1`);
    if (!Number.isFinite(separation))
      throw cells.faultIn(entity, [settings, "separation"], `the value is ${separation}`);
    if (!Number.isFinite(length))
      throw cells.faultIn(entity, [settings, "axis"], `the axis is (${x}, ${y}, ${z})`);
    const direction = Float64Array.of(x / length, y / length, z / length);
    if (length === 0) random.direction(cells.domain.dimensions, direction);
    const axis = settings.axis === "long" || settings.axis === "short" ? settings.axis : direction;
    return { axis, share, separation: settings.separation && separation };
  }
}

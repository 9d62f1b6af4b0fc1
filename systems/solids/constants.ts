import { brief, pointText, RunError } from "../../src/core/errors.ts";
import type { Scope } from "../../src/expr/scope.ts";
import { bindingsOf } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { fail, type Place, placeText } from "../../src/model/settings.ts";
import type { Material } from "../../src/numerics/solid/material.ts";
import type { Mesh } from "../../src/numerics/solid/mesh.ts";
import type { Recipe } from "./recipe.ts";
import { compileValuesAt, type ValuesAt } from "./values-at.ts";

/** Keeps a material's constants in step with their expressions, at the points of a mesh or at a single one. */
export class Constants {
  private readonly prepare: () => ValuesAt;
  /** Whether the expressions read only parameters and the position. */
  private readonly isSettled: boolean;
  /** What the constants were last worked out from. */
  private readonly parameters: Float64Array;
  private readonly given: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly recipe: Recipe,
    private readonly material: Material,
    scope: Scope,
    private readonly mesh?: Mesh,
  ) {
    const trees = recipe.inputs.map(({ written, dimension }) => model.formula(written, scope, dimension));
    this.prepare = compileValuesAt(recipe.inputs[0].written, trees);
    this.isSettled = [...bindingsOf(trees)].every(
      (binding) => model.parameters.has(binding) || model.domain?.coordinates.some((own) => own === binding),
    );
    this.parameters = model.parameters.values.slice();
    this.given = new Float64Array(material.points * trees.length).fill(Number.NaN);
    if (this.isSettled) this.evaluate(fail);
  }

  /** Whether any constant has changed. */
  update(): boolean {
    const { values } = this.model.parameters;
    let isKnown = this.isSettled;
    for (let k = 0; k < values.length; k++) isKnown &&= values[k] === this.parameters[k];
    if (isKnown) return false;

    const hasChanged = this.evaluate((place, reason) => {
      throw new RunError(`${placeText(place)}: at t = ${brief(this.model.world.clock.time)}, ${reason}`);
    });
    this.parameters.set(values);
    return hasChanged;
  }

  private evaluate(refuse: (place: Place, reason: string) => never): boolean {
    const { material, mesh, given } = this;
    const valuesAt = this.prepare();
    let hasChanged = false;
    for (let point = 0; point < material.points; point++) {
      const [x, y] = mesh ? [mesh.pointX[point], mesh.pointY[point]] : [0, 0];
      const values = valuesAt(x, y);
      const first = point * values.length;
      if (values.every((value, k) => value === given[first + k])) continue;

      const fault = this.recipe.convert(values, material.constants, point * material.constantsEach);
      if (fault) refuse(fault[0], mesh ? `${fault[1]} at ${pointText(x, y)}` : fault[1]);
      given.set(values, first);
      hasChanged = true;
    }
    return hasChanged;
  }
}

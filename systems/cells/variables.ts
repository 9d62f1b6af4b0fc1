import { type Columns, defineComponent } from "../../src/core/component.ts";
import { unknownName } from "../../src/core/errors.ts";
import { arrayBinding } from "../../src/expr/binding.ts";
import type { Scope } from "../../src/expr/scope.ts";
import type { Binding } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, fail, type Place } from "../../src/model/settings.ts";
import type { CellType } from "./types.ts";

export interface Variable {
  readonly name: string;
  readonly binding: Binding;
  column(): Float64Array;
}

/** The scenario's per-cell variables. Types that declare the same name share a column; it is 0 in all others. */
export class Variables {
  readonly all: Variable[] = [];

  constructor(model: Model, types: readonly CellType[], scope: Scope) {
    const declarations = types.flatMap((type) => Object.entries(type.settings.variables ?? {}));
    for (const [name, settings] of declarations) {
      const first = declarations.find(([other]) => other === name)?.[1];
      if (first?.unit !== settings.unit)
        fail(settings, `"${name}" must have the same unit in every cell type`, "key");
      if (first !== settings) continue;
      const component = defineComponent(`variable:${name}`, { value: "float64" });
      const columns: Columns<typeof component.shape> = model.world.entities.columns(component);
      const column = (): Float64Array => columns.value;
      const binding = arrayBinding(name, model.declaredDimension(settings), column);
      blame(settings, () => scope.define(name, "a cell variable", binding), "key");
      this.all.push({ name, binding, column });
    }
  }

  /** In the order of the type's declarations. */
  of(type: CellType): Variable[] {
    return Object.keys(type.settings.variables ?? {}).flatMap((name) =>
      this.all.filter((variable) => variable.name === name),
    );
  }

  /** `others` are further names that would have done here. */
  need(type: CellType, name: string, place: Place, others: readonly string[] = []): Variable {
    const own = this.of(type);
    const names = [...own.map((variable) => variable.name), ...others];
    return (
      own[names.indexOf(name)] ?? fail(place, unknownName(`variable of ${type.name}`, name, names), "key")
    );
  }
}

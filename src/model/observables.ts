import { TIME } from "../expr/dimension.ts";
import { ONE, parseUnit } from "../expr/unit.ts";
import type { CoreSettings } from "./loading/schema.ts";
import type { Model } from "./model.ts";
import { blame, Expression, fail } from "./settings.ts";

/** A column of a series. */
export interface Column {
  name: string;
  unit: string;
  about?: string;
}

export interface Observable extends Column {
  value(): number;
}

/** `t`, and then the observables. */
export function columnsOf({
  model,
  observables,
}: {
  model: Model;
  observables: readonly Column[];
}): Column[] {
  const time = { name: "t", unit: model.units.label(TIME) };
  return [time, ...observables.map(({ name, unit, about }) => ({ name, unit, about }))];
}

/** Compiles the columns of the series. Expressions that are read afterwards can use them by name. */
export function buildObservables(model: Model, { observables, observe = {} }: CoreSettings): Observable[] {
  const defaults = [...model.defaultObservables].map(([name, text]) => [name, new Expression(text)] as const);
  const settings = observables ?? Object.fromEntries(defaults);
  return Object.entries({ ...settings, ...observe }).map(([name, written]): Observable => {
    if (name === "t")
      fail(
        [Object.hasOwn(observe, name) ? observe : settings, name],
        '"t" is the time column of the series: choose another name',
        "key",
      );
    const entry = written instanceof Expression ? { value: written } : written;
    const unit =
      entry.unit === undefined ? undefined : blame([entry, "unit"], () => parseUnit(entry.unit ?? ""));
    const term = model.term(entry.value, model.scope, unit?.dimension);
    const working = model.compileUniform(entry.value, term.tree);
    model.scope.defineWeakly(name, () => term);
    // Settles the working unit now, should this be the first use of its kind.
    model.units.express(1, unit ?? ONE);
    return {
      name,
      unit: unit?.text ?? model.units.label(term.dimension),
      about: entry.about,
      value: unit ? () => model.units.express(working(), unit) : working,
    };
  });
}

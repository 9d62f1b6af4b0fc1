import { InputError } from "../core/errors.ts";
import { isKnown } from "../expr/dimension.ts";
import { parseUnit } from "../expr/unit.ts";
import type { CoreSettings } from "./loading/schema.ts";
import type { Model } from "./model.ts";
import { STAGE, STAGE_TIME } from "./series.ts";
import { blame, Expression, fail } from "./settings.ts";

/** A column of a series. */
export interface Column {
  name: string;
  unit: string;
  about?: string;
  /** In a run that records several stages, those in which it has values. */
  stages?: StageLabel[];
}

export interface StageLabel {
  name: string;
  /** Among all the stages, from 1. */
  position: number;
  timeUnit: string;
}

export interface Observable extends Column {
  value(): number;
}

type Entry = NonNullable<CoreSettings["observables"]>[string];

/** Compiles the columns of the series. Expressions that are read afterwards can use them by name. */
export function buildObservables(model: Model, { observables, observe = {} }: CoreSettings): Observable[] {
  const defaults = [...model.defaultObservables].map(([name, text]) => [name, new Expression(text)] as const);
  const settings = observables ?? Object.fromEntries(defaults);
  const reserved = model.handover ? ["t", STAGE, STAGE_TIME] : ["t", STAGE_TIME];

  return Object.entries({ ...settings, ...observe }).flatMap(([name, written]) => {
    const place = [Object.hasOwn(observe, name) ? observe : settings, name] as const;
    if (reserved.includes(name))
      fail(
        place,
        `"${name}" is ${name === "t" ? "the time" : "a"} column of the series: choose another name`,
        "key",
      );
    return model.unlessMisfit(place, () => buildObservable(model, name, written)) ?? [];
  });
}

function buildObservable(model: Model, name: string, written: Entry): Observable {
  const entry = written instanceof Expression ? { value: written } : written;
  const unit =
    entry.unit === undefined ? undefined : blame([entry, "unit"], () => parseUnit(entry.unit ?? ""));
  const { tree, dimension } = model.term(entry.value, model.scope, unit?.dimension);
  const working = model.compileUniform(entry.value, tree);
  model.scope.defineWeakly(name, () => ({
    tree,
    dimension: unit && !isKnown(dimension) ? unit.dimension : dimension,
  }));

  // Settles the working unit now, should this be the first use of its kind.
  const express = unit && model.units.converterTo(unit);
  return {
    name,
    unit: unit?.text ?? model.units.label(dimension),
    about: entry.about,
    value: express ? () => express(working()) : working,
  };
}

/** What the settings alone say of the columns of a model that cannot be built yet. */
export function writtenColumns({ observables, observe }: CoreSettings): Column[] {
  return Object.entries({ ...observables, ...observe }).map(([name, written]) =>
    written instanceof Expression
      ? { name, unit: "" }
      : { name, unit: written.unit ?? "", about: written.about },
  );
}

/** Observables of one name in several stages share a column. */
export function joinColumns(parts: readonly { stage: StageLabel; columns: readonly Column[] }[]): Column[] {
  const joined = new Map<string, Column>();
  for (const { stage, columns } of parts) {
    for (const { name, unit, about } of columns) {
      const known = joined.get(name) ?? { name, unit, about, ...(parts.length > 1 && { stages: [] }) };
      if (unit && known.unit && unit !== known.unit) {
        const clash = `"${name}" is in ${known.unit} in one stage, and in ${unit} in "${stage.name}"`;
        throw new InputError(`the observable ${clash}: give it the same "unit" in both`);
      }
      known.stages?.push(stage);
      joined.set(name, known);
    }
  }
  return [...joined.values()];
}

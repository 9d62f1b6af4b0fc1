import { type Dimension, product, quotient, RATE, TIME } from "../../src/expr/dimension.ts";
import { add, choose, multiply } from "../../src/expr/operations.ts";
import { number, type Tree } from "../../src/expr/tree.ts";
import { Expression, fail, type Place, pick } from "../../src/model/settings.ts";
import type { Cells } from "../cells/cells.ts";
import { actualVolume } from "../cells/names.ts";
import { type CellState, settingOf } from "../cells/types.ts";
import type { Variable } from "../cells/variables.ts";
import type { Field } from "../fields/field.ts";
import { exchangeKeys, KINDS, type Kind, type TermSettings } from "./schema.ts";

/** What cells do to one field: each gives it `source` and takes `sink` x field, as amounts per time. */
export interface Transfer {
  field: Field;
  source: Tree;
  sink: Tree;
  /** The cell variable that pays for the source, or gains from the sink. */
  store?: Variable;
  /** The first setting behind it. */
  place: Place;
}

/** Gathers the scenario's uptake and secretion into as few transfers as there are fields and stores. */
export function listTransfers(cells: Cells, fields: readonly Field[]): Transfer[] {
  const users = new Map<Expression | TermSettings, { kind: Kind; field: Field; states: CellState[] }>();
  for (const state of cells.states) {
    for (const kind of KINDS) {
      for (const section of [state.settings, state.type.settings]) {
        for (const [name, written] of Object.entries(exchangeKeys.read(section)[kind] ?? {}))
          pick(fields, name, "field", written, "key");
      }
      for (const field of fields) {
        const written = settingOf(
          state,
          "while alive",
          (section) => exchangeKeys.read(section)[kind]?.[field.name],
        );
        if (written)
          users.set(written, { kind, field, states: [...(users.get(written)?.states ?? []), state] });
      }
    }
  }

  const transfers: Transfer[] = [];
  for (const [written, { kind, field, states }] of users) {
    const settings = written instanceof Expression ? { rate: written } : written;
    const [{ type }] = states;
    const storeName = settings.into ?? settings.from;
    const store =
      storeName === undefined
        ? undefined
        : cells.variables.need(type, storeName, [settings, settings.into ? "into" : "from"]);
    const isPerVolume = kind === "uptake" || kind === "secretion";
    if (isPerVolume && !type.settings.radius && !type.settings.volume) {
      const perCell = kind === "uptake" ? "clearance" : "release";
      fail(
        written,
        `${kind} acts within the cell's volume, but ${type.name} has no size: give it one, or use "${perCell}"`,
        "key",
      );
    }
    const [source, sink] = ratesOf(cells, kind, field, settings).map((rate) =>
      choose(cells.isIn(states), rate, number(0)),
    );
    const shared = transfers.find((transfer) => transfer.field === field && transfer.store === store);
    if (shared) [shared.source, shared.sink] = [add(shared.source, source), add(shared.sink, sink)];
    else transfers.push({ field, source, sink, store, place: written });
  }
  return transfers;
}

function ratesOf(
  cells: Cells,
  kind: Kind,
  field: Field,
  { rate, target }: TermSettings,
): [source: Tree, sink: Tree] {
  const formula = (written: Expression, dimension: Dimension): Tree =>
    cells.model.formula(written, cells.scope, dimension);
  const { volumeDimension } = cells.domain;
  const inCell = (dimension: Dimension): Tree =>
    multiply(formula(rate, quotient(dimension, TIME)), actualVolume(cells));
  const level = field.binding.dimension;
  const none = number(0);
  if (kind === "uptake") return [none, inCell({})];
  if (kind === "clearance") return [none, formula(rate, product(volumeDimension, RATE))];
  if (kind === "release") return [formula(rate, product(product(level, volumeDimension), RATE)), none];
  return target ? [multiply(inCell({}), formula(target, level)), inCell({})] : [inCell(level), none];
}

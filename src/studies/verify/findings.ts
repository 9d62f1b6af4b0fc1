import { InputError } from "../../core/errors.ts";
import { uniformBinding } from "../../expr/binding.ts";
import type { Checker } from "../../expr/checker.ts";
import { compileValue } from "../../expr/compile.ts";
import { unknownDimension } from "../../expr/dimension.ts";
import { ExpressionError, type Syntax } from "../../expr/parse.ts";
import type { Scope } from "../../expr/scope.ts";
import { bindingsOf, read } from "../../expr/tree.ts";
import { clocksOf, type Series } from "../../model/series.ts";
import type { PlannedStudy } from "../study.ts";
import type { SeriesReader } from "./reader.ts";

/** What a group of checks reads of a study's result. Each call of a finding becomes a column of one series. */
export class Findings {
  private readonly columns = new Map<string, (result: unknown) => number | number[]>();

  constructor(readonly planned: PlannedStudy<unknown>) {}

  define(scope: Scope, observables: readonly string[], reader: SeriesReader): void {
    const { findings } = this.planned.study;
    for (const [name, finding] of Object.entries(findings)) {
      scope.defineForm(name, (syntax, checker) => {
        const args = syntax.args.map((arg) => argumentOf(arg, checker));
        const column = `${name}(${args.join(", ")})`;
        try {
          this.columns.set(column, finding(args));
        } catch (error) {
          throw error instanceof InputError ? new ExpressionError(error.message, syntax.at) : error;
        }
        const dimension = unknownDimension();
        return { tree: read(uniformBinding(column, dimension, () => reader.observable(column))), dimension };
      });
    }

    const functions = Object.keys(findings).map((name) => `${name}()`);
    for (const name of observables) {
      scope.defineWeakly(name, () => {
        throw new ExpressionError(
          `a study's result is read with ${functions.join(", ")}, not as "${name}" alone`,
          0,
        );
      });
    }
  }

  tabulate(result: unknown): Series {
    const rows: Series = this.planned.study.rows?.(result) ?? { t: [0] };
    const series: Series = { t: rows.t };
    for (const name of clocksOf(rows)) series[name] = rows[name];
    for (const [column, find] of this.columns) {
      const found = find(result);
      series[column] = rows.t.map((_, row) =>
        typeof found === "number" ? found : (found[row] ?? Number.NaN),
      );
    }
    return series;
  }
}

/** A name stands for itself. */
function argumentOf(syntax: Syntax, checker: Checker): string | number {
  if (syntax.kind === "name") return syntax.name;
  const { tree } = checker.check(syntax);
  if (bindingsOf([tree]).size > 0)
    throw new ExpressionError("a name or a constant is needed here", syntax.at);
  return compileValue(tree)();
}

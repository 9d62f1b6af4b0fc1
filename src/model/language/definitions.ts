import { Checker } from "../../expr/checker.ts";
import type { Scope } from "../../expr/scope.ts";
import type { Value } from "../../expr/vector.ts";
import type { WorkingUnits } from "../../expr/working-units.ts";
import type { Model } from "../model.ts";
import { blame, type Expression, fail } from "../settings.ts";

/** A scenario's named expressions. Each is read where it is used, so one definition can serve voxels and cells. */
export class Definitions {
  private readonly unused: Set<string>;
  /** The names that are being read, outermost first. */
  private readonly chain: string[] = [];

  constructor(
    private readonly settings: Readonly<Record<string, Expression>> = {},
    private readonly scope: Scope,
  ) {
    this.unused = new Set(Object.keys(settings));
    for (const name of this.unused) {
      blame(
        [settings, name],
        () => scope.define(name, "a definition", (checker) => this.expand(name, checker)),
        "key",
      );
    }
  }

  /** A definition that nothing uses must still make sense somewhere. */
  checkUnused(model: Model): void {
    for (const name of this.unused)
      model.unlessMisfit(this.settings[name], () => this.checkSomewhere(name, model.units));
  }

  private checkSomewhere(name: string, units: WorkingUnits): void {
    const faults: { at?: number }[] = [];
    const makesSense = this.scope.everywhere().some((scope) => {
      try {
        return this.expand(name, new Checker(scope, units, true));
      } catch (fault) {
        faults.push(fault as { at?: number });
        return false;
      }
    });
    // The scope in which the reading got furthest is most likely the one that was meant.
    if (!makesSense) throw faults.reduce((best, fault) => ((fault.at ?? 0) > (best.at ?? 0) ? fault : best));
  }

  /** Reads what a name stands for, and refuses one that leads back to itself. */
  reading<T>(name: string, written: Expression, read: () => T): T {
    if (this.chain.includes(name)) {
      const circle = [...this.chain.slice(this.chain.indexOf(name)), name];
      fail(written, `the definition is circular: ${circle.join(" -> ")}`);
    }
    this.chain.push(name);
    try {
      return read();
    } finally {
      this.chain.pop();
    }
  }

  private expand(name: string, checker: Checker): Value {
    const written = this.settings[name];
    const value = this.reading(name, written, () =>
      blame(written, () => checker.checkAny(checker.parse(written.text))),
    );
    this.unused.delete(name);
    return value;
  }
}

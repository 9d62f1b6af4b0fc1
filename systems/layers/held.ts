import { arrayBinding, uniformBinding } from "../../src/expr/binding.ts";
import { compileValue } from "../../src/expr/compile.ts";
import { NUMBER } from "../../src/expr/dimension.ts";
import { type Binding, bindingsOf, call, read, substitute, type Tree, varies } from "../../src/expr/tree.ts";
import type { Place } from "../../src/model/settings.ts";
import type { LayerField } from "./field.ts";
import type { Region, Sites } from "./region.ts";

/** The parts of a layer's equations that are read once a tick: all that is not its own fields, or the time. */
export class Held {
  private readonly readers: (() => void)[] = [];
  private readonly live: ReadonlySet<Binding>;
  /** By a field's values on the wall, the field. */
  private readonly beneath: ReadonlyMap<Binding, Tree>;

  constructor(time: Binding, fields: readonly LayerField[]) {
    this.live = new Set([time, ...fields.map(({ binding }) => binding)]);
    this.beneath = new Map(fields.map(({ surface, binding }) => [surface, read(binding)]));
  }

  /** Whether a tree changes within a tick. */
  isLive(tree: Tree): boolean {
    return [...bindingsOf([tree], "visible")].some((binding) => this.live.has(binding));
  }

  /** A tree at some sites of a region, with each largest part that is not live replaced by its held value. */
  localise(place: Place, tree: Tree, region: Region, sites: Sites): Tree {
    // On the wall, c.surface is c. Held for a tick, it would make a stiff membrane unstable.
    const own = sites === region.membrane ? substitute(tree, (binding) => this.beneath.get(binding)) : tree;
    return this.split(place, own, region, sites);
  }

  refresh(): void {
    for (const reader of this.readers) reader();
  }

  private split(place: Place, tree: Tree, region: Region, sites: Sites): Tree {
    if (region.model.isConstant(tree)) return tree;
    if (this.isLive(tree)) {
      if (tree.kind !== "call") return region.localise(place, tree, sites);
      return call(tree.operation, ...tree.args.map((arg) => this.split(place, arg, region, sites)));
    }
    if (!varies(tree)) return read(uniformBinding("held", NUMBER, this.hold(compileValue(tree))));
    return read(arrayBinding("held", NUMBER, this.hold(region.compile(place, tree, sites))));
  }

  private hold<T>(evaluate: () => T): () => T {
    let value: T;
    this.readers.push(() => {
      value = evaluate();
    });
    return () => value;
  }
}

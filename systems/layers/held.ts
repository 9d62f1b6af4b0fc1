import { arrayBinding, uniformBinding } from "../../src/expr/binding.ts";
import { compileValue } from "../../src/expr/compile.ts";
import { NUMBER } from "../../src/expr/dimension.ts";
import { type Binding, bindingsOf, call, read, type Tree, varies } from "../../src/expr/tree.ts";
import type { Place } from "../../src/model/settings.ts";
import type { Region, Sites } from "./region.ts";

/** The parts of a layer's equations that are read once a tick: all that is not its own fields, or the time. */
export class Held {
  private readonly readers: (() => void)[] = [];

  constructor(private readonly live: ReadonlySet<Binding>) {}

  /** Whether a tree changes within a tick. */
  isLive(tree: Tree): boolean {
    return [...bindingsOf([tree], "visible")].some((binding) => this.live.has(binding));
  }

  /** A tree at some sites of a region, with each largest part that is not live replaced by its held value. */
  localise(place: Place, tree: Tree, region: Region, sites: Sites): Tree {
    if (region.model.isConstant(tree)) return tree;
    if (this.isLive(tree)) {
      if (tree.kind !== "call") return region.localise(place, tree, sites);
      return call(tree.operation, ...tree.args.map((arg) => this.localise(place, arg, region, sites)));
    }
    if (!varies(tree)) return read(uniformBinding("held", NUMBER, this.hold(compileValue(tree))));
    return read(arrayBinding("held", NUMBER, this.hold(region.compile(place, tree, sites))));
  }

  refresh(): void {
    for (const reader of this.readers) reader();
  }

  private hold<T>(evaluate: () => T): () => T {
    let value: T;
    this.readers.push(() => {
      value = evaluate();
    });
    return () => value;
  }
}

import { Checker } from "../../src/expr/checker.ts";
import type { Dimension } from "../../src/expr/dimension.ts";
import type { Tree } from "../../src/expr/tree.ts";
import { componentsOf } from "../../src/expr/vector.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, type Expression } from "../../src/model/settings.ts";

/** A vector at voxels, as one expression or one for each axis. Its dimension follows from that of a length along it. */
export function readVector(
  model: Model,
  domain: Domain,
  written: Expression | Expression[],
  dimensionOf: (length: Dimension) => Dimension,
): readonly Tree[] {
  if (Array.isArray(written)) {
    domain.perAxis(written, undefined, () => undefined);
    return written.map((part, axis) =>
      model.formula(part, domain.scope, dimensionOf(domain.meanings[axis].dimension)),
    );
  }

  const checker = new Checker(domain.scope, model.units);
  const components = blame(written, () => {
    const syntax = checker.parse(written.text);
    const value = checker.require(checker.checkAny(syntax), dimensionOf(domain.distanceDimension), syntax);
    return componentsOf(value, domain.dimensions, 0);
  });
  for (const tree of components) model.parameters.noteUse(tree, "live");
  return components;
}

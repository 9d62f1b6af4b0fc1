import { pointText } from "../../src/core/errors.ts";
import { LENGTH, NUMBER } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import type { Wall } from "../walls/wall.ts";
import type { Region } from "./region.ts";
import type { LayerSettings } from "./schema.ts";

const DEFAULT_SHELLS = 6;
const MOST_SHELLS = 1000;

export function shellCount(model: Model, written: Expression | undefined, otherwise: number): number {
  if (!written) return otherwise;
  const shells = model.constant(written, NUMBER, { must: "positive whole" });
  return shells >= 2 && shells <= MOST_SHELLS
    ? shells
    : fail(written, `this must lie between 2 and ${MOST_SHELLS}, but it is ${shells}`);
}

/** The number of a layer's shells: its own, or that of the wall's rings. */
export function tissueShells(model: Model, { rings }: Wall, settings: LayerSettings): number {
  if (!rings) {
    if (!settings.thickness) fail(settings, 'a layer needs a "thickness", unless its wall has rings', "key");
    return shellCount(model, settings.shells, DEFAULT_SHELLS);
  }
  for (const key of ["thickness", "shells"] as const)
    if (settings[key]) fail([settings, key], "the layer is the wall's rings, so set this there", "key");
  return rings.shells >= 2 ? rings.shells : fail(settings, "the wall's rings need at least 2 shells", "key");
}

/** Lays the shells behind the resting wall. */
export function layShells(region: Region, settings: LayerSettings): void {
  const { model, domain, wall, strip } = region;
  const { shells, nodes, heights } = strip;
  const thickness = new Float64Array(nodes);
  if (settings.thickness) {
    const tree = model.formula(settings.thickness, domain.scope, LENGTH, { timing: "fixed" });
    const resting = ["radius", "slope", "bend"].flatMap((part) => {
      const value = domain.scope.lookUp(`${wall.name}.rest_${part}`);
      return typeof value === "object" ? value : [];
    });
    model.requireConstant(settings.thickness, tree, [...domain.coordinates, ...resting]);
    wall.compile(settings.thickness, tree)(thickness);
  }

  for (let node = 0; node < nodes; node++) {
    const edges = heights.subarray(node * (shells + 1), (node + 1) * (shells + 1));
    const where = pointText(...wall.curve.position(node, 0));
    if (wall.rings) wall.rings.restingRadii(node, edges);
    else if (thickness[node] > 0)
      edges.set(edges.map((_, edge) => wall.curve.rest[node] + (thickness[node] * edge) / shells));
    else fail([settings, "thickness"], `this must be positive, but it is ${thickness[node]} at ${where}`);

    const outer = strip.point(wall.curve.stations[node], edges[shells]);
    const isInside = (at: number, axis: number): boolean =>
      Math.abs((at - domain.origin[axis]) / domain.size[axis] - 0.5) <= 0.5 + 1e-9;
    if (!outer.every(isInside))
      fail(
        settings,
        `behind ${where} the layer reaches ${pointText(...outer)}: make the domain larger`,
        "key",
      );
  }
  region.measureVolumes();
  region.faces.measure();
}

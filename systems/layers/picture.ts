import { SPEED } from "../../src/expr/dimension.ts";
import type { QuadLayer, Quantity } from "../../src/model/frame.ts";
import type { Strip } from "../../src/numerics/layer/strip.ts";
import type { TissueLayer } from "./layer.ts";
import type { Region } from "./region.ts";

/** Offers a layer's shells and its lumen's, with their values, to writers and viewers. */
export function showLayer({ name, region, regions, fields, filtration, settings }: TissueLayer): void {
  const { model, domain, wall } = region;
  const written = settings.show ?? [];
  const builtIn = [filtration && `${name}.pressure`, settings.growth && `${name}.swelling`];

  const quantitiesOf = (own: Region): (() => Quantity)[] => {
    const names = fields.filter((field) => field.region === own).map((field) => field.name);
    if (own === region) names.push(...builtIn.filter((text) => text !== undefined));
    const texts = [...names.map((text) => ({ text })), ...(own === region ? written : [])];
    return texts.map((expression) => {
      const { tree, dimension } = model.term(expression, domain.scope);
      const evaluate = own.compile(expression, tree, "cells");
      return () => ({ name: expression.text, unit: model.units.label(dimension), values: evaluate() });
    });
  };

  for (const own of regions) {
    const quantities = quantitiesOf(own);
    model.show(
      (): QuadLayer => ({
        kind: "quads",
        name: own.name,
        isBody: own === region,
        corners: cornersOf(own.strip),
        quantities: quantities.map((quantity) => quantity()),
      }),
    );
  }
  if (filtration) wall.show(`${name}.filtration`, SPEED, () => filtration.speeds());
}

/** A column reaches half way to the nodes on either side. */
function cornersOf(strip: Strip): Float64Array {
  const { nodes, shells, curve } = strip;
  const corners = new Float64Array(8 * strip.cells);
  for (let node = 0, entry = 0; node < nodes; node++) {
    const [before, after] = [Math.max(node - 1, 0), Math.min(node + 1, nodes - 1)];
    const add = (other: number, edge: number): void => {
      const station = (curve.stations[node] + curve.stations[other]) / 2;
      corners.set(strip.point(station, (strip.edge(node, edge) + strip.edge(other, edge)) / 2), entry);
      entry += 2;
    };
    for (let shell = 0; shell < shells; shell++) {
      add(before, shell);
      add(after, shell);
      add(after, shell + 1);
      add(before, shell + 1);
    }
  }
  return corners;
}

import type { Dimension } from "../../src/expr/dimension.ts";
import type { TubeLayer } from "../../src/model/frame.ts";
import type { Model } from "../../src/model/model.ts";
import type { Wall } from "./wall.ts";

/** Half the width of the band that stands for a wall, as a share of the domain's smaller side. */
const HALF_WIDTH = 0.02;

/** Values at a wall's nodes that pictures can show. */
export interface Shown {
  readonly name: string;
  readonly dimension: Dimension;
  readonly values: () => Float64Array;
}

export interface DrawnWall extends Wall {
  /** What every wall has, named without the wall. */
  readonly usual: readonly Shown[];
  readonly shown: readonly Shown[];
}

/** Offers all walls as one layer of bands, with a piece between each two nodes. A wall that lacks a value has NaN. */
export function showWalls(
  model: Model,
  walls: readonly DrawnWall[],
  [width, height]: readonly number[],
): void {
  const prefix = walls.length === 1 ? walls[0].name : "walls";
  const pieces = walls.flatMap((wall, index) =>
    Array.from({ length: wall.curve.nodes - 1 }, (_, node) => ({ wall, index, node })),
  );
  const radii = new Float64Array(pieces.length).fill(HALF_WIDTH * Math.min(width, height));
  const parts = {
    names: walls.map(({ name }) => name),
    indices: Float64Array.from(pieces, ({ index }) => index),
    positions: Float64Array.from(pieces, ({ wall, node }) => midway(wall.curve.stations, node)),
  };

  model.show((): TubeLayer => {
    const offers = walls.map(({ usual, shown }) => [
      ...usual.map((own) => ({ ...own, name: `${prefix}.${own.name}` })),
      ...shown,
    ]);
    const dimensions = new Map(offers.flat().map(({ name, dimension }) => [name, dimension]));
    const quantities = [...dimensions].map(([name, dimension]) => {
      const atNodes = offers.map((offer) => offer.find((own) => own.name === name)?.values());
      const values = Float64Array.from(pieces, ({ index, node }) =>
        atNodes[index] ? midway(atNodes[index], node) : Number.NaN,
      );
      return { name, unit: model.units.label(dimension), values };
    });
    const segments = Float64Array.from(
      pieces.flatMap(({ wall, node }) =>
        [node, node + 1].flatMap((end) => wall.curve.position(end, wall.displacement[end])),
      ),
    );
    return { kind: "tubes", name: "wall_values", segments, radii, quantities, parts };
  });
}

function midway(values: Float64Array, node: number): number {
  return (values[node] + values[node + 1]) / 2;
}

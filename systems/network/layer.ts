import { compileLoop } from "../../src/expr/compile.ts";
import type { TubeLayer } from "../../src/model/frame.ts";
import type { Model } from "../../src/model/model.ts";
import { Expression } from "../../src/model/settings.ts";
import { layOut } from "./layout.ts";
import type { Network } from "./network.ts";

const SHOWN = ["pressure", "flow", "wall_shear", "velocity", "radius"].map((name) => `network.${name}`);

/** The pieces in which a vessel is drawn: enough for a bend, and no more than a screen can show. */
const PIECES = { bent: 32, most: 100 };

/** Offers the network to writers and viewers as a diagram, which takes the place of a domain. */
export function showNetwork(model: Model, { points, topology }: Network): void {
  const { mesh } = points;
  const widest = points.restRadius.reduce((a, b) => Math.max(a, b));
  const layout = layOut(
    mesh.vessels.map(({ length }) => length),
    widest,
    topology,
  );

  const pieces = mesh.vessels.flatMap((vessel, index) => {
    const count = Math.min(Math.max(vessel.cells, layout.isStraight(index) ? 1 : PIECES.bent), PIECES.most);
    return Array.from({ length: count }, (_, k) => ({
      index,
      position: (vessel.length * (k + 0.5)) / count,
      segment: [...layout.pointOf(index, k / count), ...layout.pointOf(index, (k + 1) / count)],
    }));
  });
  const segments = Float64Array.from(pieces.flatMap(({ segment }) => segment));
  const parts = {
    names: mesh.vessels.map(({ name }) => name),
    indices: Float64Array.from(pieces, ({ index }) => index),
    positions: Float64Array.from(pieces, ({ position }) => position),
  };

  const terms = SHOWN.map((name) => model.term(new Expression(name), points.scope));
  const evaluate = compileLoop(terms.map(({ tree }) => tree));
  const atPoints = terms.map(() => new Float64Array(mesh.points));

  model.diagram = layout.box;
  model.show((): TubeLayer => {
    evaluate(mesh.points, ...atPoints);
    const quantities = SHOWN.map((name, k) => ({
      name,
      unit: model.units.label(terms[k].dimension),
      values: Float64Array.from(pieces, ({ index, position }) =>
        mesh.interpolate(atPoints[k], mesh.vessels[index], position),
      ),
    }));
    const radii = quantities[SHOWN.indexOf("network.radius")].values;
    return { kind: "tubes", name: "network", segments, radii, quantities, parts };
  });
}

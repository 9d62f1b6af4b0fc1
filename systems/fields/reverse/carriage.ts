import { divide, multiply } from "../../../src/expr/operations.ts";
import { number, read, type Tree } from "../../../src/expr/tree.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import { Node, type Part } from "../../../src/numerics/graph/node.ts";
import { addScaled } from "../../../src/numerics/graph/reverse-sweep.ts";
import type { Carrier } from "../advection.ts";
import type { GridField } from "../grid-field.ts";
import { DISCRETISATION } from "../operators/discretisation.ts";
import { inwards, limited, upwind } from "../operators/transport.ts";

/**
 * The reverse of advection between a method's steps. The function returned takes such a span: it is handed one that does
 * so, and that reports the values at which each stage of Heun's method starts.
 */
export function followCarriage(
  adjoint: Adjoint,
  field: GridField,
  { velocity = [], sides, inflows }: Carrier,
): (advance: (onStage: (values: Float64Array, dt: number) => void) => void) => void {
  const { tape, model } = adjoint;
  const space = model.need(DISCRETISATION);
  const { graph, grid } = space;
  const mesh = space.meshOf([read(field.binding)]);
  const owner = `the advection of ${field.name}`;
  adjoint.requireSmooth(owner, [...velocity, ...inflows.values()], false);

  // The velocity is that of the span's start, while the values that it carries change from stage to stage.
  const u = new Node(new Float64Array(grid.voxels));
  const ofStage = adjoint.addVariable(u);
  const inner = mesh.inner.map((faces): Part => {
    const [below, above] = [u.at(faces.below), u.at(faces.above)];
    const [rising, falling] = [
      limited(u.at(faces.farBelow), below, above),
      limited(u.at(faces.farAbove), above, below),
    ];
    const flux = upwind(space.onFaces(velocity[faces.axis], faces), rising, falling);
    return { tree: multiply(faces.area, flux), sites: faces.count, into: faces.above, outOf: faces.below };
  });
  const outer = mesh.walls
    .filter(({ wall }) => sides.includes(wall))
    .map((wall): Part => {
      const onWall = (tree: Tree = number(0)): Tree => space.onWall(tree, wall);
      const flux = upwind(
        inwards(wall, onWall(velocity[wall.axis])),
        onWall(inflows.get(wall.wall)),
        u.at(wall.voxels),
      );
      return { tree: multiply(wall.area, flux), sites: wall.count, into: wall.voxels };
    });
  const rate = divide(graph.sum(grid.voxels, [...inner, ...outer]).at(), mesh.volume);
  const sweep = adjoint.sweep(owner, [graph.sum(grid.voxels, [{ tree: rate, sites: mesh.sites }])]);

  const cotangent = adjoint.cotangentOf(field.binding) as Float64Array;
  const [carried, ofEuler] = [cotangent.slice(), cotangent.slice()];

  return (advance) => {
    const { time } = model.world.clock;
    const stages: { values: Float64Array; dt: number }[] = [];
    advance((values, dt) => stages.push({ values: tape.keep(values), dt }));

    tape.record(() => {
      field.values.set(stages[0].values);
      model.world.clock.time = time;
      carried.set(cotangent);
      cotangent.fill(0);

      // A step is the mean of its start and of two Euler steps from there.
      for (let k = stages.length - 2; k >= 0; k -= 2) {
        ofEuler.set(carried);
        for (const { values, dt } of [stages[k + 1], stages[k]]) {
          u.values.set(values);
          sweep.linearise();
          ofStage.fill(0);
          sweep.pull([ofEuler], dt / 2);
          addScaled(ofEuler, 2, ofStage);
          addScaled(carried, 1, ofStage);
        }
      }
      addScaled(cotangent, 1, carried);
    });
  };
}

import { slopeOf } from "../../../src/expr/derivative.ts";
import { add, apply, choose, divide, multiply, subtract } from "../../../src/expr/operations.ts";
import { number, read, substitute, type Tree } from "../../../src/expr/tree.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import { Node, type Part } from "../../../src/numerics/graph/node.ts";
import type { ReverseSweep } from "../../../src/numerics/graph/reverse-sweep.ts";
import type { Equation } from "../equation.ts";
import { conditionFlux } from "../methods/graph-rates.ts";
import { DISCRETISATION, type Discretisation } from "../operators/discretisation.ts";
import type { WallFaces } from "../operators/mesh.ts";
import { diffusivityTowards, meanDiffusivity } from "../operators/transport.ts";
import { ownerOf } from "./rates.ts";

const [ZERO, ONE] = [number(0), number(1)];

/**
 * The transport that a fixed step solves for along some axes: diffusion and the walls' `loss`, and their `gain` if it is
 * asked for. Its coefficients come from the state, and it acts on other values. This is the reverse by those coefficients.
 */
export class FrozenTransport {
  private readonly operand: Node;
  private readonly sweep: ReverseSweep;

  constructor(adjoint: Adjoint, equation: Equation, axes: readonly number[], hasGain: boolean) {
    const space = adjoint.model.need(DISCRETISATION);
    const { graph, grid } = space;
    const mesh = space.meshOf([read(equation.field.binding)]);
    const v = new Node(new Float64Array(grid.voxels));
    this.operand = v;

    const inner = axes.map((axis): Part => {
      const faces = mesh.inner[axis];
      const conductance = divide(
        multiply(faces.area, meanDiffusivity(space, equation, faces)),
        faces.distance,
      );
      const tree = multiply(conductance, subtract(v.at(faces.below), v.at(faces.above)));
      return { tree, sites: faces.count, into: faces.above, outOf: faces.below };
    });
    const open = mesh.walls.filter(({ axis, name }) => axes.includes(axis) && equation.conditionOn(name));
    const outer = open.map((wall): Part => {
      const { gain, loss } = termsOn(space, equation, wall);
      const flux = subtract(hasGain ? gain : ZERO, multiply(loss, v.at(wall.voxels)));
      return { tree: multiply(wall.area, flux), sites: wall.count, into: wall.voxels };
    });

    const rate = divide(graph.sum(grid.voxels, [...inner, ...outer]).at(), mesh.volume);
    this.sweep = adjoint.sweep(ownerOf([equation]), [
      graph.sum(grid.voxels, [{ tree: rate, sites: mesh.sites }]),
    ]);
  }

  pull(operand: Float64Array, seed: Float64Array, factor: number): void {
    this.operand.values.set(operand);
    this.sweep.linearise();
    this.sweep.pull([seed], factor);
  }
}

/** The `gain` and `loss` of a `Wall`, for each area of its faces. */
function termsOn(space: Discretisation, equation: Equation, wall: WallFaces): Record<"gain" | "loss", Tree> {
  const { binding, boundary } = equation.field;
  const { tree, isFlux } = equation.conditionOn(wall.name) ?? { tree: ZERO, isFlux: true };
  const conductance = divide(diffusivityTowards(space, equation, wall), wall.depth);
  if (!isFlux) return { gain: multiply(conductance, space.onWall(tree, wall)), loss: conductance };

  const u = space.stored(read(binding)).at(wall.voxels);
  const rate = conditionFlux(space, equation, wall);
  const uptake = multiply(wall.slant, space.onWall(subtract(ZERO, slopeOf(tree, binding)), wall));
  const readsVoxel = boundary.openings.some(({ name, readsVoxel }) => name === wall.name && readsVoxel);
  const inSeries = readsVoxel ? uptake : divide(ONE, add(divide(ONE, uptake), divide(ONE, conductance)));
  const loss = choose(apply(">=", uptake, ZERO), choose(uptake, inSeries, uptake), ZERO);
  const gain = add(rate, multiply(loss, u));

  const atZero = space.onWall(
    substitute(tree, (other) => (other === binding ? ZERO : undefined)),
    wall,
  );
  const overdraws = [apply("<", gain, ZERO), apply(">", u, ZERO), apply(">=", atZero, ZERO)].reduce((a, b) =>
    apply("and", a, b),
  );
  return {
    gain: choose(overdraws, ZERO, gain),
    loss: choose(overdraws, divide(subtract(ZERO, rate), u), loss),
  };
}

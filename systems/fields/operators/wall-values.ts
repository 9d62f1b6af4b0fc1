import { slopeOf } from "../../../src/expr/derivative.ts";
import { apply, choose, multiply, subtract } from "../../../src/expr/operations.ts";
import { bindingsOf, isNumber, number, read, type Tree } from "../../../src/expr/tree.ts";
import { Node, readingsOf } from "../../../src/numerics/graph/node.ts";
import type { Equation } from "../equation.ts";
import type { Discretisation } from "./discretisation.ts";
import type { WallFaces } from "./mesh.ts";
import { inwardFlux } from "./transport.ts";

/**
 * The fields' values on their walls. Under a flux condition, closed walls included, that is the value at which the
 * field's own law carries the flux on to the voxel. If that law does not feel the wall, it is the voxel's value.
 */
export class WallValues {
  private readonly known = new Map<WallFaces, Map<Equation, Node | undefined>>();
  private readonly settlers: (() => void)[] = [];

  constructor(private readonly space: Discretisation) {}

  /** On the faces of any mesh. Where the field has no wall, it is the value in the voxel. */
  of(equation: Equation, wall: WallFaces): Tree {
    const node = this.nodeOf(equation, wall);
    return node ? node.at() : this.inner(equation, wall);
  }

  /** Nothing where the values are those of the voxels. */
  nodeOf(equation: Equation, wall: WallFaces): Node | undefined {
    const nodes = this.known.get(wall) ?? new Map<Equation, Node | undefined>();
    this.known.set(wall, nodes);
    if (!nodes.has(equation)) {
      const isOwn = wall.mesh === this.space.meshOf([read(equation.field.binding)]);
      nodes.set(equation, isOwn ? this.onOwnWall(equation, wall) : this.onOtherWall(equation, wall));
    }
    return nodes.get(equation);
  }

  /** What a flux condition lets in, for each area of the voxel's face. */
  admitted(equation: Equation, wall: WallFaces, condition: Tree): Tree {
    const given = multiply(wall.slant, this.space.onWall(condition, wall));
    const node = this.nodeOf(equation, wall);
    if (!node || isNumber(slopeBy(given, node), 0)) return given;

    // The two are equal, but under a very fast law only what is carried on keeps its digits.
    const carried = inwardFlux(this.space, equation, wall);
    const transfer = slopeBy(carried, node);
    const isFast = apply(
      "and",
      isAbove(transfer, number(0)),
      isAbove(apply("negate", slopeBy(given, node)), transfer),
    );
    return choose(isFast, carried, given);
  }

  /** A function that works out the values on some fields' open walls, and leaves them where `at` finds them. */
  settler(equations: readonly Equation[]): () => void {
    const { graph, evaluator } = this.space;
    const copies = equations.flatMap((equation) => {
      const { binding, boundary } = equation.field;
      const { walls } = this.space.meshOf([read(binding)]);
      return boundary.openings.flatMap(({ name, faces, values }) =>
        walls
          .filter((wall) => wall.name === name)
          .map((wall) => ({
            node: graph.store(this.of(equation, wall), wall.count),
            places: Int32Array.from(faces.keys()).filter((face) => faces[face].side === wall.side),
            values,
          })),
      );
    });
    const evaluate = evaluator.plan(copies.map(({ node }) => node));

    const settle = (): void => {
      // A condition may itself read `at`, and must not find what an earlier state left.
      for (const { field } of equations) field.boundary.copyInnerValues(field.values);
      evaluate();
      for (const { node, places, values } of copies) {
        for (let face = 0; face < places.length; face++) values[places[face]] = node.values[face];
      }
    };
    this.settlers.push(settle);
    return settle;
  }

  /** Runs all such functions, for a state that no solver has made. */
  settleAll(): void {
    for (const settle of this.settlers) settle();
  }

  private inner({ field }: Equation, wall: WallFaces): Tree {
    return this.space.stored(read(field.binding)).at(wall.voxels);
  }

  private onOwnWall(equation: Equation, wall: WallFaces): Node | undefined {
    const { space } = this;
    const condition = equation.conditionOn(wall.name);
    const inner = this.inner(equation, wall);

    if (condition && !condition.isFlux) {
      const readsFields = [...bindingsOf([condition.tree])].some((binding) => space.equations.has(binding));
      if (!readsFields) return space.graph.store(space.onWall(condition.tree, wall), wall.count);
      return this.implicit(wall, inner, (node) => subtract(node.at(), space.onWall(condition.tree, wall)));
    }

    const readsVoxel = wall.patch?.settings.values === "voxel";
    if (readsVoxel || !equation.feelsWalls || !(condition || equation.flux)) return undefined;

    return this.implicit(wall, inner, (node) => {
      const carried = inwardFlux(space, equation, wall);
      const given = multiply(wall.slant, space.onWall(condition?.tree ?? number(0), wall));
      const excess = subtract(carried, given);

      // With nothing to carry it, or if it feeds on itself too fast, a flux has no balance within half a voxel.
      const transfer = slopeBy(carried, node);
      const isSound = isAbove(slopeBy(excess, node), multiply(number(0.5), transfer));
      return choose(apply("and", isAbove(transfer, number(0)), isSound), excess, subtract(node.at(), inner));
    });
  }

  private implicit(wall: WallFaces, inner: Tree, residualOf: (node: Node) => Tree): Node {
    const { graph } = this.space;
    let residual: Node | undefined;
    const node: Node = new Node(graph.heap.float64(wall.count), [], {
      balance: {
        guess: graph.store(inner, wall.count),
        voxels: wall.voxels,
        residual: () => {
          residual ??= graph.sum(wall.count, [{ tree: residualOf(node), sites: wall.count }]);
          return residual;
        },
      },
    });
    return node;
  }

  private onOtherWall(equation: Equation, wall: WallFaces): Node | undefined {
    const inner = this.inner(equation, wall);
    const faces = wall.voxels.map((_, face) => face);
    const ownWalls = this.space.meshOf([read(equation.field.binding)]).walls;

    const changes = ownWalls.flatMap((own) => {
      const node = own.side === wall.side && own.name === wall.name && this.nodeOf(equation, own);
      if (!node) return [];
      const faceOf = new Map(Array.from(own.voxels, (voxel, face) => [voxel, face]));
      const index = wall.voxels.map((voxel) => faceOf.get(voxel) ?? -1);
      return [{ tree: subtract(node.at(index), inner), sites: faces.filter((face) => index[face] >= 0) }];
    });
    if (changes.length === 0) return undefined;
    return this.space.graph.sum(wall.count, [{ tree: inner, sites: wall.count }, ...changes]);
  }
}

function slopeBy(tree: Tree, node: Node): Tree {
  const [own] = readingsOf(node.at());
  return slopeOf(tree, own);
}

function isAbove(a: Tree, b: Tree): Tree {
  return apply(">", a, b);
}

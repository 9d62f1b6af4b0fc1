import { arrayBinding } from "../../../src/expr/binding.ts";
import type { Sites } from "../../../src/expr/compile.ts";
import { NUMBER } from "../../../src/expr/dimension.ts";
import { add, divide, multiply, subtract } from "../../../src/expr/operations.ts";
import { isNumber, number, read, type Tree } from "../../../src/expr/tree.ts";
import type { Node, Part } from "../../../src/numerics/graph/node.ts";
import type { Equation } from "../equation.ts";
import type { Discretisation } from "../operators/discretisation.ts";
import type { WallFaces } from "../operators/mesh.ts";
import { innerFlux, inwardAdvection, inwardFlux } from "../operators/transport.ts";
import type { Share } from "./share.ts";

const ZERO = number(0);

/** The rate of change of a field's variable as a node of the graph, and the rates of its tallies in the order of `Share`. */
export function ratesOf(space: Discretisation, share: Share): { rate: Node; tallies: Node[] } {
  const { graph, grid } = space;
  const { equation } = share;
  const { field } = equation;
  const mesh = space.meshOf([read(field.binding)]);
  const u = space.variable(field.binding) as Node;

  const { cellTerms } = field;
  const given = (values?: Float64Array): Tree =>
    values ? read(arrayBinding("cells", NUMBER, () => values)) : ZERO;
  const written = space.onVoxels(share.rampedReaction);
  const reaction = isNumber(written, 0) ? ZERO : graph.store(written, mesh.sites, grid.voxels).at();
  const sources = [
    reaction,
    given(cellTerms?.source),
    subtract(ZERO, multiply(given(cellTerms?.sink), u.at())),
  ];

  const { transport, outer } = transportOf(space, equation);
  const change = sources.map((source) => multiply(mesh.stretch, source)).reduce(add, transport);
  const rate = graph.sum(grid.voxels, [{ tree: change, sites: mesh.sites }]);

  // Tallies count amounts in units of the mean volume.
  const counted = (amount: Tree, sites: Sites): Part => ({
    tree: multiply(amount, number(1 / grid.meanVolume)),
    sites,
  });
  const tallies = [
    ...[...sources, ZERO].map((source) => graph.total([counted(multiply(source, mesh.volume), mesh.sites)])),
    ...outer.map((parts) => graph.total(parts.map(({ tree, sites }) => counted(tree, sites)))),
  ];
  return { rate, tallies: cellTerms?.exposure ? [...tallies, u] : tallies };
}

/** The same rate without cells, ramps and tallies, and perhaps with only one kind of term. */
export function rateOf(
  space: Discretisation,
  equation: Equation,
  terms: Record<"transport" | "reaction", boolean> = { transport: true, reaction: true },
): Node {
  const { sites, stretch } = space.meshOf([read(equation.field.binding)]);
  const transport = terms.transport ? transportOf(space, equation).transport : ZERO;
  const reaction = terms.reaction ? multiply(stretch, space.onVoxels(equation.reaction)) : ZERO;
  return space.graph.sum(space.grid.voxels, [{ tree: add(transport, reaction), sites }]);
}

/** The rate of change by transport, and what enters through each wall and each side that fluid crosses. */
function transportOf(space: Discretisation, equation: Equation): { transport: Tree; outer: Part[][] } {
  const { graph, grid } = space;
  const { field, walls, crossings } = equation;
  const mesh = space.meshOf([read(field.binding)]);

  // The amounts that enter voxels in unit time.
  const through = (pieces: readonly WallFaces[], flux: (wall: WallFaces) => Tree): Part[] =>
    pieces.map((wall) => {
      const amounts = graph.store(multiply(wall.area, flux(wall)), wall.count);
      return { tree: amounts.at(), sites: wall.count, into: wall.voxels };
    });
  const passable = mesh.walls.filter(({ name }) => equation.flow || !equation.conditionOn(name)?.isFlux);
  const outer = [
    ...walls.map(({ name }) =>
      through(
        mesh.walls.filter((wall) => wall.name === name),
        (wall) => conditionFlux(space, equation, wall),
      ),
    ),
    ...[...crossings.keys()].map((side) =>
      through(
        passable.filter((wall) => wall.wall === side),
        (wall) => inwardAdvection(space, equation, wall),
      ),
    ),
  ];
  const inner = mesh.inner.map((faces): Part => {
    const tree = multiply(faces.area, innerFlux(space, equation, faces));
    return { tree, sites: faces.count, into: faces.above, outOf: faces.below };
  });

  const gained = graph.sum(grid.voxels, [...inner, ...outer.flat()]);
  const transport =
    gained.parts.length > 0 ? multiply(gained.at(), divide(number(1), mesh.restVolume)) : ZERO;
  return { transport, outer };
}

export function conditionFlux(space: Discretisation, equation: Equation, wall: WallFaces): Tree {
  const condition = equation.conditionOn(wall.name);
  if (condition?.isFlux) return space.wallValues.admitted(equation, wall, condition.tree);
  return inwardFlux(space, equation, wall);
}

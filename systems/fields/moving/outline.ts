import { cos, sin, tan } from "../../../src/core/maths/index.ts";
import { add, apply, choose, divide, multiply, subtract } from "../../../src/expr/operations.ts";
import { number, type Tree } from "../../../src/expr/tree.ts";
import type { Graph } from "../../../src/numerics/graph/graph.ts";
import { Node } from "../../../src/numerics/graph/node.ts";
import type { Star } from "../../../src/numerics/star.ts";

const [ZERO, HALF, ONE, TWO] = [0, 0.5, 1, 2].map(number);

/**
 * The shape of an edge r(angle), as nodes with a value for each ray. Slopes and bends are taken of 1 / r, with the
 * weights that make them exact both on straight sides and on circles about the centre.
 */
export class Outline {
  readonly radius: Node;
  /** q = r' / r, the tangent of the angle from the normal to the ray, and sqrt(1 + q^2). */
  readonly skew: Node;
  readonly secant: Node;
  /** The outward normal, by axis. */
  readonly normal: readonly Node[];
  readonly curvature: Node;
  /** The length of edge that belongs to each ray. It comes from chords, which keep their length at a corner. */
  readonly length: Node;
  /** The radius and the skew half way to the next ray. */
  readonly between: { readonly radius: Node; readonly skew: Node };
  /** For each ray, the numbers of its neighbours. */
  readonly next: Int32Array;
  readonly previous: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly star: Star,
    squares: Node,
  ) {
    const { rays, angle } = star;
    const next = Int32Array.from({ length: rays }, (_, ray) => (ray + 1) % rays);
    const previous = next.map((_, ray) => (ray + rays - 1) % rays);
    [this.next, this.previous] = [next, previous];

    this.radius = this.stored(root(squares.at()));
    const inverse = this.stored(divide(ONE, this.radius.at()));
    const [before, here, after] = [inverse.at(previous), inverse.at(), inverse.at(next)];
    this.skew = this.stored(divide(subtract(before, after), multiply(number(2 * sin(angle)), here)));
    const skew = this.skew.at();
    this.secant = this.stored(root(add(ONE, square(skew))));
    const secant = this.secant.at();

    const [cosine, sine] = star.directions.map((values) => graph.constant(values));
    this.normal = [add(cosine, multiply(skew, sine)), subtract(sine, multiply(skew, cosine))].map((tree) =>
      this.stored(divide(tree, secant)),
    );
    const bend = subtract(add(before, after), multiply(number(2 * cos(angle)), here));
    this.curvature = this.stored(
      divide(bend, multiply(number(2 - 2 * cos(angle)), multiply(secant, square(secant)))),
    );

    const [own, following] = [this.radius.at(), this.radius.at(next)];
    const chord = 2 * sin(angle / 2);
    const chords = this.stored(
      root(add(square(subtract(following, own)), multiply(number(chord * chord), multiply(own, following)))),
    );
    this.length = this.stored(multiply(number(angle / chord / 2), add(chords.at(previous), chords.at())));
    this.between = {
      radius: this.stored(divide(TWO, add(here, after))),
      skew: this.stored(divide(subtract(here, after), multiply(number(tan(angle / 2)), add(here, after)))),
    };
  }

  /**
   * d(r^2)/dt = 2 r V sqrt(1 + q^2) for an outward speed V. Here q is taken from the side that the edge comes from (Osher
   * and Sethian, J. Comput. Phys. 79:12, 1988), so a corner that advances is rounded, and one that retreats stays sharp.
   */
  sweeps(speed: Tree): Node {
    const { radius, next, previous } = this;
    const { angle, rays } = this.star;
    const slopes = this.stored(divide(apply("log", divide(radius.at(next), radius.at())), number(angle)));
    const bends = this.stored(subtract(slopes.at(), slopes.at(previous)));

    // Van Albada's smooth mean of the bends on either side of a slope gives the second order, but not across a corner.
    const [own, following] = [bends.at(), bends.at(next)];
    const floor = number(angle * angle * angle);
    const bend = this.stored(
      divide(
        multiply(add(multiply(own, following), floor), add(own, following)),
        add(add(square(own), square(following)), multiply(TWO, floor)),
      ),
    );
    const behind = add(slopes.at(previous), multiply(HALF, bend.at(previous)));
    const ahead = subtract(slopes.at(), multiply(HALF, bend.at()));

    const outward = this.stored(speed).at();
    const steepness = (rising: Tree, falling: Tree): Tree =>
      add(square(apply("max", rising, ZERO)), square(apply("min", falling, ZERO)));
    const upwind = choose(apply("<", outward, ZERO), steepness(behind, ahead), steepness(ahead, behind));
    const tree = multiply(multiply(multiply(TWO, radius.at()), outward), root(add(ONE, upwind)));
    return new Node(new Float64Array(rays), [{ tree, sites: rays }], { isHub: true });
  }

  stored(tree: Tree): Node {
    return this.graph.store(tree, this.star.rays);
  }
}

function square(tree: Tree): Tree {
  return multiply(tree, tree);
}

function root(tree: Tree): Tree {
  return apply("sqrt", tree);
}

import { cos, sin } from "../../../src/core/maths/index.ts";
import { add, apply, divide, multiply, subtract } from "../../../src/expr/operations.ts";
import { number, type Tree } from "../../../src/expr/tree.ts";
import type { Node } from "../../../src/numerics/graph/node.ts";
import { perAxis, type Triple } from "../../../src/numerics/grid.ts";
import type { Star } from "../../../src/numerics/star.ts";
import type { Discretisation } from "../operators/discretisation.ts";
import { type InnerFaces, type Lean, Mesh, type WallFaces } from "../operators/mesh.ts";
import { holds, type OfEdge } from "../operators/operator.ts";
import type { EdgeMotion } from "./edge-motion.ts";
import { type MovingMesh, riseBelow } from "./motion.ts";
import { Outline } from "./outline.ts";

const [ZERO, HALF, ONE] = [0, 0.5, 1].map(number);

/**
 * Rings and rays that stretch with an edge r(angle). A point lies at the share s of the way to it, so with q = r' / r,
 * and e and f the unit vectors along and across the ray,
 *
 *     grad u = (u_s e + (u_angle / s - q u_s) f) / r
 */
export class EdgeMesh extends Mesh implements MovingMesh {
  declare readonly volume: Tree;
  declare readonly stretch: Tree;
  /** Between rays, and between rings. */
  declare readonly inner: readonly InnerFaces[];
  declare readonly walls: readonly WallFaces[];
  readonly centres: readonly Tree[];

  private readonly star: Star;
  private readonly outline: Outline;
  /** For each voxel, and so for each face that has it below: its ray, and its neighbours on its ring. */
  private readonly rayOf: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** The width of a ring in s, and for each voxel the s of its centre and of its outer face. */
  private readonly ring: number;
  private readonly middles: Tree;
  private readonly rims: Tree;
  private knownSweeps?: Node;

  constructor(
    private readonly space: Discretisation,
    private readonly motion: EdgeMotion,
  ) {
    super(space.graph, space.grid, space.domain.walls);
    const { graph, grid } = space;
    const { star, squares } = motion.edge;
    const variable = space.variable(squares.binding) as Node;
    const [acrossRays, acrossRings] = this.inner;
    this.star = star;
    this.outline = new Outline(graph, star, variable);

    this.rayOf = acrossRays.below.map((voxel) => voxel % star.rays);
    [this.next, this.previous] = [acrossRays.above, acrossRays.farBelow];
    this.ring = 1 / grid.shape[1];
    const shares = Float64Array.from(acrossRays.below, (voxel) => grid.centreOf(voxel)[1]);
    this.middles = graph.constant(shares);
    this.rims = graph.constant(shares.map((share) => share + this.ring / 2));

    this.stretch = variable.at(this.rayOf);
    this.volume = multiply(this.restVolume, this.stretch);
    this.centres = this.pointsAt(this.middles, this.outline.radius, 0).slice(0, 2);
    this.inner = [this.betweenRays(acrossRays), this.betweenRings(acrossRings)];
    this.walls = this.walls.map((wall) => this.alongEdge(wall));
  }

  /** Along their normal. The faces of a voxel then sweep exactly the area that it gains. */
  override velocityOf(faces: InnerFaces | WallFaces): Tree {
    if (faces.axis === 0) return ZERO;
    const [sweep, radius, secant] = [this.sweeps(), this.outline.radius, this.outline.secant].map((node) =>
      node.at(this.rayOf),
    );
    return divide(
      multiply(multiply(HALF, "side" in faces ? ONE : this.rims), sweep),
      multiply(radius, secant),
    );
  }

  /** d(r^2)/dt on each ray. */
  sweeps(): Node {
    this.knownSweeps ??= this.outline.sweeps(this.space.onWall(this.motion.law, this.walls[0]));
    return this.knownSweeps;
  }

  onEdge({ quantity }: OfEdge): Node {
    const { outline } = this;
    if (quantity === "normal x" || quantity === "normal y")
      return outline.normal[Number(quantity === "normal y")];
    if (quantity !== "speed") return outline[quantity];
    return outline.stored(
      divide(multiply(number(this.star.angle / 2), this.sweeps().at()), outline.length.at()),
    );
  }

  alongRays(value: OfEdge): Tree {
    return this.onEdge(value).at(this.rayOf);
  }

  /** One component, in the voxels. */
  gradient(operand: Tree, axis: number): Tree {
    const [radius, skew] = [this.outline.radius, this.outline.skew].map((node) => node.at(this.rayOf));
    const outwards = this.radialSlopes(operand).at();
    const round = subtract(divide(this.angularSlopes(operand).at(), this.middles), multiply(skew, outwards));
    const [along, across] = [0, Math.PI / 2].map((turned) => this.directions(turned)[axis]);
    return divide(add(multiply(outwards, along), multiply(round, across)), radius);
  }

  /** The function of `Star.inSpace`, as the value at the centre plus all that it rises by on the way out. */
  valueAt(point: readonly Tree[], values: Node, onWall: (wall: WallFaces) => Tree | undefined): Tree {
    const { rays, angle, centre } = this.star;
    const { graph } = this.space;
    const overRays = (tree: Tree): Tree => graph.total([{ tree, sites: rays }]).at();
    const [dx, dy] = centre.map((coordinate, axis) => subtract(point[axis], number(coordinate)));

    const numbers = graph.constant(Float64Array.from(this.outline.next.keys()));
    const offset = subtract(divide(apply("atan2", dy, dx), number(angle)), numbers);
    const nearest = subtract(offset, multiply(number(rays), apply("round", divide(offset, number(rays)))));
    const weights = this.outline.stored(apply("max", subtract(ONE, apply("abs", nearest)), ZERO));
    const inverse = divide(ONE, this.outline.radius.at());
    const distance = apply("sqrt", add(multiply(dx, dx), multiply(dy, dy)));
    const share = multiply(distance, overRays(multiply(weights.at(), inverse)));
    const middle = divide(overRays(multiply(values.at(), inverse)), overRays(inverse));

    const [[, faces], [wall]] = [this.inner, this.walls];
    const half = number(this.ring / 2);
    const outer = onWall(wall);
    const rises = [
      [subtract(values.at(), middle), ZERO, half, rays],
      [subtract(values.at(faces.above), values.at()), this.middles, number(this.ring), faces.count],
      [outer ? subtract(outer, values.at(wall.voxels)) : ZERO, number(1 - this.ring / 2), half, rays],
    ] as const;
    const parts = rises.map(([rise, from, length, sites]) => ({
      tree: multiply(weights.at(this.rayOf), riseBelow(share, rise, from, length)),
      sites,
    }));
    return add(middle, graph.total(parts).at());
  }

  /** Lengths round a ring are chords, and the faces wider by as much, which makes a plane's Laplacian 0 on a disc. */
  private betweenRays(faces: InnerFaces): InnerFaces {
    const { between } = this.outline;
    const { angle } = this.star;
    const [radius, chord] = [between.radius.at(this.rayOf), 2 * sin(angle / 2)];
    const lean: Lean = {
      normal: this.directions((angle + Math.PI) / 2),
      tangent: this.directions(angle / 2),
      skew: between.skew.at(this.rayOf),
      slopeAlong: (operand) => divide(meanOf(this.radialSlopes(operand), faces), radius),
    };
    return {
      ...faces,
      lean,
      distance: multiply(multiply(number(chord), this.middles), radius),
      area: multiply(number((this.ring * angle) / chord), radius),
      point: this.pointsAt(this.middles, between.radius, angle / 2),
    };
  }

  private betweenRings(faces: InnerFaces): InnerFaces {
    const ring = this.ringAt(this.rims, (operand) => meanOf(this.angularSlopes(operand), faces));
    return { ...faces, ...ring, distance: multiply(number(this.ring), ring.thickness) };
  }

  private alongEdge(atRest: WallFaces): WallFaces {
    const { outline, space } = this;
    const ring = this.ringAt(ONE, (operand) =>
      this.centredSlope(outline.stored(space.onWall(operand, wall)), outline.next, outline.previous),
    );
    const depth = multiply(number(this.ring / 2), ring.thickness);
    const wall: WallFaces = { ...atRest, ...ring, depth, slant: divide(outline.length.at(), ring.area) };
    return wall;
  }

  /** The faces at some shares of the way out. `thickness` is the distance along their normal for a unit of s. */
  private ringAt(
    share: Tree,
    angularSlope: (operand: Tree) => Tree,
  ): { lean: Lean; area: Tree; point: Triple<Tree>; thickness: Tree } {
    const { outline } = this;
    const nodes = [outline.radius, outline.skew, outline.secant, ...outline.normal];
    const [radius, skew, secant, nx, ny] = nodes.map((node) => node.at(this.rayOf));
    const arc = multiply(share, multiply(radius, secant));
    const slopeAlong = (operand: Tree): Tree => divide(angularSlope(operand), arc);
    return {
      lean: { normal: [nx, ny], tangent: [subtract(ZERO, ny), nx], skew, slopeAlong },
      area: multiply(number(this.star.angle), arc),
      point: this.pointsAt(share, outline.radius, 0),
      thickness: divide(radius, secant),
    };
  }

  /** u_s in each voxel. */
  private radialSlopes(operand: Tree): Node {
    const { space, grid } = this;
    const [[, faces], [wall]] = [this.inner, this.walls];
    const u = space.stored(operand);
    const perRing = (factor: number, rise: Tree): Tree => multiply(number(factor / this.ring), rise);
    const slope = perRing(0.5, subtract(u.at(faces.above), u.at()));
    // The innermost ring has no face within, so the slope there is continued from the next two.
    const within = subtract(
      multiply(number(2), slope),
      perRing(0.5, subtract(u.at(faces.farAbove), u.at(faces.above))),
    );
    const outer = holds(operand, "divergence")
      ? ZERO
      : subtract(space.onWall(operand, wall), u.at(wall.voxels));
    return space.graph.sum(grid.voxels, [
      { tree: slope, sites: faces.count, into: faces.below },
      { tree: slope, sites: faces.count, into: faces.above },
      { tree: within, sites: wall.count },
      { tree: perRing(1, outer), sites: wall.count, into: wall.voxels },
    ]);
  }

  /** u_angle in each voxel. */
  private angularSlopes(operand: Tree): Node {
    const slope = this.centredSlope(this.space.stored(operand), this.next, this.previous);
    return this.space.graph.store(slope, this.grid.voxels);
  }

  private centredSlope(values: Node, next: Int32Array, previous: Int32Array): Tree {
    return multiply(number(0.5 / sin(this.star.angle)), subtract(values.at(next), values.at(previous)));
  }

  /** For each voxel, the unit vector that is turned by an angle from its ray. */
  private directions(turned: number): Tree[] {
    const angles = Float64Array.from(this.rayOf, (ray) => ray * this.star.angle + turned);
    return [cos, sin].map((part) => this.space.graph.constant(angles.map(part)));
  }

  private pointsAt(share: Tree, radius: Node, turned: number): Triple<Tree> {
    const directions = this.directions(turned);
    return perAxis((axis) => {
      if (axis === 2) return ZERO;
      return add(
        number(this.star.centre[axis]),
        multiply(multiply(share, directions[axis]), radius.at(this.rayOf)),
      );
    });
  }
}

function meanOf(values: Node, { below, above }: InnerFaces): Tree {
  return multiply(HALF, add(values.at(below), values.at(above)));
}

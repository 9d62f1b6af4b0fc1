import { NODES, PLACES, POINTS, WEIGHTS } from "./element.ts";
import { areaOf, BODY_SIDES, type BodySide, type Triangle, type Vertex } from "./triangulation.ts";

/** A side of a triangle on the surface of the body. The body lies to its left. */
export interface Facet {
  readonly element: number;
  /** Its start, middle and end: among the element's nodes, and among the mesh's. */
  readonly local: readonly number[];
  readonly nodes: readonly number[];
  readonly side: BodySide;
}

/** A body at rest, as triangles with straight sides. The corners come first among the nodes. */
export class Mesh {
  readonly elements: number;
  readonly corners: number;
  /** Seven for each element. */
  readonly nodesOf: Int32Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Whole numbers along each axis, such that a cut between two of them meets few nodes. */
  readonly cells: readonly [number[], number[]];
  readonly facets: readonly Facet[];
  /** The nodes of each connected part, but for the bubbles. */
  readonly parts: readonly (readonly number[])[];

  /** By quadrature point. */
  readonly pointX: Float64Array;
  readonly pointY: Float64Array;
  readonly volumes: Float64Array;
  /** By element: the gradients of the barycentric coordinates of corners 1 and 2. */
  readonly gradients: Float64Array;

  /** `depth` is the body's extent along z. About an axis, y is the radius and the depth a full circle. */
  constructor(
    parts: readonly (readonly Triangle[])[],
    readonly depth: number | "circle",
  ) {
    const triangles = parts.flat();
    const nodes = [...new Set(triangles.flat())];
    const numbers = new Map(nodes.map((vertex, k) => [vertex, k]));
    this.elements = triangles.length;
    this.corners = nodes.length;
    this.nodesOf = new Int32Array(NODES * triangles.length);

    // A side that a second triangle shares is not on the surface.
    const unshared = new Map<number, Facet>();
    for (const [element, corners] of triangles.entries()) {
      const own = corners.map((vertex) => numbers.get(vertex) as number);
      for (let k = 0; k < 3; k++) {
        const next = (k + 1) % 3;
        const key = Math.min(own[k], own[next]) * this.corners + Math.max(own[k], own[next]);
        const middle = unshared.get(key)?.nodes[1] ?? nodes.push(middleOf([corners[k], corners[next]])) - 1;
        own.push(middle);
        if (unshared.delete(key)) continue;
        const shared = corners[k].sides & corners[next].sides;
        const side = BODY_SIDES.find((_, bit) => shared & (1 << bit)) ?? "edge";
        unshared.set(key, { element, local: [k, 3 + k, next], nodes: [own[k], middle, own[next]], side });
      }
      this.nodesOf.set([...own, nodes.push(middleOf(corners)) - 1], NODES * element);
    }
    this.facets = [...unshared.values()];
    this.x = Float64Array.from(nodes, ({ x }) => x);
    this.y = Float64Array.from(nodes, ({ y }) => y);
    this.cells = [nodes.map(({ column }) => Math.ceil(column)), nodes.map(({ row }) => Math.ceil(row))];

    let done = 0;
    this.parts = parts.map(({ length }) => {
      const own = this.nodesOf.subarray(NODES * done, NODES * (done + length));
      done += length;
      return [...new Set(own.filter((_, k) => k % NODES !== NODES - 1))];
    });

    this.pointX = new Float64Array(POINTS * this.elements);
    this.pointY = this.pointX.slice();
    this.volumes = this.pointX.slice();
    this.gradients = new Float64Array(4 * this.elements);
    for (const [element, corners] of triangles.entries()) this.measure(element, corners);
  }

  depthAt(y: number): number {
    return this.depth === "circle" ? 2 * Math.PI * y : this.depth;
  }

  private measure(element: number, corners: Triangle): void {
    const [a, b, c] = corners;
    const area = areaOf(corners);
    const gradients = [c.y - a.y, a.x - c.x, a.y - b.y, b.x - a.x].map((each) => each / (2 * area));
    this.gradients.set(gradients, 4 * element);
    for (let q = 0, point = POINTS * element; q < POINTS; q++, point++) {
      const [u, v, w] = PLACES.subarray(3 * q);
      this.pointX[point] = u * a.x + v * b.x + w * c.x;
      this.pointY[point] = u * a.y + v * b.y + w * c.y;
      this.volumes[point] = WEIGHTS[q] * area * this.depthAt(this.pointY[point]);
    }
  }
}

function middleOf(vertices: readonly Vertex[]): Vertex {
  const mean = (key: keyof Vertex): number =>
    vertices.reduce((sum, each) => sum + each[key], 0) / vertices.length;
  return { x: mean("x"), y: mean("y"), sides: 0, column: mean("column"), row: mean("row") };
}

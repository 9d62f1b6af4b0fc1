import type { Faces, Prescribed } from "./faces.ts";
import { point } from "./mesh.ts";
import type { FlowOptions, Pair } from "./options.ts";

/** Where the velocity along `face`'s axis meets a wall. Its value is entry `index` of the velocity vector. */
export interface WallPoint {
  readonly index: number;
  readonly face: number;
  readonly position: Pair;
  /** False on a side of the box. */
  readonly embedded: boolean;
}

/**
 * The first derivatives of the velocity, after Cheny and Botella (2010). Each link joins two values of one component:
 *
 *     gradient = fromWeight u[from] + toWeight u[to] + wallWeight u[wall]
 *
 * Link `axis cells + cell` stretches along the axis: it is that component's share of the cell's divergence, by Gauss's
 * theorem. The others shear: one for each component at each node, and one for each wall point. All are exact for
 * linear fields. The velocity vector holds the faces, then the values on walls, then the nodes of moving walls.
 */
export class Links {
  readonly count: number;
  /** The length of the velocity vector. */
  size: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly wall: Int32Array;
  readonly fromWeight: Float64Array;
  readonly toWeight: Float64Array;
  readonly wallWeight: Float64Array;
  /** The volume that each link's gradient stands for; 0 if there is no such link. */
  readonly volume: Float64Array;
  /** Four links for each face: stretching below and above it, then shearing below and above it. */
  readonly ofFace: Int32Array;
  readonly wallPoints: WallPoint[] = [];
  readonly sliding: Prescribed[] = [];
  /** If walls slide or move, the entries for the two components on each segment of the cut. */
  readonly segmentEntries: Pair[] = [];
  /** The entry of the first node of each moving wall. */
  readonly firstNodes: number[] = [];
  /** A link without volume or gradient, for the ends of a face that feel no stress. */
  readonly none: number;

  constructor(
    readonly faces: Faces,
    private readonly options: FlowOptions,
  ) {
    const { mesh, closed } = faces;
    this.size = closed + 1;
    this.none = 2 * (mesh.cells + mesh.nodes);
    let ends = 0;
    for (let face = 0; face < closed; face++)
      for (const end of [0, 1]) if (this.neighbour(face, end) === closed) ends++;
    this.count = this.none + 1 + ends;
    this.from = new Int32Array(this.count).fill(closed);
    this.to = new Int32Array(this.count).fill(closed);
    this.wall = new Int32Array(this.count).fill(closed);
    this.fromWeight = new Float64Array(this.count);
    this.toWeight = new Float64Array(this.count);
    this.wallWeight = new Float64Array(this.count);
    this.volume = new Float64Array(this.count);
    this.ofFace = new Int32Array(4 * (closed + 1)).fill(this.none);
    for (let cell = 0; cell < mesh.cells; cell++) {
      if (faces.cut.volume[cell] > 0) for (const axis of [0, 1]) this.addStretch(axis, cell);
    }
    for (let face = 0; face < closed; face++) for (const end of [0, 1]) this.addShear(face, end);
    if (options.wallVelocity || options.walls?.length) this.addSegments();
    for (const { curve } of options.walls ?? []) {
      this.firstNodes.push(this.size);
      this.size += curve.nodes;
    }
  }

  gradient(link: number, u: Float64Array): number {
    return (
      this.fromWeight[link] * u[this.from[link]] +
      this.toWeight[link] * u[this.to[link]] +
      this.wallWeight[link] * u[this.wall[link]]
    );
  }

  /** The other component's shearing link at the same node. */
  transposeOf(link: number): number {
    const { nodes } = this.faces.mesh;
    if (link >= this.none) return this.none;
    return link < this.none - nodes ? link + nodes : link - nodes;
  }

  /** The open face that continues a face beyond its lower (0) or upper (1) end. */
  private neighbour(face: number, end: number): number {
    const { faces } = this;
    const [axis, along, across] = [faces.axis[face], faces.along[face], faces.across[face]];
    if (faces.cut.level[faces.mesh.node(axis, along, across + end)] >= 0) return faces.closed;
    return faces.at(axis, along, across + 2 * end - 1);
  }

  private addStretch(axis: number, cell: number): void {
    const { faces } = this;
    const { mesh, area, cut } = faces;
    const [along, across] = point(axis, cell % mesh.x.cells, Math.floor(cell / mesh.x.cells));
    const [from, to] = [faces.at(axis, along, across), faces.at(axis, along + 1, across)];
    const link = axis * mesh.cells + cell;
    this.from[link] = from;
    this.to[link] = to;
    this.fromWeight[link] = -area[from] / cut.volume[cell];
    this.toWeight[link] = area[to] / cut.volume[cell];
    this.volume[link] = cut.volume[cell];
    if (from !== faces.closed) this.ofFace[4 * from + 1] = link;
    if (to !== faces.closed) this.ofFace[4 * to] = link;
  }

  private addShear(face: number, end: number): void {
    const { faces } = this;
    const { mesh, cut, position } = faces;
    const [axis, along, across] = [faces.axis[face], faces.along[face], faces.across[face]];
    const node = mesh.node(axis, along, across);
    const edge = (end ? cut.high : cut.low)[axis][node];
    const place = point(axis, position[axis][face], edge);
    const area = mesh.axes[axis].spanOf(along) * mesh.depth(place[1]);
    const reach = cut.openLength(axis, node) / 2;

    const next = this.neighbour(face, end);
    if (next !== faces.closed) {
      if (end === 1) return;
      const link = 2 * mesh.cells + axis * mesh.nodes + node;
      const nextReach = cut.openLength(axis, mesh.node(axis, along, faces.across[next])) / 2;
      this.join(link, next, face, reach + nextReach, area);
      this.ofFace[4 * face + 2] = link;
      this.ofFace[4 * next + 3] = link;
      return;
    }
    const wet = cut.level[mesh.node(axis, along, across + end)] < 0;
    const onSide = wet && mesh.axes[1 - axis].wrap(across + 2 * end - 1) < 0;
    const boundary = onSide ? faces.boundaryAt(1 - axis, end === 1, position[axis][face]) : undefined;
    if (boundary?.kind === "symmetry" || (boundary?.kind === "opening" && !boundary.square)) return;

    const index = this.size++;
    const link = this.none + this.wallPoints.push({ index, face, position: place, embedded: !wet });
    this.join(link, end ? face : index, end ? index : face, reach, area);
    this.ofFace[4 * face + 2 + end] = link;
    const speed = boundary?.kind === "wall" ? boundary.speed : undefined;
    const velocity = wet ? undefined : this.options.wallVelocity;
    if (speed) this.sliding.push({ index, value: (t) => speed(...place, t) });
    if (velocity) this.sliding.push({ index, value: (t) => velocity(...place, t)[axis] });
  }

  private join(link: number, from: number, to: number, distance: number, area: number): void {
    this.from[link] = from;
    this.to[link] = to;
    this.fromWeight[link] = -1 / distance;
    this.toWeight[link] = 1 / distance;
    this.volume[link] = area * distance;
  }

  /** A wall that slides or moves closes the surface integral of its cell's stretching links. */
  private addSegments(): void {
    const velocity = this.options.wallVelocity;
    const { mesh, cut } = this.faces;
    for (const { cell, from, to } of cut.segments) {
      const [x, y] = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
      const outward = [to[1] - from[1], from[0] - to[0]];
      this.segmentEntries.push([this.size, this.size + 1]);
      for (const axis of [0, 1]) {
        const link = axis * mesh.cells + cell;
        this.wall[link] = this.size++;
        this.wallWeight[link] += (outward[axis] * mesh.depth(y)) / cut.volume[cell];
        if (velocity) this.sliding.push({ index: this.wall[link], value: (t) => velocity(x, y, t)[axis] });
      }
    }
  }
}

import { arrayBinding } from "../../../src/expr/binding.ts";
import { NUMBER } from "../../../src/expr/dimension.ts";
import { add, apply, divide, multiply, subtract } from "../../../src/expr/operations.ts";
import { type Binding, bindingsOf, number, read, substitute, type Tree } from "../../../src/expr/tree.ts";
import { type Domain, isGridValue } from "../../../src/model/domain.ts";
import type { Model } from "../../../src/model/model.ts";
import { defineService } from "../../../src/model/system.ts";
import { outwardSign } from "../../../src/numerics/diffusion/faces.ts";
import { Evaluator } from "../../../src/numerics/graph/evaluator.ts";
import { Graph } from "../../../src/numerics/graph/graph.ts";
import { Node, type Part } from "../../../src/numerics/graph/node.ts";
import type { Grid } from "../../../src/numerics/grid.ts";
import { Mask } from "../../../src/numerics/mask.ts";
import type { Flow } from "../../flow/flow.ts";
import { GLOBALS } from "../../globals/global.ts";
import { axisOf, isSteady } from "../dependence.ts";
import type { Equation } from "../equation.ts";
import type { EdgeMesh } from "../moving/edge-mesh.ts";
import type { Motion, MovingMesh } from "../moving/motion.ts";
import { FlowSpeeds } from "./flow-speeds.ts";
import { across, type InnerFaces, Mesh, skewSlope, type WallFaces } from "./mesh.ts";
import { type Derivation, holds, isOperator, operandsOf } from "./operator.ts";
import { RunningIntegral } from "./running-integral.ts";
import { pointValue, wallValue, wholeValue } from "./totals.ts";
import { WallValues } from "./wall-values.ts";

const HALF = number(0.5);

export const DISCRETISATION = defineService<Discretisation>("discretisation");

/**
 * Finite volumes for any expression on the grid. Each method rewrites a tree for one kind of site, so that it reads
 * nodes of the graph in place of fields, globals, operators and reductions.
 */
export class Discretisation {
  readonly graph: Graph;
  readonly evaluator: Evaluator;
  readonly wallValues: WallValues = new WallValues(this);
  /** By the field's binding. Filled in as the model is built, before anything is discretised. */
  readonly equations = new Map<Binding, Equation>();
  /** Present once a field that has the flow in its equation has been discretised. */
  flowSpeeds?: FlowSpeeds;
  /** Present if the walls of the domain move. */
  motion?: Motion;

  private readonly variables = new Map<Binding, Node>();
  private readonly meshes = new Map<Mask | undefined, Mesh>();
  private knownMovingMesh?: MovingMesh;
  private readonly overlaps: Mask[] = [];
  private readonly runningIntegrals = new Map<string, RunningIntegral>();
  private readonly onVoxelsByBinding = new Map<Binding, Tree | undefined>();

  constructor(
    readonly model: Model,
    readonly domain: Domain,
    readonly grid: Grid,
  ) {
    this.graph = new Graph(model.world.heap, (binding) => isSteady(model, read(binding)));
    this.evaluator = new Evaluator(model.world.heap, grid, model.parameters.values);
  }

  /** The only mesh of a domain that moves. */
  get movingMesh(): MovingMesh | undefined {
    this.knownMovingMesh ??= this.motion?.makeMesh();
    return this.knownMovingMesh;
  }

  /** The node that shares its values with a field or a global. On a moving mesh, a field's holds its amounts. */
  variable(binding: Binding): Node | undefined {
    const globals = [...(this.model.find(GLOBALS) ?? []), ...(this.motion?.unknowns ?? [])];
    const global = globals.find((each) => each.binding === binding);
    const values = global?.value ?? this.equations.get(binding)?.field.values;
    if (values && !this.variables.has(binding)) {
      const amounts = global ? undefined : this.amountsOf(values);
      this.variables.set(binding, amounts ?? new Node(values, [], { isUniform: !binding.varies }));
    }
    return this.variables.get(binding);
  }

  speedsOf(flow: Flow): FlowSpeeds {
    this.flowSpeeds ??= new FlowSpeeds(this.graph.heap, flow, this.evaluator);
    return this.flowSpeeds;
  }

  /** The voxels in which everything that the trees read exists. */
  maskOf(trees: readonly Tree[]): Mask | undefined {
    const own = [...bindingsOf(trees, "visible")].map((binding) => isGridValue(binding) && binding.mask);
    const masks = [...own, this.domain.mask].flatMap((mask) => mask || []);
    if (masks.length === 0) return undefined;

    const inside = masks[0].inside.map((_, voxel) => Number(masks.every((mask) => mask.inside[voxel])));
    const isSame = (mask: Mask): boolean => mask.inside.every((flag, voxel) => flag === inside[voxel]);
    const known = [...masks, ...this.overlaps].find(isSame);
    return known ?? this.overlaps[this.overlaps.push(new Mask(this.grid, inside)) - 1];
  }

  meshOf(trees: readonly Tree[]): Mesh {
    if (this.movingMesh) return this.movingMesh;
    const mask = this.maskOf(trees);
    const owners = [this.domain, ...[...this.equations.values()].map(({ field }) => field)];
    const region = owners.find((owner) => owner.mask === mask)?.region;
    const mesh = this.meshes.get(mask) ?? new Mesh(this.graph, this.grid, this.domain.walls, mask, region);
    this.meshes.set(mask, mesh);
    return mesh;
  }

  /** An array on the grid with the tree's values. */
  stored(tree: Tree): Node {
    return this.graph.store(
      this.onVoxels(tree),
      this.maskOf([tree])?.voxels ?? this.grid.voxels,
      this.grid.voxels,
    );
  }

  /** Also for a tree that has one value. */
  onVoxels(tree: Tree): Tree {
    return this.rewrite(tree, (binding) => this.bindingOnVoxels(binding));
  }

  onFaces(tree: Tree, faces: InnerFaces): Tree {
    return this.rewrite(tree, (binding) => {
      if (axisOf(binding) >= 0) return faces.point[axisOf(binding)];
      const derivation = isOperator(binding) ? binding.derivation : undefined;
      if (derivation?.kind === "product") return this.onFaces(derivation.operand, faces);
      if (derivation?.kind === "gradient" && (faces.lean || derivation.axis === faces.axis))
        return componentOf(derivation, faces, this.slopeOnFaces(derivation.operand, faces));
      if (derivation?.kind === "running integral" && derivation.side >> 1 === faces.axis)
        return this.runningIntegral(derivation).onFaces(faces);

      const values = this.stored(read(binding));
      const below = multiply(subtract(number(1), faces.share), values.at(faces.below));
      return add(below, multiply(faces.share, values.at(faces.above)));
    });
  }

  /** `isMidway` takes the fields halfway between the wall and its voxel, where a gradient is centred. */
  onWall(tree: Tree, wall: WallFaces, isMidway: boolean = false): Tree {
    return this.rewrite(tree, (binding) => {
      if (axisOf(binding) >= 0) return wall.point[axisOf(binding)];
      const derivation = isOperator(binding) ? binding.derivation : undefined;
      if (derivation?.kind === "product") return this.onWall(derivation.operand, wall, isMidway);
      if (derivation?.kind === "gradient" && (wall.lean || derivation.axis === wall.axis))
        return componentOf(derivation, wall, this.slopeOnWall(derivation.operand, wall));
      if (derivation?.kind === "value of the edge") return this.edgeMesh.onEdge(derivation).at();
      if (derivation?.kind === "running integral" && derivation.side >> 1 === wall.axis)
        return this.runningIntegral(derivation).onWall(wall);

      const inner = this.stored(read(binding)).at(wall.voxels);
      const equation = this.equations.get(binding);
      if (!equation) return inner;
      const value = this.wallValues.of(equation, wall);
      return isMidway ? multiply(HALF, add(inner, value)) : value;
    });
  }

  /** A flux's component on a wall. Were a mobility taken on the wall itself, one that vanishes there would seal it. */
  throughWall(tree: Tree, wall: WallFaces): Tree {
    const name = tree.kind === "call" ? tree.operation.name : "";
    if (tree.kind === "call" && ["+", "-", "negate"].includes(name))
      return apply(name, ...tree.args.map((term) => this.throughWall(term, wall)));
    return this.onWall(tree, wall, holds(tree, "gradient"));
  }

  private get edgeMesh(): EdgeMesh {
    return this.movingMesh as EdgeMesh;
  }

  /**
   * What a moving mesh conserves, and so what the solver advances: a field's amount in each voxel, over the voxel's
   * volume at rest. As a variable of the graph, it fills itself from the world.
   */
  private amountsOf(values: Float64Array): Node | undefined {
    const { moving } = this.domain;
    if (!moving) return undefined;
    const [value, stretch] = [() => values, () => moving.stretches()].map((array) =>
      read(arrayBinding("the state", NUMBER, array)),
    );
    return new Node(this.graph.heap.float64(values.length), [
      { tree: multiply(value, stretch), sites: values.length },
    ]);
  }

  private rewrite(tree: Tree, atSite: (binding: Binding) => Tree | undefined): Tree {
    return substitute(
      tree,
      (binding) => (binding.varies ? atSite(binding) : this.bindingOnVoxels(binding)),
      (operation, args) => pointValue(this, operation, args),
    );
  }

  private bindingOnVoxels(binding: Binding): Tree | undefined {
    if (!this.onVoxelsByBinding.has(binding)) {
      const tree = isOperator(binding)
        ? this.derive(binding.derivation)
        : (this.stateOnVoxels(binding) ?? wholeValue(this, binding));
      this.onVoxelsByBinding.set(binding, tree);
    }
    return this.onVoxelsByBinding.get(binding);
  }

  /** A field, a global, or the coordinate of voxels that move. */
  private stateOnVoxels(binding: Binding): Tree | undefined {
    const variable = this.variable(binding)?.at();
    const mesh = binding.varies ? this.movingMesh : undefined;
    if (!mesh) return variable;
    if (axisOf(binding) >= 0) return mesh.centres[axisOf(binding)];
    return variable && this.graph.store(divide(variable, mesh.stretch), mesh.sites).at();
  }

  private derive(derivation: Derivation): Tree {
    const mesh = this.meshOf(operandsOf(derivation));
    switch (derivation.kind) {
      case "divergence":
        return this.divergence(derivation.components, mesh);
      case "running integral":
        return this.runningIntegral(derivation).onVoxels();
      case "wall integral":
      case "wall mean":
        return wallValue(this, derivation, mesh);
      case "product":
        return this.meanOverFaces(
          mesh.inner[derivation.axis],
          this.onFaces(derivation.operand, mesh.inner[derivation.axis]),
          (wall) => this.onWall(derivation.operand, wall),
        );
      case "value of the edge":
        return this.edgeMesh.alongRays(derivation);
      case "gradient":
        if (this.domain.edge) return this.edgeMesh.gradient(derivation.operand, derivation.axis);
        return this.meanOverFaces(
          mesh.inner[derivation.axis],
          this.slopeOnFaces(derivation.operand, mesh.inner[derivation.axis]),
          (wall) => this.slopeOnWall(derivation.operand, wall),
        );
    }
  }

  private divergence(components: readonly Tree[], mesh: Mesh): Tree {
    const inner = mesh.inner.map((faces): Part => {
      const tree = multiply(
        faces.area,
        across(faces, (axis) => this.onFaces(components[axis], faces)),
      );
      return { tree, sites: faces.count, into: faces.below, outOf: faces.above };
    });
    const outer = mesh.walls.map((wall): Part => {
      const area = multiply(number(outwardSign(wall.side)), wall.area);
      const tree = multiply(
        area,
        across(wall, (axis) => this.throughWall(components[axis], wall)),
      );
      return { tree, sites: wall.count, into: wall.voxels };
    });
    return divide(this.graph.sum(this.grid.voxels, [...inner, ...outer]).at(), mesh.volume);
  }

  /** In each voxel, the mean over its two faces across an axis. */
  private meanOverFaces(faces: InnerFaces, inner: Tree, outer: (wall: WallFaces) => Tree): Tree {
    const walls = faces.mesh.walls.filter(({ axis }) => axis === faces.axis);
    const sum = this.graph.sum(this.grid.voxels, [
      { tree: inner, sites: faces.count, into: faces.below },
      { tree: inner, sites: faces.count, into: faces.above },
      ...walls.map((wall) => ({
        tree: multiply(wall.share, outer(wall)),
        sites: wall.count,
        into: wall.voxels,
      })),
    ]);
    return multiply(HALF, sum.at());
  }

  private slopeOnFaces(operand: Tree, faces: InnerFaces): Tree {
    const { mesh, below, above, distance } = faces;
    const values = this.stored(operand);
    const slope = multiply(divide(number(1), distance), subtract(values.at(above), values.at(below)));

    // Where the operand's own region ends, its drop to 0 is no gradient.
    const mask = this.maskOf([operand]);
    if (!mask || mask === mesh.mask) return add(slope, skewSlope(faces, operand));
    const isOpen = Float64Array.from(below, (voxel, face) => mask.inside[voxel] & mask.inside[above[face]]);
    return multiply(this.graph.constant(isOpen), slope);
  }

  /** A second derivative has no value on a wall, so what holds one, as a chemical potential does, is flat there. */
  private slopeOnWall(operand: Tree, wall: WallFaces): Tree {
    if (holds(operand, "divergence")) return number(0);
    const rise = subtract(this.onWall(operand, wall), this.stored(operand).at(wall.voxels));
    return add(multiply(divide(number(outwardSign(wall.side)), wall.depth), rise), skewSlope(wall, operand));
  }

  private runningIntegral({ operand, side }: { operand: Tree; side: number }): RunningIntegral {
    const integrand = this.onVoxels(operand);
    const key = `${this.graph.numberOf(integrand)} ${side}`;
    const integral =
      this.runningIntegrals.get(key) ??
      new RunningIntegral(this.graph, this.meshOf([operand]), integrand, side);
    this.runningIntegrals.set(key, integral);
    return integral;
  }
}

/** One component of a gradient on some faces, given its slope across them. */
function componentOf(
  { operand, axis }: { operand: Tree; axis: number },
  { lean }: InnerFaces | WallFaces,
  slope: Tree,
): Tree {
  if (!lean) return slope;
  return add(multiply(lean.normal[axis], slope), multiply(lean.tangent[axis], lean.slopeAlong(operand)));
}

import { type Dimension, LENGTH, NUMBER, power, SPEED } from "../../../src/expr/dimension.ts";
import { multiply } from "../../../src/expr/operations.ts";
import { read, type Term, type Tree } from "../../../src/expr/tree.ts";
import { vectorOf } from "../../../src/expr/vector.ts";
import type { MovingEdge } from "../../../src/model/moving-edge.ts";
import { type Expression, fail } from "../../../src/model/settings.ts";
import type { Global } from "../../globals/global.ts";
import type { Discretisation } from "../operators/discretisation.ts";
import type { OfEdge } from "../operators/operator.ts";
import { EdgeMesh } from "./edge-mesh.ts";
import type { MakeOperator, Motion } from "./motion.ts";

/** The law by which the edge of a plane domain moves, and the names that expressions have for it. */
export class EdgeMotion implements Motion {
  readonly unknowns: readonly [Global];

  private known?: { law: Tree; speed: Term };
  private isPending = false;

  constructor(
    private readonly space: Discretisation,
    readonly edge: MovingEdge,
    private readonly operator: MakeOperator,
  ) {
    const { model, domain } = space;
    const { binding, value } = edge.squares;
    const rates = (): ReturnType<EdgeMesh["sweeps"]> => (space.movingMesh as EdgeMesh).sweeps();
    this.unknowns = [
      { name: binding.name, binding, value, rate: () => this.read().speed.tree, rates, isAdopted: true },
    ];

    const ofShape = (quantity: OfEdge["quantity"], dimension: Dimension): Term =>
      operator({ kind: "value of the edge", operand: read(binding), quantity }, dimension);
    const [radius, curvature] = [ofShape("radius", LENGTH), ofShape("curvature", power(LENGTH, -1))];
    const normal = vectorOf([ofShape("normal x", NUMBER).tree, ofShape("normal y", NUMBER).tree], NUMBER);
    domain.scope.defineWeakly("edge_radius", () => radius);
    domain.scope.defineWeakly("edge_curvature", () => curvature);
    domain.scope.defineWeakly("edge_normal", () => normal);
    domain.scope.defineWeakly("edge_speed", () => this.read().speed);
    model.defaultObservables.set("area", "integral(1)");
  }

  /** The outward speed, as written. */
  get law(): Tree {
    return this.read().law;
  }

  makeMesh(): EdgeMesh {
    return new EdgeMesh(this.space, this);
  }

  private read(): { law: Tree; speed: Term } {
    if (this.known) return this.known;
    const written = this.edge.settings.edge as Expression;
    if (this.isPending) fail(written, "the speed of the edge depends on itself");

    this.isPending = true;
    try {
      const law = this.space.model.formula(written, this.space.domain.scope, SPEED);
      const operand = multiply(read(this.edge.squares.binding), law);
      this.known = {
        law,
        speed: this.operator({ kind: "value of the edge", operand, quantity: "speed" }, SPEED),
      };
      return this.known;
    } finally {
      this.isPending = false;
    }
  }
}

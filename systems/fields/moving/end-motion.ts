import { quotient, TIME } from "../../../src/expr/dimension.ts";
import { subtract } from "../../../src/expr/operations.ts";
import { number, type Term, type Tree } from "../../../src/expr/tree.ts";
import type { ExtentVariable } from "../../../src/model/moving.ts";
import { ENDS, type End, type MovingEnds } from "../../../src/model/moving-ends.ts";
import { fail } from "../../../src/model/settings.ts";
import type { Global } from "../../globals/global.ts";
import type { Discretisation } from "../operators/discretisation.ts";
import { EndMesh } from "./end-mesh.ts";
import type { MakeOperator, Motion } from "./motion.ts";

/** The laws by which the ends of a domain move. Their start and length are integrated with the fields, as globals. */
export class EndMotion implements Motion {
  readonly unknowns: readonly [start: Global, length: Global];

  private readonly speeds = new Map<End, Term>();
  /** The speeds that are being read. */
  private readonly pending = new Set<End>();

  constructor(
    private readonly space: Discretisation,
    private readonly ends: MovingEnds,
    private readonly operator: MakeOperator,
  ) {
    const { model, domain } = space;
    const speed = (end: End): Tree => this.speedOf(end).tree;
    this.unknowns = [
      unknown(ends.start, () => speed("xmin")),
      unknown(ends.length, () => subtract(speed("xmax"), speed("xmin"))),
    ];

    for (const end of ENDS) {
      const ownName = end.replace("x", domain.meanings[0].name);
      for (const name of [end, ownName]) model.scope.defineWeakly(`${name}_speed`, () => this.speedOf(end));
      if (ends.moves(end)) model.defaultObservables.set(ownName, ownName);
    }
  }

  makeMesh(): EndMesh {
    return new EndMesh(this.space, this);
  }

  /** The velocity of an end along the axis. */
  speedOf(end: End): Term {
    const { model, domain } = this.space;
    const written = this.ends.speeds[end];
    const dimension = quotient(domain.meanings[0].dimension, TIME);
    if (!written) return { tree: number(0), dimension };

    const known = this.speeds.get(end);
    if (known) return known;
    if (this.pending.has(end)) fail(written, `the speed of ${end} depends on itself`);

    this.pending.add(end);
    try {
      const operand = model.formula(written, domain.scope, dimension);
      const speed = this.operator({ kind: "wall mean", operand, wall: end }, dimension);
      this.speeds.set(end, speed);
      return speed;
    } finally {
      this.pending.delete(end);
    }
  }
}

function unknown({ binding, value }: ExtentVariable, rate: () => Tree): Global {
  return { name: binding.name, binding, value, rate, isAdopted: true };
}

import type { Entry } from "../../src/core/ledger.ts";
import type { Prepare } from "../../src/expr/compile.ts";
import type { Tree } from "../../src/expr/tree.ts";
import type { Adjoint } from "../../src/model/adjoint/adjoint.ts";
import { type AtPoint, compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { Advection, COURANT, type Port } from "../../src/numerics/advection.ts";
import { outwardSign, SIDES } from "../../src/numerics/diffusion/faces.ts";
import type { Carrier } from "./advection.ts";
import { isSteady } from "./dependence.ts";
import type { GridField } from "./grid-field.ts";
import type { Advance } from "./methods/backward.ts";
import { followCarriage } from "./reverse/carriage.ts";
import { faceCentre, flowVelocity, writtenVelocity } from "./velocity.ts";

const MAX_PIECES = 1e6;

interface Gate {
  readonly port: Port;
  readonly entry: Entry;
  /** Absent where fluid enters clean. */
  readonly inflow?: Prepare<AtPoint>;
}

/** The advection of one field: its velocity, what enters with the fluid, and the account of what comes and goes. */
export class Carriage {
  /** All the expressions that it evaluates. */
  readonly trees: Tree[];
  private readonly scheme: Advection;
  private readonly refreshVelocity: () => void;
  private readonly gates: Gate[];
  private readonly isSteady: boolean;
  private taping?: ReturnType<typeof followCarriage>;

  constructor(
    private readonly model: Model,
    private readonly field: GridField,
    private readonly carrier: Carrier,
  ) {
    const { velocity, sides, inflows } = carrier;
    const scheme = new Advection(model.world.heap, field.grid, field.mask);
    const ports = scheme.ports.filter(({ side }) => sides.includes(SIDES[side]));
    this.scheme = scheme;
    this.refreshVelocity = velocity
      ? writtenVelocity(field, scheme, velocity, ports)
      : flowVelocity(model, field, scheme);
    this.trees = [...(velocity ?? []), ...inflows.values()];
    this.isSteady = this.trees.every((tree) => isSteady(model, tree));
    this.gates = ports.map((port) => {
      const name = SIDES[port.side];
      const inflow = inflows.get(name);
      const entry = field.entry(`advection ${name}`);
      return { port, entry, inflow: inflow && compileAtPoints([field.settings, "inflow"], inflow) };
    });
  }

  /** The longest time for which it may go without the rest of the field's equation, as of now. */
  longestPiece(left: number): number {
    const { scheme, field } = this;
    this.refresh();
    const piece = (2 * COURANT) / (scheme.fastest * (1 + 1e-6));
    if (left > MAX_PIECES * piece)
      throw field.fault(`is carried across over ${MAX_PIECES} voxels in a tick`, scheme.fastestVoxel);
    return piece;
  }

  /** From now on, `advance` leaves its way back on the tape. */
  follow(adjoint: Adjoint): void {
    this.taping = followCarriage(adjoint, this.field, this.carrier);
  }

  advance(start: number, span: number): void {
    this.model.world.clock.time = start + span / 2;
    if (!this.isSteady) this.longestPiece(span);
    if (this.taping) this.taping((onStage) => this.scheme.advance(this.field.values, span, onStage));
    else this.scheme.advance(this.field.values, span);
    for (const { port, entry } of this.gates) {
      entry.post(port.entered);
      entry.post(-port.left);
    }
  }

  private refresh(): void {
    const { scheme, field } = this;
    this.refreshVelocity();
    if (!Number.isFinite(scheme.fastest))
      throw field.fault("has a velocity that is not a finite number", scheme.fastestVoxel);
    for (const { port, inflow } of this.gates) {
      if (!inflow) continue;
      const valueAt = inflow();
      for (const [k, voxel] of port.voxels.entries()) {
        if (outwardSign(port.side) * port.rate[k] >= 0) continue;
        port.inflow[k] = valueAt(...faceCentre(field, voxel, port.side));
        if (!Number.isFinite(port.inflow[k])) throw field.fault(`has an inflow of ${port.inflow[k]}`, voxel);
      }
    }
  }
}

/**
 * Strang splitting: half a piece of advection, a piece of all the rest, and the other half. In a piece the fluid
 * crosses at most one voxel, so the error of splitting falls with the grid's, whatever the tick.
 */
export function withAdvection(model: Model, carriages: readonly Carriage[], advance: Advance): Advance {
  if (carriages.length === 0) return advance;
  const { clock } = model.world;
  return (span) => {
    const end = clock.time + span;
    for (let left = span; left > 0; ) {
      const start = end - left;
      clock.time = start;
      const longest = Math.min(...carriages.map((carriage) => carriage.longestPiece(left)));
      const piece = left / Math.max(1, Math.ceil(left / longest));
      for (const carriage of carriages) carriage.advance(start, piece / 2);
      clock.time = start;
      advance(piece);
      for (const carriage of carriages) carriage.advance(start + piece / 2, piece / 2);
      left -= piece;
    }
    clock.time = end;
  };
}

import { quotient, TIME } from "../../src/expr/dimension.ts";
import { bindingsOf, read, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { Expression, fail } from "../../src/model/settings.ts";
import type { Piece } from "../../src/model/walls.ts";
import { SIDES } from "../../src/numerics/diffusion/faces.ts";
import { isSteady } from "./dependence.ts";
import type { GridField } from "./grid-field.ts";
import { readVector } from "./vectors.ts";
import type { Wall } from "./wall.ts";

/** What carries a field, and where that enters and leaves. */
export interface Carrier {
  /** Absent for the flow. */
  readonly velocity?: readonly Tree[];
  /** The sides of the box that fluid may cross, by name. */
  readonly sides: readonly string[];
  /** What it brings in there, unless that is nothing. */
  readonly inflows: ReadonlyMap<string, Tree>;
  /** Whether it is applied between the steps of the field's method, which is the fastest way, or within them. */
  readonly isApart: boolean;
}

export function readCarrier(model: Model, field: GridField, walls: readonly Wall[]): Carrier | undefined {
  const { settings, domain } = field;
  const { advection, upwinding, flux, method = "adaptive" } = settings;
  if (!advection) {
    const key = (["inflow", "upwinding"] as const).find((each) => settings[each]);
    if (key) fail([settings, key], `nothing carries ${field.name}: give it an "advection"`, "key");
    return undefined;
  }

  const velocity =
    advection === "flow"
      ? undefined
      : readVector(model, domain, advection, (length) => quotient(length, TIME));

  // A flux condition is the whole flux, so a written velocity does not cross it. The flow has its own inlets.
  const hasFlux = ({ name }: Piece): boolean => walls.some((wall) => wall.name === name && wall.isFlux);
  const piecesOf = (side: string): Piece[] => domain.walls.piecesOf(side, field);
  const reached = (domain.edge ? ["edge"] : SIDES).filter((side) => piecesOf(side).length > 0);
  const sides = reached.filter((side) => !velocity || !piecesOf(side).every(hasFlux));

  const inflows = readInflows(model, field, walls, reached, sides);
  const isPrescribed = [...bindingsOf([...(velocity ?? []), ...inflows.values()])].every(
    (binding) => binding === model.time || isSteady(model, read(binding)),
  );
  const isPlain =
    isPrescribed && !flux && upwinding !== "exponential" && !reached.flatMap(piecesOf).some(hasFlux);
  const isApart =
    method !== "adaptive" || (velocity ? isPlain && !domain.moving : upwinding !== "exponential");
  return { velocity, sides, inflows, isApart };
}

function readInflows(
  model: Model,
  field: GridField,
  walls: readonly Wall[],
  reached: readonly string[],
  sides: readonly string[],
): Map<string, Tree> {
  const { inflow = {} } = field.settings;
  const isShared = inflow instanceof Expression;
  if (isShared && sides.length === 0)
    fail(inflow, "the field meets no side of the box that is open to fluid, so nothing can enter", "key");

  const bySide: Readonly<Record<string, Expression | undefined>> = isShared ? {} : inflow;
  for (const name of Object.keys(bySide).filter((each) => !sides.includes(each))) {
    const reason = reached.includes(name)
      ? `the "flux" on ${name} is all that enters there`
      : `the field meets no side ${name}, so nothing can enter there`;
    fail([bySide, name], reason, "key");
  }

  const inflows = new Map<string, Tree>();
  for (const name of sides) {
    const given = isShared ? inflow : bySide[name];
    const written = given?.text === "initial" ? (field.settings.initial ?? new Expression("0")) : given;
    const tree = written
      ? model.formula(written, field.domain.scope, field.binding.dimension)
      : walls.find((wall) => wall.name === name && !wall.isFlux)?.tree;
    if (tree) inflows.set(name, tree);
  }
  return inflows;
}

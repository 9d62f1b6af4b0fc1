import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import { type Equation, refreshTransport } from "../equation.ts";
import { cotangentOf, ownerOf, ReverseRates } from "./rates.ts";

/** Is called just before a step of forward Euler for one kind of term. */
export type NoteEuler = (terms: "transport" | "reaction", dt: number) => void;

export function followExplicit(adjoint: Adjoint, equations: readonly Equation[]): NoteEuler {
  const { tape, model } = adjoint;
  const { clock } = model.world;
  for (const equation of equations) adjoint.requireSmooth(ownerOf([equation]), equation.ownTrees, false);
  const rates = {
    transport: new ReverseRates(adjoint, equations, "transport"),
    reaction: new ReverseRates(adjoint, equations, "reaction"),
  };
  const cotangents = equations.map((equation) => cotangentOf(adjoint, equation));
  const seeds = cotangents.map((cotangent) => cotangent.slice());

  return (terms, dt) => {
    const [{ time }, restore] = [clock, tape.remember(equations.map(({ field }) => field.values))];
    tape.record(() => {
      restore();
      clock.time = time;
      if (terms === "transport") refreshTransport(equations);
      for (const [k, seed] of seeds.entries()) seed.set(cotangents[k]);
      rates[terms].linearise();
      rates[terms].pull(seeds, dt);
    });
  };
}

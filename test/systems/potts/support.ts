import { POTTS } from "../../../systems/potts/potts.ts";
import { simulate } from "../../support.ts";

/** A scenario with one Potts type `a`, in sites and Monte Carlo steps. `potts`, `a` and the rest are laid over it. */
export function dish({ potts = {}, a = {}, cells = {}, ...rest }: Record<string, object> = {}) {
  return {
    domain: { size: [30, 30] },
    time: { step: 1, end: 0 },
    potts: { site: 1, temperature: 10, energy: { size: 2 }, contact: { a: { a: 8, medium: 6 } }, ...potts },
    cells: { a: { body: "potts", volume: 25, placed_as: "block", ...a }, ...cells },
    place: [{ type: "a", at: [[12.5, 12.5]] }],
    ...rest,
  };
}

export function lattice(scenario: object, seed = 1) {
  const simulation = simulate(scenario, { seed });
  return { simulation, potts: simulation.model.need(POTTS) };
}

/** For each cell id, the coordinates of its sites, as a viewer would get them. */
export function picture(simulation) {
  const { owners, shape } = simulation.frame().layers.find(({ kind }) => kind === "lattice");
  const cells = new Map<number, number[][]>();
  for (const [k, id] of owners.entries()) {
    const point = [k % shape[0], Math.floor(k / shape[0]) % shape[1], Math.floor(k / (shape[0] * shape[1]))];
    if (id !== 0) cells.set(id, [...(cells.get(id) ?? []), point]);
  }
  return cells;
}

export function meanAndError(values: number[]) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
  return { mean, error: Math.sqrt(variance / values.length) };
}

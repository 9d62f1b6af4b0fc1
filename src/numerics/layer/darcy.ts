import type { Assembler } from "../linear/assembler.ts";
import { SparseLu } from "../linear/sparse-lu.ts";
import type { Workspace } from "../linear/workspace.ts";
import type { Faces } from "./faces.ts";
import { assemblerOf, columnCoordinates } from "./terms.ts";
import { Transport } from "./transport.ts";

export interface DarcyInputs {
  /** By cell: the permeability over the viscosity. */
  readonly conductivity: Float64Array;
  /** By node: the flow through the low side per area and pressure, and the pressures beyond the two sides. */
  readonly membrane: Float64Array;
  readonly lowPressure: Float64Array;
  readonly highPressure: Float64Array;
}

/** u = -k grad p and div u = 0 in a strip with closed ends, behind a membrane on its low side. */
export class Darcy {
  private readonly transport: Transport;
  private readonly assembler: Assembler;
  private readonly factors: SparseLu;

  constructor(
    space: Workspace,
    private readonly faces: Faces,
  ) {
    const { cells, shells } = faces.strip;
    this.transport = new Transport(space.heap, faces, {
      low: "held",
      high: "held",
      start: "closed",
      end: "closed",
    });
    this.assembler = assemblerOf(space, cells, cells, (term) => {
      for (const side of [undefined, "low", "high"] as const) this.transport.listTerms(side, term);
    });
    this.factors = new SparseLu(space, this.assembler.matrix, columnCoordinates(cells, shells));
  }

  /** Writes the pressure in each cell, and the volume that crosses each face in unit time. */
  solve(inputs: DarcyInputs, pressure: Float64Array, flows: Float64Array): void {
    const { faces, transport } = this;
    const { out, back, skew } = transport;
    transport.update(inputs.conductivity, "harmonic");

    // The membrane is in series with half a cell.
    for (let node = 0, face = faces.sides.low.first; node < faces.strip.nodes; node++, face++) {
      const membrane = inputs.membrane[node] * faces.area[face];
      const share = membrane / (membrane + out[face]);
      for (const coefficient of [out, back, skew]) coefficient[face] *= share;
    }

    // Pressures are reckoned from one of them, to keep the digits of their differences.
    const datum = inputs.highPressure[0];
    flows.fill(0);
    pressure.fill(0);
    for (const [side, beyond] of [
      [faces.sides.low, inputs.lowPressure],
      [faces.sides.high, inputs.highPressure],
    ] as const) {
      for (let node = 0, face = side.first; node < side.count; node++, face++) {
        flows[face] = -back[face] * (beyond[node] - datum);
        pressure[faces.from[face]] += flows[face];
      }
    }

    this.factors.factorise(this.assembler.assemble(transport.coefficients));
    this.factors.solve(pressure);
    for (let face = 0; face < faces.count; face++) flows[face] += transport.flux(face, pressure);
    for (let cell = 0; cell < pressure.length; cell++) pressure[cell] += datum;
  }
}

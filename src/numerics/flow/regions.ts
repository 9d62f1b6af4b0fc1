import { brief } from "../../core/errors.ts";
import type { Faces, Port } from "./faces.ts";
import { FlowFailure } from "./failure.ts";
import type { WallContact } from "./moving/contact.ts";

/** Labels each cell with the lowest cell that fluid can reach from it without entering a blocked cell. */
export function connectedRegions(faces: Faces, blocked: (cell: number) => boolean = () => false): Int32Array {
  const label = new Int32Array(faces.mesh.cells);
  for (let cell = 0; cell < label.length; cell++) label[cell] = cell;
  const root = (cell: number): number => {
    let at = cell;
    while (label[at] !== at) at = label[at] = label[label[at]];
    return at;
  };
  for (let face = 0; face < faces.free; face++) {
    if (blocked(faces.below[face]) || blocked(faces.above[face])) continue;
    const a = root(faces.below[face]);
    const b = root(faces.above[face]);
    label[Math.max(a, b)] = Math.min(a, b);
  }
  for (let cell = 0; cell < label.length; cell++) label[cell] = label[label[cell]];
  return label;
}

/** The separate bodies of fluid. In one that is sealed, with no opening, the pressure has no level of its own. */
export class Regions {
  readonly label: Int32Array;
  /** 1 for each cell that has no path to an opening. */
  readonly sealed: Uint8Array;
  private readonly hasSealedFluid: boolean;
  private readonly volume: Float64Array;
  private readonly total: Float64Array;

  constructor(private readonly faces: Faces) {
    this.label = connectedRegions(faces);
    const open = new Set(faces.ports.filter(isOpening).map(({ cell }) => this.label[cell]));
    this.sealed = Uint8Array.from(this.label, (region) => Number(!open.has(region)));
    this.hasSealedFluid = this.sealed.some((sealed, cell) => sealed && faces.cut.volume[cell] > 0);
    this.volume = new Float64Array(this.label.length);
    this.total = new Float64Array(this.label.length);
    this.label.forEach((region, cell) => {
      this.volume[region] += faces.cut.volume[cell];
    });
  }

  /** Sets the mean pressure of each sealed region to zero. */
  level(pressure: Float64Array): void {
    const { label, sealed, total, volume } = this;
    const cellVolume = this.faces.cut.volume;
    if (!this.hasSealedFluid) return;

    total.fill(0);
    for (let cell = 0; cell < label.length; cell++)
      if (sealed[cell]) total[label[cell]] += cellVolume[cell] * pressure[cell];
    for (let cell = 0; cell < label.length; cell++) {
      if (sealed[cell] && cellVolume[cell] > 0) pressure[cell] -= total[label[cell]] / volume[label[cell]];
    }
  }

  /** Fails if the inlets and moving walls of a sealed region bring in more or less than they take out. */
  requireOutlets(u: Float64Array, contacts: readonly WallContact[]): void {
    const budgets = new Map<number, { net: number; gross: number; source: string }>();
    const post = (cell: number, inflow: number, source: string): void => {
      if (!this.sealed[cell]) return;
      const { net, gross } = budgets.get(this.label[cell]) ?? { net: 0, gross: 0 };
      budgets.set(this.label[cell], { net: net + inflow, gross: gross + Math.abs(inflow), source });
    };
    for (const { sweeps, first } of contacts) {
      for (const { cell, node, area } of sweeps)
        post(cell, -area * u[first + node], "the moving wall's fluid");
    }
    for (const { cell, face, outward, boundary } of this.faces.ports)
      post(cell, -outward * this.faces.area[face] * u[face], `the inlet on ${boundary.side}`);

    for (const { net, gross, source } of budgets.values()) {
      if (Math.abs(net) <= 1e-10 * gross) continue;
      throw new FlowFailure(
        "no-outlet",
        `${source} has no outlet: a net flow of ${brief(net, 4)} enters fluid that walls enclose`,
      );
    }
  }

  /** Fails if solid cells part an inlet, or with no inlet every opening, from all the openings that it could reach. */
  requirePassage(solid: (cell: number) => boolean): void {
    const { ports } = this.faces;
    const blocked = connectedRegions(this.faces, solid);
    const boundaries = [...new Set(ports.map((port) => port.boundary))];
    const leadsOut = (source: Port["boundary"], label: Int32Array): boolean => {
      const start = ports.filter(
        (port) => port.boundary === source && !(label === blocked && solid(port.cell)),
      );
      const reached = new Set(start.map(({ cell }) => label[cell]));
      const isExit = (port: Port): boolean =>
        port.boundary !== source && (isOpening(port) || this.sealed[port.cell] === 1);
      return ports.some((port) => isExit(port) && reached.has(label[port.cell]));
    };
    const sources = boundaries.filter((boundary) => leadsOut(boundary, this.label));
    const cut = sources.filter((boundary) => !leadsOut(boundary, blocked));
    const source =
      cut.find(({ kind }) => kind === "inlet") ?? (cut.length === sources.length ? cut[0] : undefined);
    if (source)
      throw new FlowFailure("occluded", `solid cells cut every path from ${source.side} to an outlet`);
  }
}

function isOpening(port: Port): boolean {
  return port.boundary.kind === "opening";
}

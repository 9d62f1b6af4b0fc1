import { pointText } from "../../core/errors.ts";
import type { AddTerm } from "../linear/assembler.ts";
import { FlowFailure } from "./failure.ts";
import type { Links } from "./links.ts";
import type { Wetness } from "./moving/wetness.ts";
import type { Sites, ViscosityLaw } from "./options.ts";

/** A jump in viscosity beside a wall is no trend to be carried on. */
const STEEPEST_TREND = 0.2;

/**
 * The force div(2 mu D), split as div(mu grad u) + div((mu - mu_face) grad u^T). The parts add up to the whole because
 * div u = 0. The first is symmetric and keeps the components apart; the second vanishes where mu is uniform.
 */
export class ViscousStress {
  /** In each cell; 0 where there is no fluid. */
  readonly viscosity: Float64Array;
  /** On each link, weighted by its share under a free surface. The first links are those of the cells. */
  readonly linkViscosity: Float64Array;
  readonly varies: boolean;
  private readonly sites: Sites;
  private readonly siteShearRate: Float64Array;
  private readonly siteViscosity: Float64Array;
  private readonly faceViscosity: Float64Array;
  private readonly faceShear: Float64Array;

  /** Keeps the viscosity of each link, then of each face, at the start of `coefficients`. */
  constructor(
    private readonly links: Links,
    public law: number | ViscosityLaw,
    coefficients: Float64Array,
    private readonly wetness?: Wetness,
  ) {
    const { mesh, cut, closed } = links.faces;
    const cell = Int32Array.from(cut.volume.keys()).filter((index) => cut.volume[index] > 0);
    const [x, y] = cut.centroid.map((centroid) => Float64Array.from(cell, (index) => centroid[index]));
    this.sites = { x, y, cell };
    this.varies = typeof law !== "number" || wetness !== undefined;
    this.viscosity = new Float64Array(mesh.cells);
    this.siteShearRate = new Float64Array(cell.length);
    this.siteViscosity = new Float64Array(cell.length);
    this.faceViscosity = coefficients.subarray(links.count, links.count + closed + 1);
    this.linkViscosity = coefficients.subarray(0, links.count);
    this.faceShear = new Float64Array(closed + 1);
    if (!this.varies) this.evaluate(0);
  }

  /** Replaces a uniform viscosity by another. */
  setUniform(viscosity: number): void {
    this.law = viscosity;
    this.evaluate(0);
  }

  /** Takes the viscosity from the shear rate of u. */
  update(u: Float64Array, t: number): void {
    if (!this.varies) return;
    if (typeof this.law !== "number") this.measureShear(u);
    this.evaluate(t);
  }

  /** Writes sqrt(2 D:D) for each cell. */
  shearRate(u: Float64Array, out: Float64Array): void {
    this.measureShear(u);
    this.sites.cell.forEach((cell, site) => {
      out[cell] = this.siteShearRate[site];
    });
  }

  viscosityAt(sites: Sites, shearRate: Float64Array, t: number, out: Float64Array): void {
    if (typeof this.law === "number") out.fill(this.law);
    else this.law(shearRate, out, sites, t);
    for (let site = 0; site < out.length; site++) {
      if (out[site] > 0 && out[site] < Infinity) continue;
      throw new FlowFailure(
        "viscosity",
        `the viscosity must be positive and finite, but is ${out[site]} at ${pointText(sites.x[site], sites.y[site])}, ` +
          `where the shear rate is ${shearRate[site]}`,
      );
    }
  }

  /** Lists a row of -div(mu grad u). */
  listLaplacian(face: number, add: AddTerm): void {
    for (let slot = 0; slot < 4; slot++) {
      const link = this.links.ofFace[4 * face + slot];
      this.listGradient(link, link, this.signedArea(link, slot), add);
    }
  }

  /** Lists a row of -div((mu - mu_face) grad u^T). */
  listTranspose(face: number, add: AddTerm): void {
    const { links } = this;
    const { mesh, axis, position } = links.faces;
    for (let slot = 0; slot < 4; slot++) {
      const link = links.ofFace[4 * face + slot];
      for (const sign of [1, -1]) {
        const coefficient = sign > 0 ? link : links.count + face;
        const area = sign * this.signedArea(link, slot);
        this.listGradient(slot < 2 ? link : links.transposeOf(link), coefficient, area, add);
        // A radial link measures dv/dr + v/r, and the hoop stress takes v/r away once more.
        if (slot < 2 && mesh.axisymmetric && axis[face] === 1)
          add(face, coefficient, (-2 * area) / position[1][face]);
      }
    }
  }

  /** The area over which a link's stress acts on a face; negative if the link lies above it. */
  private signedArea(link: number, slot: number): number {
    const { volume, fromWeight, toWeight } = this.links;
    return volume[link] * (slot % 2 ? fromWeight : toWeight)[link];
  }

  private listGradient(link: number, coefficient: number, scale: number, add: AddTerm): void {
    const { links } = this;
    if (links.fromWeight[link] !== 0) add(links.from[link], coefficient, scale * links.fromWeight[link]);
    if (links.toWeight[link] !== 0) add(links.to[link], coefficient, scale * links.toWeight[link]);
    if (links.wallWeight[link] !== 0) add(links.wall[link], coefficient, scale * links.wallWeight[link]);
  }

  private measureShear(u: Float64Array): void {
    const { links, faceShear, sites } = this;
    const { ofFace, from, to, faces } = links;
    const { mesh, aperture } = faces;
    for (let face = 0; face < faces.closed; face++) {
      faceShear[face] =
        (links.gradient(ofFace[4 * face + 2], u) + links.gradient(ofFace[4 * face + 3], u)) / 2;
    }
    // The mean over a cell's two faces. A closed face counts, with no shear, only if the cell is whole.
    const mean = (values: Float64Array, link: number, whole: boolean): number => {
      const a = aperture[from[link]];
      const b = aperture[to[link]];
      return a + b > 0 ? (a * values[from[link]] + b * values[to[link]]) / (whole ? 2 : a + b) : 0;
    };
    for (let site = 0; site < sites.cell.length; site++) {
      const cell = sites.cell[site];
      const whole = faces.cut.fraction[cell] > 0.999;
      const hoop = mesh.axisymmetric ? mean(u, mesh.cells + cell, whole) / sites.y[site] : 0;
      const xx = links.gradient(cell, u);
      const yy = links.gradient(mesh.cells + cell, u) - hoop;
      const xy = mean(faceShear, cell, whole) + mean(faceShear, mesh.cells + cell, whole);
      this.siteShearRate[site] = Math.sqrt(2 * (xx * xx + yy * yy + hoop * hoop) + xy * xy);
    }
  }

  /** Faces and nodes take harmonic means, which are exact for layers in shear. */
  private evaluate(t: number): void {
    const { viscosity, faceViscosity, linkViscosity, sites, siteViscosity } = this;
    const { from, to, count, faces } = this.links;
    const { below, above, closed, mesh } = faces;
    this.viscosityAt(sites, this.siteShearRate, t, siteViscosity);
    for (let site = 0; site < sites.cell.length; site++) viscosity[sites.cell[site]] = siteViscosity[site];
    for (let face = 0; face < closed; face++) {
      faceViscosity[face] = harmonicMean(viscosity[below[face]], viscosity[above[face]]);
    }
    linkViscosity.set(viscosity);
    linkViscosity.set(viscosity, mesh.cells);
    for (let link = 2 * mesh.cells; link < count; link++) {
      const first = Math.min(from[link], to[link]);
      const second = Math.max(from[link], to[link]);
      linkViscosity[link] =
        second < closed ? harmonicMean(faceViscosity[first], faceViscosity[second]) : faceViscosity[first];
    }
    this.extrapolateToWalls();

    if (!this.wetness) return;
    for (let link = 0; link < count; link++) linkViscosity[link] *= this.wetness.ofLinks[link];
    for (let face = 0; face < closed; face++) faceViscosity[face] *= this.wetness.ofFaces[face];
  }

  /** Carries the viscosity's trend over the last half cell, without which wall shear stress is of first order. */
  private extrapolateToWalls(): void {
    const { faceViscosity, linkViscosity } = this;
    const { wallPoints, ofFace, from, to, toWeight, none, faces } = this.links;
    wallPoints.forEach(({ face }, k) => {
      const link = none + 1 + k;
      const inward = ofFace[4 * face + (from[link] === face ? 2 : 3)];
      const inner = from[inward] + to[inward] - face;
      if (inward >= none || inner >= faces.closed) return;
      const trend = ((1 - faceViscosity[inner] / faceViscosity[face]) * toWeight[inward]) / toWeight[link];
      linkViscosity[link] *= 1 + Math.max(-STEEPEST_TREND, Math.min(STEEPEST_TREND, trend));
    });
  }
}

function harmonicMean(a: number, b: number): number {
  return a === b ? a : (2 * a * b) / (a + b);
}

import type { Faces } from "./faces.ts";
import type { Mesh } from "./mesh.ts";
import type { FreeSurface } from "./moving/surface.ts";
import type { MovingWall } from "./moving/wall.ts";

export type Pair<T = number> = readonly [T, T];

export const SIDES = ["xmin", "xmax", "ymin", "ymax"] as const;
export type Side = (typeof SIDES)[number];

/** A quantity at a place and time. */
export type Varying<T = number> = (x: number, y: number, t: number) => T;

/** What holds on a side of the box, or on the `range` of it. A side is a still wall wherever nothing is said. */
export type Boundary = { readonly side: Side; readonly range?: Pair } & (
  | { readonly kind: "wall" /** Along the side, towards larger x or y. */; readonly speed?: Varying }
  | { readonly kind: "symmetry" }
  | { readonly kind: "inlet" /** Straight into the box. */; readonly speed: Varying }
  | {
      /** mu du/dn - p n = -pressure n + backflow (rho / 2) min(u . n, 0) u */
      readonly kind: "opening";
      readonly pressure?: Varying;
      /** A stress along the side, towards larger x or y. */
      readonly shear?: Varying;
      /** 1, the default, keeps fluid that enters from bringing kinetic energy with it. */
      readonly backflow?: number;
      /** Fluid crosses square to the side. */
      readonly square?: boolean;
      /** Adds to the pressure. */
      readonly load?: OutletLoad;
    }
);

/** What lies beyond an opening, such as a Windkessel. A steady flow is a step of infinite length. */
export interface OutletLoad {
  /** The pressure at the end of a step, as base + resistance times the outflow then. */
  relation(dt: number, outflowBefore: number): readonly [base: number, resistance: number];
  accept(dt: number, outflowBefore: number, outflow: number): void;
}

/** The places at which a viscosity is wanted, and the cell of the mesh that each lies in. */
export interface Sites {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly cell: Int32Array;
}

/** Fills `viscosity` at each site, given the shear rate sqrt(2 D:D) there. */
export type ViscosityLaw = (
  shearRate: Float64Array,
  viscosity: Float64Array,
  sites: Sites,
  t: number,
) => void;

export interface FlowOptions {
  readonly mesh: Mesh;
  /** Signed distance to the embedded walls, negative in the fluid. Without it the fluid fills the box. */
  readonly distance?: (x: number, y: number) => number;
  /** The velocity of embedded walls that slide along themselves. */
  readonly wallVelocity?: Varying<Pair>;
  /** The stretches of embedded wall that may move. `distance` must place each at its `state.cut`. */
  readonly walls?: readonly MovingWall[];
  /** The top of the fluid. The side ymax must then be an opening. */
  readonly surface?: FreeSurface;
  /** Told of the faces each time that the mesh has been cut. */
  readonly onCut?: (faces: Faces) => void;
  /** Where two overlap, the later one holds. */
  readonly boundaries?: readonly Boundary[];
  readonly density: number;
  readonly viscosity: number | ViscosityLaw;
  /** Leaves out (u . grad) u. */
  readonly stokes?: boolean;
  /** Force per volume along x and y. */
  readonly bodyForce?: Pair<Varying>;
  /** The largest dt (|u| / dx + |v| / dy); 0.5 by default. */
  readonly courant?: number;
  readonly maxStep?: number;
  /** For steady solves. The default is `factors`, unless they would take too much memory. */
  readonly preconditioner?: "factors" | "multigrid";
}

export function sideOf(axis: number, upper: boolean): Side {
  return SIDES[2 * axis + Number(upper)];
}

/** The axis that a side is normal to. */
export function axisOf(side: Side): number {
  return SIDES.indexOf(side) >> 1;
}

/** The condition at a position along a side. */
export function boundaryAt({ boundaries = [] }: FlowOptions, side: Side, position: number): Boundary {
  const covers = ({ side: own, range }: Boundary): boolean =>
    own === side && (!range || (range[0] <= position && position <= range[1]));
  return boundaries.findLast(covers) ?? { side, kind: "wall" };
}

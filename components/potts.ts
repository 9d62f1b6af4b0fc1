import { defineComponent } from "../src/core/component.ts";

/**
 * A cell made of lattice sites: how many, the first of their chain, the sums of their coordinates, and how many
 * times its centroid has gone round each periodic axis.
 */
export const PottsCell = defineComponent("potts", {
  sites: "int32",
  first: "int32",
  sumX: "float64",
  sumY: "float64",
  sumZ: "float64",
  lapsX: "int32",
  lapsY: "int32",
  lapsZ: "int32",
});

/** An owner of lattice sites that never gains or loses any. */
export const PottsWall = defineComponent("potts wall", {});

/** The number of bonds between a cell's sites and sites of other owners. */
export const Perimeter = defineComponent("potts perimeter", { bonds: "int32" });

/** Sums over a cell's sites of the products of their coordinates. */
export const SecondMoments = defineComponent("potts moments", {
  xx: "float64",
  yy: "float64",
  zz: "float64",
  xy: "float64",
  xz: "float64",
  yz: "float64",
});

/** A fading sum of a cell's past displacements, in sites. */
export const Polarity = defineComponent("potts polarity", { x: "float64", y: "float64", z: "float64" });

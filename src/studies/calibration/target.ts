import type { Point } from "./cloud.ts";

/** A smooth change of coordinates. */
export interface Chart {
  to(point: Point): Point;
  /** The inverse; not finite where there is none. */
  from(image: Point): Point;
  /** The logarithm of the volume of points that falls on a unit volume of images. */
  logJacobian(point: Point, image: Point): number;
}

export const PLAIN: Chart = { to: (point) => point, from: (image) => image, logJacobian: () => 0 };

/** A posterior, in coordinates in which the prior is a standard normal distribution. */
export interface Target<State> {
  dimensions: number;
  /** Cuts the prior. */
  allows?(point: Point): boolean;
  /** Other coordinates, in which the posterior may be straighter. */
  charts?: readonly Chart[];
  /** The dear part of the likelihood; nothing for a point that has none. */
  evaluate(points: Point[]): Promise<(State | undefined)[]>;
  logLikelihood(state: State): number;
  /** Before each step in temperature, lets the likelihood learn from the population. */
  adapt?(points: Point[]): Promise<void>;
}

export interface Particle<State> {
  point: Point;
  state: State;
  logLikelihood: number;
}

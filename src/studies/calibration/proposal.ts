import { log, log1p } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import { Cloud, logSumExp, normalPoint, type Point } from "./cloud.ts";

/** Student's t with this many degrees of freedom has tails that reach beyond the points it is fitted to. */
const FREEDOM = 6;
const MOST_CLUSTERS = 8;
/** A cluster is fitted to no fewer points than this for each dimension, and one more. */
const POINTS_PER_DIMENSION = 6;
const WHOLE_SHARE = 0.15;

/** A mixture of t distributions that follows a population round bends and into separate modes. */
export class Mixture {
  private readonly parts: { cloud: Cloud; weight: number }[];

  constructor(points: readonly Point[]) {
    const whole = { points, cloud: new Cloud(points) };
    const clusters = [whole];
    for (let k = 0; k < clusters.length && clusters.length < MOST_CLUSTERS; ) {
      const halves = split(clusters[k]);
      if (halves) clusters.splice(k, 1, ...halves);
      else k++;
    }
    this.parts = [
      { cloud: whole.cloud, weight: WHOLE_SHARE },
      ...clusters.map((own) => ({
        cloud: own.cloud,
        weight: ((1 - WHOLE_SHARE) * own.points.length) / points.length,
      })),
    ];
  }

  draw(random: Random): Point {
    let left = random.uniform();
    const { cloud } =
      this.parts.find(({ weight }) => {
        left -= weight;
        return left < 0;
      }) ?? this.parts[0];
    const chiSquared = normalPoint(FREEDOM, random).reduce((sum, x) => sum + x * x, 0);
    const stretch = Math.sqrt(FREEDOM / chiSquared);
    return cloud.colour(normalPoint(cloud.mean.length, random).map((x) => stretch * x));
  }

  /** But for a constant. */
  logDensity(point: Point): number {
    const power = (FREEDOM + point.length) / 2;
    return logSumExp(
      this.parts.map(
        ({ cloud, weight }) =>
          log(weight) - cloud.logVolume - power * log1p(cloud.squaredDistance(point) / FREEDOM),
      ),
    );
  }
}

interface Cluster {
  points: readonly Point[];
  cloud: Cloud;
}

/** The cut across one axis that fits the points best, if it gains more than the Bayesian information criterion asks. */
function split({ points, cloud }: Cluster): Cluster[] | undefined {
  const dimensions = cloud.mean.length;
  const cost = (own: Cluster): number =>
    own.points.length * (own.cloud.logVolume - log(own.points.length / points.length));
  const constants = 1 + (dimensions * (dimensions + 3)) / 2;
  let least = cost({ points, cloud }) - (constants * log(points.length)) / 2;
  let best: Cluster[] | undefined;

  for (const [axis, centre] of cloud.mean.entries()) {
    const sides = [points.filter((x) => x[axis] < centre), points.filter((x) => x[axis] >= centre)];
    if (sides.some((side) => new Set(side).size < POINTS_PER_DIMENSION * (dimensions + 1))) continue;
    const halves = sides.map((side) => ({ points: side, cloud: new Cloud(side) }));
    const total = cost(halves[0]) + cost(halves[1]);
    if (total < least) [least, best] = [total, halves];
  }
  return best;
}

/** A step along the difference of two other points (ter Braak 2006), of a length drawn over a factor of 20. */
export function differenceStep(from: Point, others: readonly Point[], random: Random): Point {
  const [a, b] = [others[random.below(others.length)], others[random.below(others.length)]];
  const shortening = random.uniform();
  const length = (2.38 / Math.sqrt(2 * from.length)) * (0.05 + 0.95 * shortening * shortening);
  return from.map((x, k) => x + length * (a[k] - b[k]) * (1 + 0.05 * random.normal()));
}

/** The quantile of sorted values, on straight lines between them (type 7 of Hyndman and Fan 1996). */
export function quantileOf(sorted: ArrayLike<number>, share: number): number {
  if (sorted.length === 0) return Number.NaN;
  const place = share * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low === high ? low : low + (place - Math.floor(place)) * (high - low);
}

/**
 * Quantiles of numbers that arrive one at a time. They are exact up to `capacity` numbers. Beyond that, a full level
 * is sorted and hands every other value up to the next, where each counts double (Munro and Paterson 1980), which
 * puts a quantile's rank off by about 1 / capacity.
 */
export class QuantileSketch {
  private readonly levels: { values: number[]; halvings: number }[] = [];
  private hasGap = false;

  /** `capacity` is even. */
  constructor(private readonly capacity: number) {}

  add(value: number): void {
    if (Number.isNaN(value)) this.hasGap = true;
    else this.put(0, value);
  }

  /** Not a number if one of the values was none. */
  quantiles(shares: readonly number[]): number[] {
    if (this.hasGap || this.levels.length === 0) return shares.map(() => Number.NaN);
    if (this.levels.length === 1) {
      const sorted = Float64Array.from(this.levels[0].values).sort();
      return shares.map((share) => quantileOf(sorted, share));
    }
    const weighted = this.levels
      .flatMap(({ values }, level) => values.map((value) => ({ value, weight: 1 << level })))
      .sort((a, b) => a.value - b.value);
    const total = weighted.reduce((sum, { weight }) => sum + weight, 0);
    return shares.map((share) => {
      let [k, passed] = [0, weighted[0].weight];
      while (passed < share * total) passed += weighted[++k].weight;
      return weighted[k].value;
    });
  }

  private put(index: number, value: number): void {
    this.levels[index] ??= { values: [], halvings: 0 };
    const level = this.levels[index];
    if (level.values.length === this.capacity) {
      const sorted = new Float64Array(level.values).sort();
      level.values.length = 0;
      // Taking the odd and the even places in turn cancels the bias of either.
      for (let k = level.halvings++ % 2; k < sorted.length; k += 2) this.put(index + 1, sorted[k]);
    }
    level.values.push(value);
  }
}

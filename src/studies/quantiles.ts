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
  private readonly levels: { values: Float64Array; size: number; halvings: number }[] = [];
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
    const sorted = this.levels.map(({ values, size }) => values.slice(0, size).sort());
    if (sorted.length === 1) return shares.map((share) => quantileOf(sorted[0], share));

    const total = sorted.reduce((sum, { length }, level) => sum + length * (1 << level), 0);
    const found = shares.map(() => Number.NaN);
    const taken = sorted.map(() => 0);
    // The levels are merged from the least value up.
    for (let passed = 0; passed < total; ) {
      let least = -1;
      for (let level = 0; level < sorted.length; level++) {
        if (taken[level] === sorted[level].length) continue;
        if (least < 0 || sorted[level][taken[level]] < sorted[least][taken[least]]) least = level;
      }
      const value = sorted[least][taken[least]++];
      for (let k = 0; k < shares.length; k++) if (passed <= shares[k] * total) found[k] = value;
      passed += 1 << least;
    }
    return found;
  }

  private put(index: number, value: number): void {
    this.levels[index] ??= { values: new Float64Array(2), size: 0, halvings: 0 };
    const level = this.levels[index];
    if (level.size === this.capacity) {
      level.values.sort();
      // Taking the odd and the even places in turn cancels the bias of either.
      for (let k = level.halvings++ % 2; k < level.size; k += 2) this.put(index + 1, level.values[k]);
      level.size = 0;
    } else if (level.size === level.values.length) {
      const larger = new Float64Array(Math.min(4 * level.size, this.capacity));
      larger.set(level.values);
      level.values = larger;
    }
    level.values[level.size++] = value;
  }
}

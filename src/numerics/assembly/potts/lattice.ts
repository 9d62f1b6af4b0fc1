// The lattice's arrays, as addresses, and the passing of a site from one owner to another.
// biome-ignore-all lint/style/useConst: the host sets these variables

const MEDIUM = 0;
/** Ends a chain of sites. */
const END = 0;

// By site.
export let owners: usize = 0;
export let home: usize = 0;
export let nextImage: usize = 0;
export let nearSeam: usize = 0;
export let next: usize = 0;
export let previous: usize = 0;
export let xs: usize = 0;
export let ys: usize = 0;
export let zs: usize = 0;
// By owner.
export let sites: usize = 0;
export let first: usize = 0;
export let sumX: usize = 0;
export let sumY: usize = 0;
export let sumZ: usize = 0;

/** The number of sites along each axis that is periodic, and 0 along any other. */
export let periodX: i32 = 0;
export let periodY: i32 = 0;
export let periodZ: i32 = 0;
export let isPeriodic: bool = false;
export let hasZ: bool = false;
/** A line or plane with no periodic axis. There a site's number gives its coordinates sooner than memory does. */
export let isPlain: bool = false;
/** The sites in a row, margins included; its inverse, perRow / 2^rowShift; and the coordinates of site 1. */
export let rowLength: i32 = 0;
export let perRow: u32 = 0;
export let rowShift: u32 = 0;
export let firstX: i32 = 0;
export let firstY: i32 = 0;

export function int(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function real(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

function addReal(array: usize, index: i32, value: i32): void {
  store<f64>(array + ((<usize>index) << 3), real(array, index) + <f64>value);
}

/** Whether a periodic margin repeats the site, so that some of its neighbours may be across a seam. */
export function isNearSeam(site: i32): bool {
  return isPeriodic && load<bool>(nearSeam + site);
}

function rowOf(site: i32): i32 {
  return <i32>((<u64>(<u32>(site - 1)) * <u64>perRow) >> <u64>rowShift);
}

export function xOf(site: i32): i32 {
  return isPlain ? firstX + site - 1 - rowLength * inline.always(rowOf(site)) : int(xs, site);
}

export function yOf(site: i32): i32 {
  return isPlain ? firstY + inline.always(rowOf(site)) : int(ys, site);
}

/** The coordinate that a site takes on joining the cell of `source`, on the same side of any seam. */
export function beside(coordinates: usize, period: i32, site: i32, source: i32): i32 {
  const own = int(coordinates, site);
  if (period === 0) return own;
  const gap = int(coordinates, source) - own;
  return <u32>(gap + 2) <= 4 ? own : own + period * <i32>nearest<f64>(<f64>gap / <f64>period);
}

export function transfer(site: i32, source: i32, gainer: i32, loser: i32): void {
  if (loser !== MEDIUM) {
    const before = int(previous, site);
    const after = int(next, site);
    setInt(select<usize>(first, next, before === END), select<i32>(loser, before, before === END), after);
    setInt(previous, after, before);
    inline.always(count(site, loser, -1));
  }
  if (gainer !== MEDIUM) {
    const after = int(first, gainer);
    setInt(next, site, after);
    setInt(previous, site, END);
    setInt(previous, after, site);
    setInt(first, gainer, site);
    if (isPeriodic) {
      setInt(xs, site, inline.always(beside(xs, periodX, site, source)));
      setInt(ys, site, inline.always(beside(ys, periodY, site, source)));
      if (hasZ) setInt(zs, site, beside(zs, periodZ, site, source));
    }
    inline.always(count(site, gainer, 1));
  }
  setInt(owners, site, gainer);
  if (!isNearSeam(site)) return;
  for (let image = int(nextImage, site); image !== END; image = int(nextImage, image))
    setInt(owners, image, gainer);
}

function count(site: i32, cell: i32, sign: i32): void {
  setInt(sites, cell, int(sites, cell) + sign);
  inline.always(addReal(sumX, cell, sign * inline.always(xOf(site))));
  inline.always(addReal(sumY, cell, sign * inline.always(yOf(site))));
  if (hasZ) addReal(sumZ, cell, sign * int(zs, site));
}

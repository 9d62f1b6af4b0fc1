// out = div(D grad u) on a grid, as a sum over faces of conductance x difference. Addresses and offsets are in bytes.

/**
 * A task whose items are the rows along x.
 * `periodic` has a bit for each axis. With `facesX` 0 the conductances are cx, cy and cz everywhere; otherwise each
 * of the three arrays holds, for every voxel, that of its upper face on that axis.
 */
export function diffuse(
  from: i32,
  to: i32,
  _part: i32,
  u: usize,
  out: usize,
  nx: i32,
  ny: i32,
  nz: i32,
  periodic: i32,
  cx: f64,
  cy: f64,
  cz: f64,
  facesX: usize,
  facesY: usize,
  facesZ: usize,
): void {
  const row: usize = nx * 8;
  const plane: usize = row * ny;
  const last: usize = row - 8;
  for (let k = from / ny; k * ny < to; k++) {
    const below = lower(k, nz, plane, periodic & 4);
    const above = upper(k, nz, plane, periodic & 4);
    for (let j = max(from - k * ny, 0); j < min(to - k * ny, ny); j++) {
      const south = lower(j, ny, row, periodic & 2);
      const north = upper(j, ny, row, periodic & 2);
      const start: usize = k * plane + j * row;
      for (let i: usize = 0; i <= last; i += 8) {
        // Inner voxels go in pairs; the two ends, and an odd one left over, go singly.
        if (i === 8 && facesX === 0 && nz === 1) {
          for (; i + 8 < last; i += 16) {
            const p = u + start + i;
            const x = f64x2.mul(f64x2.splat(cx), f64x2.add(rises(p, -8), rises(p, 8)));
            const y = f64x2.mul(f64x2.splat(cy), f64x2.add(rises(p, south), rises(p, north)));
            v128.store(out + start + i, f64x2.add(x, y));
          }
        } else if (i === 8 && facesX === 0) {
          for (; i + 8 < last; i += 16) {
            const p = u + start + i;
            const x = f64x2.mul(f64x2.splat(cx), f64x2.add(rises(p, -8), rises(p, 8)));
            const y = f64x2.mul(f64x2.splat(cy), f64x2.add(rises(p, south), rises(p, north)));
            const z = f64x2.mul(f64x2.splat(cz), f64x2.add(rises(p, below), rises(p, above)));
            v128.store(out + start + i, f64x2.add(f64x2.add(x, y), z));
          }
        } else if (i === 8 && nz === 1) {
          for (; i + 8 < last; i += 16) {
            const at = start + i;
            const x = inline.always(inflows(u + at, facesX + at, -8, 8));
            v128.store(out + at, f64x2.add(x, inline.always(inflows(u + at, facesY + at, south, north))));
          }
        } else if (i === 8) {
          for (; i + 8 < last; i += 16) {
            const at = start + i;
            const x = inline.always(inflows(u + at, facesX + at, -8, 8));
            const y = inline.always(inflows(u + at, facesY + at, south, north));
            const z = inline.always(inflows(u + at, facesZ + at, below, above));
            v128.store(out + at, f64x2.add(f64x2.add(x, y), z));
          }
        }
        const at = start + i;
        const west = lower(i32(i / 8), nx, 8, periodic & 1);
        const east = upper(i32(i / 8), nx, 8, periodic & 1);
        const x = inflow(u, facesX, cx, at, west, east);
        const y = inflow(u, facesY, cy, at, south, north);
        const z = inflow(u, facesZ, cz, at, below, above);
        store<f64>(out + at, x + y + z);
      }
    }
  }
}

/** The offset of the neighbour below. At a closed end a voxel is its own neighbour, so nothing flows. */
function lower(index: i32, count: i32, stride: usize, wraps: i32): usize {
  return index > 0 ? -stride : wraps ? stride * (count - 1) : 0;
}

function upper(index: i32, count: i32, stride: usize, wraps: i32): usize {
  return index < count - 1 ? stride : wraps ? -stride * (count - 1) : 0;
}

function inflow(u: usize, faces: usize, uniform: f64, at: usize, down: usize, up: usize): f64 {
  const fromBelow = load<f64>(u + at + down) - load<f64>(u + at);
  const fromAbove = load<f64>(u + at + up) - load<f64>(u + at);
  if (faces === 0) return uniform * (fromBelow + fromAbove);
  return load<f64>(faces + at + down) * fromBelow + load<f64>(faces + at) * fromAbove;
}

function rises(p: usize, offset: usize): v128 {
  return f64x2.sub(v128.load(p + offset), v128.load(p));
}

function inflows(p: usize, face: usize, down: usize, up: usize): v128 {
  return f64x2.add(
    f64x2.mul(v128.load(face + down), rises(p, down)),
    f64x2.mul(v128.load(face), rises(p, up)),
  );
}

/** As much of WebAssembly's binary format as a loop of vector arithmetic needs. */

export type Code = readonly number[];

export const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];

/** LEB128. */
function unsigned(value: number): Code {
  return value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...unsigned(value >>> 7)];
}

function counted(items: readonly Code[]): Code {
  return [...unsigned(items.length), ...items.flat()];
}

function sized(bytes: Code): Code {
  return unsigned(bytes.length).concat(bytes);
}

function text(name: string): Code {
  return sized([...new TextEncoder().encode(name)]);
}

function simd(opcode: number, ...immediates: number[]): Code {
  return [0xfd, ...unsigned(opcode), ...immediates];
}

/** An access that promises no alignment. */
function memory(offset: number): Code {
  return [0, ...unsigned(offset)];
}

export const local = {
  get: (index: number): Code => [0x20, ...unsigned(index)],
  set: (index: number): Code => [0x21, ...unsigned(index)],
};

export const i32 = {
  /** From 0 to 63. */
  small: (value: number): Code => [0x41, value],
  load: (offset: number = 0): Code => [0x28, ...memory(offset)],
  lessThan: [0x48],
  add: [0x6a],
  shiftLeft: [0x74],
};

export const f64 = {
  load: (offset: number = 0): Code => [0x2b, ...memory(offset)],
  store: [0x39, ...memory(0)],
  add: [0xa0],
  subtract: [0xa1],
};

export const v128 = {
  load: simd(0x00, ...memory(0)),
  loadTwice: (offset: number = 0): Code => simd(0x0a, ...memory(offset)),
  loadSecond: simd(0x57, ...memory(0), 1),
  store: simd(0x0b, ...memory(0)),
  twice: (value: number): Code => simd(0x0c, ...new Uint8Array(Float64Array.of(value, value).buffer)),
  lane: (lane: number): Code => simd(0x21, lane),
  and: simd(0x4e),
  or: simd(0x50),
  not: simd(0x4d),
  /** The bits of the first operand where the third has ones, and else those of the second. */
  select: simd(0x52),
};

export const f64x2 = {
  equal: simd(0x47),
  unequal: simd(0x48),
  less: simd(0x49),
  greater: simd(0x4a),
  atMost: simd(0x4b),
  atLeast: simd(0x4c),
  ceil: simd(0x74),
  floor: simd(0x75),
  abs: simd(0xec),
  negate: simd(0xed),
  sqrt: simd(0xef),
  add: simd(0xf0),
  subtract: simd(0xf1),
  multiply: simd(0xf2),
  divide: simd(0xf3),
  min: simd(0xf4),
  max: simd(0xf5),
};

export function join(...parts: readonly Code[]): Code {
  return parts.flat();
}

export function when(test: Code, body: Code): Code {
  return join(test, [0x04, 0x40], body, [0x0b]);
}

export function repeatWhile(test: Code, body: Code): Code {
  return when(test, join([0x03, 0x40], body, test, [0x0d, 0, 0x0b]));
}

/** A module of one function, which takes whole numbers, returns nothing and works on the shared `env.memory`. */
export function moduleOf(
  name: string,
  parameters: number,
  locals: readonly number[],
  body: Code,
): Uint8Array<ArrayBuffer> {
  const section = (id: number, item: Code): Code => join([id], sized(counted([item])));
  const sharedMemory = join([0x02, 0x03], unsigned(1), unsigned(65536));
  return Uint8Array.from(
    join(
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, join([0x60], sized(new Array(parameters).fill(I32)), [0])),
      section(2, join(text("env"), text("memory"), sharedMemory)),
      section(3, [0]),
      section(7, join(text(name), [0, 0])),
      section(10, sized(join(counted(locals.map((type) => [1, type])), body, [0x0b]))),
    ),
  );
}

/**
 * The solver's inner loop, assembled into WebAssembly when it is first needed.
 *
 * JavaScript has no fast 64-bit arithmetic, and a Wasm hash library pays more for each call than
 * for the hash. So the loop over counters is in Wasm too. It is Blake2b (RFC 7693) for exactly one
 * case: a 40-byte input, a 32-byte digest, and only the digest's first word wanted.
 */

/** Returns the first counter in `from` to `to - 1` whose digest is at most `threshold`, else `to`. */
export type Kernel = (
  ...arguments_: [...seed: bigint[], from: bigint, to: bigint, threshold: bigint]
) => bigint;

// prettier-ignore
const IV = [
  0x6a09e667f3bcc908n, 0xbb67ae8584caa73bn, 0x3c6ef372fe94f82bn, 0xa54ff53a5f1d36f1n,
  0x510e527fade682d1n, 0x9b05688c2b3e6c1fn, 0x1f83d9abfb41bd6bn, 0x5be0cd19137e2179n,
];

/** The order of the message's words in each round, one hex digit a word. */
// prettier-ignore
const SIGMA = [
  '0123456789abcdef', 'ea489fd61c02b753', 'b8c052fdae367194', '7931dcbe265a40f8',
  '905724afe1bc683d', '2c6a0b834d75fe19', 'c51fed4a0763928b', 'db7ec13950f4862a',
  '6fe9b308c2d714a5', 'a2847615fb9e3cd0', '0123456789abcdef', 'ea489fd61c02b753',
];

/** The state's words that each step of a round mixes: four columns, then four diagonals. */
const STEPS = ['048c', '159d', '26ae', '37bf', '05af', '16bc', '278d', '349e'];

/** The first word of the initial state: no key, and a digest of 32 bytes. */
const H0 = IV[0] ^ 0x01010020n;
const INPUT_BYTES = 40n;

// The function's locals. 0 to 3 are the seed, so 0 to 4 are the message; its other words are zero.
const [COUNTER, END, THRESHOLD, STATE] = [4, 5, 6, 7];

// WebAssembly's encoding, as far as it is used here.
const [I64, FUNCTION, NO_RESULT] = [0x7e, 0x60, 0x40];
const [LOOP, IF, CLOSE, BR_IF, RETURN] = [0x03, 0x04, 0x0b, 0x0d, 0x0f];
const [GET, SET, CONST] = [0x20, 0x21, 0x42];
const [NOT_EQUAL, AT_MOST, ADD, XOR, ROTATE_RIGHT] = [0x52, 0x58, 0x7c, 0x85, 0x8a];
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, functions: 3, exports: 7, code: 10 };

/** Signed LEB128. A length may be written this way too. */
function leb(value: bigint): number[] {
  const [low, rest] = [Number(value & 0x7fn), value >> 7n];
  return rest === (low & 0x40 ? -1n : 0n) ? [low] : [low | 0x80, ...leb(rest)];
}

const sized = (bytes: number[]): number[] => [...leb(BigInt(bytes.length)), ...bytes];
const constant = (value: bigint): number[] => [CONST, ...leb(BigInt.asIntN(64, value))];
const digits = (text: string): number[] => [...text].map((digit) => parseInt(digit, 16));

/** `a += b + message[word]` */
function add(a: number, b: number, word?: number): number[] {
  const message = word !== undefined && word <= COUNTER ? [GET, word, ADD] : [];
  return [GET, STATE + a, ...message, GET, STATE + b, ADD, SET, STATE + a];
}

/** `a = (a ^ b) rotated right by bits` */
function rotate(a: number, b: number, bits: bigint): number[] {
  return [GET, STATE + a, GET, STATE + b, XOR, ...constant(bits), ROTATE_RIGHT, SET, STATE + a];
}

function round(order: string): number[] {
  return STEPS.flatMap((step, index) => {
    const [a, b, c, d] = digits(step);
    const [x, y] = digits(order).slice(2 * index);
    const first = [add(a, b, x), rotate(d, a, 32n), add(c, d), rotate(b, c, 24n)];
    const second = [add(a, b, y), rotate(d, a, 16n), add(c, d), rotate(b, c, 63n)];
    return [...first, ...second].flat();
  });
}

function assemble(): number[] {
  const state = [H0, ...IV.slice(1), ...IV];
  state[12] ^= INPUT_BYTES;
  state[14] = ~state[14]; // This is the last block.
  const body = [
    [1, state.length, I64], // The locals after the parameters.
    [LOOP, NO_RESULT],
    state.flatMap((word, index) => [...constant(word), SET, STATE + index]),
    SIGMA.flatMap(round),
    [...constant(H0), GET, STATE, XOR, GET, STATE + 8, XOR, GET, THRESHOLD, AT_MOST],
    [IF, NO_RESULT, GET, COUNTER, RETURN, CLOSE],
    [GET, COUNTER, ...constant(1n), ADD, SET, COUNTER],
    [GET, COUNTER, GET, END, NOT_EQUAL, BR_IF, 0, CLOSE],
    [GET, END, CLOSE],
  ].flat();
  const name = sized([...new TextEncoder().encode('search')]);
  return [
    HEADER,
    [SECTION.types, ...sized([1, FUNCTION, ...sized(Array<number>(STATE).fill(I64)), 1, I64])],
    [SECTION.functions, ...sized([1, 0])],
    [SECTION.exports, ...sized([1, ...name, 0, 0])],
    [SECTION.code, ...sized([1, ...sized(body)])],
  ].flat();
}

let compiled: Promise<Kernel> | undefined;

/** The compiled loop. It must be given at least one counter to try. */
export function kernel(): Promise<Kernel> {
  compiled ??= WebAssembly.instantiate(new Uint8Array(assemble())).then(({ instance }) => {
    const search = instance.exports.search as Kernel;
    return (...values) => BigInt.asUintN(64, search(...values));
  });
  return compiled;
}

/** The login gate's puzzle, and a solver. The pallet's test vectors hold it to the Rust code. */
import { bnToU8a, stringToU8a, u8aConcat } from '@polkadot/util';
import { blake2AsU8a, decodeAddress } from '@polkadot/util-crypto';
import { kernel } from './kernel.js';

export type Purpose = 'Enrol' | 'Login';

/** What the runtime API `loginGateApi.puzzle` answers. */
export interface Puzzle {
  genesis: Uint8Array;
  purpose: Purpose;
  anchor: number;
  anchorHash: Uint8Array;
  /** The effort to reach, which is the mean number of hashes that it takes. */
  difficulty: bigint;
  /** The first block in which a solution is too old. */
  expiresAt: number;
}

/** The argument of `loginGate.enrol` and `loginGate.login`. */
export interface Solution {
  anchor: number;
  counter: bigint;
}

const DOMAIN = stringToU8a('tollfree/puzzle/1');
const PURPOSE_INDEX = { Enrol: 0, Login: 1 };
const MAX = 2n ** 64n - 1n;

/** The counters tried between two turns of the event loop: some tens of milliseconds. */
const SLICE = 1n << 18n;

const word = (bytes: Uint8Array, index: number): bigint =>
  new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(8 * index, true);

/** The instance of a puzzle that `account` has to solve. */
export function seedOf(
  { genesis, purpose, anchorHash }: Pick<Puzzle, 'genesis' | 'purpose' | 'anchorHash'>,
  account: string | Uint8Array,
): Uint8Array {
  const index = [PURPOSE_INDEX[purpose]];
  return blake2AsU8a(u8aConcat(DOMAIN, genesis, index, anchorHash, decodeAddress(account)));
}

/** The highest difficulty that `counter` solves. */
export function effortOf(seed: Uint8Array, counter: bigint): bigint {
  const digest = blake2AsU8a(u8aConcat(seed, bnToU8a(counter, { bitLength: 64 })));
  return MAX / (word(digest, 0) || 1n);
}

/** The first counter in `from` to `to - 1` that solves the puzzle, if one does. */
export async function search(
  seed: Uint8Array,
  difficulty: bigint,
  from = 0n,
  to = MAX,
): Promise<bigint | undefined> {
  if (seed.length !== 32) throw new RangeError('A seed has 32 bytes');
  if (difficulty < 1n || difficulty > MAX) throw new RangeError('A difficulty is 1 to 2^64 - 1');
  if (from < 0n || to > MAX) throw new RangeError('A counter is 0 to 2^64 - 1');
  const run = await kernel();
  const words = [0, 1, 2, 3].map((index) => word(seed, index));
  for (let first = from; first < to; first += SLICE) {
    const end = first + SLICE < to ? first + SLICE : to;
    const counter = run(...words, first, end, MAX / difficulty);
    if (counter !== end) return counter;
    await new Promise((resolve) => setTimeout(resolve));
  }
  return undefined;
}

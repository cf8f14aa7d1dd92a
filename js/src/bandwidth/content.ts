/**
 * Roots and proofs of a body that is all in memory: the twin of the reputation pallet's `format`
 * module. Both are held to `pallets/reputation/tests/vectors.json`.
 */
import { bnToU8a, stringToU8a, u8aConcat, u8aToBigInt, u8aToHex, u8aToU8a } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { blake2AsU8a } from '@polkadot/util-crypto';

export const CHUNK_SIZE = 2048;
const RANDOM_CHUNKS = 3;

export interface Content {
  length: number;
  root: HexString;
}

export interface Commitment {
  content: Content;
  seatRoot: HexString;
}

/** Bytes are in hex, since polkadot.js would read a length prefix from a `Uint8Array`. */
export interface Opening {
  chunk: HexString;
  contentPath: HexString[];
  seatPath: HexString[];
}

const hash = (...parts: Uint8Array[]): Uint8Array => blake2AsU8a(u8aConcat(...parts), 256);
const hex = (bytes: Uint8Array): HexString => u8aToHex(bytes);

/** A number as eight little-endian bytes. */
export const u64 = (value: number): Uint8Array => bnToU8a(value, { bitLength: 64 });

const chunkCount = (length: number): number => Math.max(1, Math.ceil(length / CHUNK_SIZE));

function chunks(body: Uint8Array): Uint8Array[] {
  return Array.from({ length: chunkCount(body.length) }, (_, index) =>
    body.subarray(index * CHUNK_SIZE, (index + 1) * CHUNK_SIZE),
  );
}

/** The levels of a tree, leaves first. An odd last node moves up unchanged. */
function levels(leaves: Uint8Array[]): Uint8Array[][] {
  if (leaves.length === 1) return [leaves];
  const parents = Array.from({ length: Math.ceil(leaves.length / 2) }, (_, index) => {
    const pair = leaves.slice(2 * index, 2 * index + 2);
    return pair.length === 2 ? hash(...pair) : pair[0];
  });
  return [leaves, ...levels(parents)];
}

const contentTree = (body: Uint8Array): Uint8Array[][] =>
  levels(chunks(body).map((chunk) => hash(chunk)));

const seatTree = (body: Uint8Array, salt: Uint8Array): Uint8Array[][] =>
  levels(chunks(body).map((chunk, index) => hash(salt, u64(index), chunk)));

function root(length: number, tree: Uint8Array[][]): HexString {
  return hex(hash(stringToU8a('tollfree/root'), u64(length), tree[tree.length - 1][0]));
}

function path(tree: Uint8Array[][], index: number): HexString[] {
  return tree.flatMap((level, height) => level[(index >> height) ^ 1] ?? []).map(hex);
}

/** The length and content root of a body. */
export function contentOf(body: Uint8Array): Content {
  return { length: body.length, root: root(body.length, contentTree(body)) };
}

/** Binds seat leaves to one check and one witness, given by its 32-byte account id. */
export function seatSalt(check: number, witness: Uint8Array | HexString): Uint8Array {
  return hash(stringToU8a('tollfree/seat'), u64(check), u8aToU8a(witness));
}

/** The argument of `reputation.commit`. */
export function commitmentOf(body: Uint8Array, salt: Uint8Array): Commitment {
  return { content: contentOf(body), seatRoot: root(body.length, seatTree(body, salt)) };
}

/** The chunks that a seat must open. The runtime API's `seats` gives the same list. */
export function sampledChunks(seed: Uint8Array, salt: Uint8Array, length: number): number[] {
  const last = chunkCount(length) - 1;
  const own = hash(stringToU8a('tollfree/sample'), seed, salt);
  const moved = new Map<number, number>();
  const picked: number[] = [];
  for (let step = 0; step < Math.min(RANDOM_CHUNKS, last); step++) {
    const random = u8aToBigInt(hash(own, u64(step)).subarray(0, 16));
    const place = step + Number(random % BigInt(last - step));
    picked.push(moved.get(place) ?? place);
    moved.set(place, moved.get(step) ?? step);
  }
  return [...picked.sort((a, b) => a - b), last];
}

/** The argument of `reputation.prove`. */
export function proofOf(body: Uint8Array, salt: Uint8Array, indices: number[]): Opening[] {
  const [all, content, seat] = [chunks(body), contentTree(body), seatTree(body, salt)];
  return indices.map((index) => {
    if (!(index in all)) throw new Error(`A body of ${body.length} bytes has no chunk ${index}`);
    return {
      chunk: hex(all[index]),
      contentPath: path(content, index),
      seatPath: path(seat, index),
    };
  });
}

/** Enrolment, login and logout through stock `@polkadot/api`. */
import type { ApiPromise } from '@polkadot/api';
import type { KeyringPair } from '@polkadot/keyring/types';
import type { Enum, Option, Struct, U8aFixed, u32, u64 } from '@polkadot/types';
import { ed25519PairFromRandom } from '@polkadot/util-crypto';
import type { Keypair } from '@polkadot/util-crypto/types';
import { type Included, sendOk } from '../chain.js';
import { type Purpose, type Puzzle, search, seedOf, type Solution } from './puzzle.js';

/** The pool's `Custom error` numbers. */
export const REFUSAL = {
  LoginLive: 64,
  NotLoggedIn: 65,
  AlreadyMember: 66,
  NoPlace: 67,
  UnknownAnchor: 68,
  SolutionAged: 69,
  BadSolution: 70,
  SolutionSpent: 71,
  TooSoon: 72,
} as const;

export interface Login {
  /** The client's ed25519 public key. */
  key: Uint8Array;
  since: number;
  /** The first block in which the login is no longer live. */
  expiresAt: number;
}

interface PuzzleCodec extends Struct {
  genesis: U8aFixed;
  purpose: Enum;
  anchor: u32;
  anchorHash: U8aFixed;
  difficulty: u64;
  expiresAt: u32;
}

interface LoginCodec extends Struct {
  key: U8aFixed;
  since: u32;
  expiresAt: u32;
}

/** The counters tried before the puzzle is fetched again: a second or two. */
const TRIES_PER_PUZZLE = 1n << 23n;

/** The puzzle to solve for the next block. */
export async function currentPuzzle(api: ApiPromise, purpose: Purpose): Promise<Puzzle> {
  const answer = await api.call.loginGateApi.puzzle<Option<PuzzleCodec>>(purpose);
  if (answer.isNone) throw new Error('The chain has no puzzle until it has made its first block');
  const puzzle = answer.unwrap();
  return {
    genesis: puzzle.genesis.toU8a(),
    purpose,
    anchor: puzzle.anchor.toNumber(),
    anchorHash: puzzle.anchorHash.toU8a(),
    difficulty: puzzle.difficulty.toBigInt(),
    expiresAt: puzzle.expiresAt.toNumber(),
  };
}

/** The account's login, if it is live in the best block. */
export async function liveLogin(api: ApiPromise, account: string): Promise<Login | undefined> {
  const answer = await api.call.loginGateApi.liveLogin<Option<LoginCodec>>(account);
  if (answer.isNone) return undefined;
  const { key, since, expiresAt } = answer.unwrap();
  return { key: key.toU8a(), since: since.toNumber(), expiresAt: expiresAt.toNumber() };
}

/**
 * Solves the current puzzle. Every try has the same chance, so moving on to a newer puzzle loses
 * nothing, and the solution is fresh however long the search took.
 */
export async function solve(api: ApiPromise, purpose: Purpose, account: string): Promise<Solution> {
  for (let from = 0n; ; from += TRIES_PER_PUZZLE) {
    const puzzle = await currentPuzzle(api, purpose);
    const seed = seedOf(puzzle, account);
    const counter = await search(seed, puzzle.difficulty, from, from + TRIES_PER_PUZZLE);
    if (counter !== undefined) return { anchor: puzzle.anchor, counter };
  }
}

/** Makes a key that has never held a token a newcomer. */
export async function enrol(api: ApiPromise, account: KeyringPair): Promise<Included> {
  const solution = await solve(api, 'Enrol', account.address);
  return sendOk(api, api.tx.loginGate.enrol(solution), account);
}

/** Logs in, and returns the new login key. Only this client should ever hold it. */
export async function login(
  api: ApiPromise,
  account: KeyringPair,
): Promise<Included & { loginKey: Keypair }> {
  const loginKey = ed25519PairFromRandom();
  const solution = await solve(api, 'Login', account.address);
  const call = api.tx.loginGate.login(loginKey.publicKey, solution);
  return { ...(await sendOk(api, call, account)), loginKey };
}

/** Ends the account's login. This takes the account's key, not the login key. */
export function logout(api: ApiPromise, account: KeyringPair): Promise<Included> {
  return sendOk(api, api.tx.loginGate.logout(), account);
}

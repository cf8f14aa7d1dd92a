/** Who takes part in a flood, and how the chain is set up for them. */
import type { ApiPromise } from '@polkadot/api';
import { key, type Transaction } from 'tollfree';
import { type Account, accounts } from '../signer.js';
import { administer, admit, createGroup, fit, fund, spaceOf, type Stage } from '../stage.js';

/** The size of a flood. */
export interface Plan {
  /** The members who flood. Half have quota enough for the whole run, and half run out. */
  members: number;
  /** The strangers who send remarks. As many again send bad puzzles. */
  strangers: number;
  /** For how many blocks all the members send. */
  blocks: number;
  /** The length of a remark from a member with quota enough, at least 4. */
  remarkBytes: number;
  /** How many transactions each sender signs in advance, beside those that the pool will take. */
  spare: number;
  /** After so many blocks in which none of its transactions landed, a member sends them again. */
  stallBlocks?: number;
}

export interface Roles {
  /** Members with quota enough to keep the lane full. */
  heavy: Account[];
  /** Students, who run out and offend. */
  offenders: Account[];
  /** Students who send one transaction each. */
  honest: Account[];
  /** Non-members with tokens. */
  payers: Account[];
  /** Keys that the chain has never seen, which send remarks. */
  strangers: Account[];
  /** Keys that the chain has never seen, which try to enrol without solving the puzzle. */
  guessers: Account[];
}

/** How many accounts have each role. */
export type Sizes = Record<keyof Roles, number>;

export interface Cast extends Roles {
  /** How many transactions a heavy member can expect the pool to take during the run. */
  heavyShare: number;
  /** A student's quota of transactions. */
  studentQuota: number;
  /** How many unpaid transactions the pool holds for one account. */
  maxPending: number;
}

/** A flood goes on for at most this many blocks more, while it waits for something. */
export const PATIENCE = 60;

const HONEST_PER_BLOCK = 2;
const PAYERS = 50;

/** A remark of this length. Another `variant` gives other bytes, which no ban covers. */
export function remark(api: ApiPromise, length: number, variant = 0): Transaction {
  const text = Buffer.alloc(length);
  text.writeUInt32LE(variant);
  return api.tx.system.remark(`0x${text.toString('hex')}`);
}

export function sizesOf({ members, strangers, blocks }: Plan): Sizes {
  const [half, honest] = [members / 2, HONEST_PER_BLOCK * blocks];
  return { heavy: half, offenders: half, honest, payers: PAYERS, strangers, guessers: strangers };
}

/** Makes the keys, admits the members, funds the payers, and runs `calls` as root. */
export async function assemble(
  { api, lane }: Stage,
  plan: Plan,
  sizes: Sizes,
  calls: Transaction[] = [],
): Promise<Cast> {
  const [heavy, offenders] = [accounts(sizes.heavy), accounts(sizes.offenders)];
  const [honest, payers] = [accounts(sizes.honest), accounts(sizes.payers)];
  const maxPending = Number(api.consts.feeWaiver.maxPending);
  const each = await spaceOf(api, remark(api, plan.remarkBytes));
  // A free transaction gives back part of the weight that it declares, and never half.
  const most = fit({ ...each, time: each.time / 2 }, lane);
  const share = (blocks: number): number => Math.ceil((most * blocks) / heavy.length) + maxPending;

  await administer(api, [
    ...calls,
    createGroup(api, 'heavy', {
      places: heavy.length,
      transactions: 2 * share(plan.blocks + PATIENCE),
      each,
      window: { Sliding: 300 },
    }),
    ...admit(api, 'heavy', heavy),
    ...admit(api, 'students', [...offenders, ...honest]),
    ...fund(api, payers),
  ]);
  return {
    heavy,
    offenders,
    honest,
    payers,
    strangers: accounts(sizes.strangers),
    guessers: accounts(sizes.guessers),
    heavyShare: share(1.1 * plan.blocks),
    studentQuota: (await quotaOf(api, key('//Student1').address)).transactions,
    maxPending,
  };
}

export interface Quota {
  transactions: number;
  time: number;
  length: number;
  /** The length of the window, in blocks. */
  window: number;
}

/** The quota that the chain gives a member. */
export async function quotaOf(api: ApiPromise, member: string): Promise<Quota> {
  const { policy } = (await api.call.feeWaiverApi.status(member)).toJSON() as unknown as {
    policy: {
      quota: { transactions: number; weight: { refTime: number | string }; bytes: number };
      window: Record<string, number>;
    };
  };
  const { transactions, weight, bytes } = policy.quota;
  const [window] = Object.values(policy.window);
  return { transactions, time: Number(weight.refTime), length: Number(bytes), window };
}

/** The fee waiver's runtime API and error codes, typed. */
import type { ApiPromise } from '@polkadot/api';
import type { Transaction } from './chain.js';

/** Why a transaction is not free, by the number in the pool's `Custom error`. */
export const REASONS = {
  NotMember: 1,
  Tip: 2,
  Immortal: 3,
  NotNormalClass: 4,
  CallNotCovered: 5,
  RecipientNotCovered: 6,
  Suspended: 7,
  LoggedOut: 8,
  AboveTransactionLimit: 9,
  AboveQuota: 10,
  AboveLane: 11,
  QuotaUsedUp: 12,
  TooManyPending: 13,
  BatchTooDeep: 14,
} as const;

export type Reason = keyof typeof REASONS;

/** The parts of `FeeWaiverApi.status` that the demo and the tests use. */
export interface Status {
  block: number;
  remaining: { transactions: number; bytes: number };
  nextRefill: number | null;
  fullRefill: number | null;
  suspendedUntil: number | null;
  offences: number;
  notFree: Reason | null;
}

/** Where an account stands for the next block. */
export async function status(api: ApiPromise, address: string): Promise<Status> {
  return (await api.call.feeWaiverApi.status(address)).toJSON() as unknown as Status;
}

/** The fee that a wallet would show for this sender. */
export async function quote(transaction: Transaction, address: string): Promise<bigint> {
  return (await transaction.paymentInfo(address)).partialFee.toBigInt();
}

/** Opens checks, plays a witness and reads the results, through stock `@polkadot/api`. */
import type { ApiPromise } from '@polkadot/api';
import type { KeyringPair } from '@polkadot/keyring/types';
import type { Event } from '@polkadot/types/interfaces';
import { hexToString } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { findEvent, type Included, sendOk, type Transaction, until, untilEvent } from '../chain.js';
import { commitmentOf, proofOf, seatSalt } from './content.js';
import type { Request, SignedReceipt } from './receipt.js';

export interface Seat {
  check: number;
  voting: boolean;
  request: Request;
  duty: { commit?: { deadline: number }; prove?: { deadline: number; chunks: number[] } };
}

export interface Verdict {
  check: number;
  agent: string;
  client: string;
  cause: 'Witnessed' | 'Decoy' | 'Duplicate';
  verdict: 'Passed' | 'Tampered' | 'Inconclusive';
  /** What the receipt billed. */
  bytes: number;
  provenBytes: number | null;
}

export interface Ranked {
  account: string;
  score: number;
  status: 'Unvetted' | 'Vetted' | 'Caught' | null;
}

function fields<T>({ data }: Event): T {
  return Object.fromEntries((data.names ?? []).map((name, at) => [name, data[at].toJSON()])) as T;
}

/** Sends transactions of one key at once, and waits until all have succeeded. */
async function sendAll(
  api: ApiPromise,
  signer: KeyringPair,
  transactions: Transaction[],
): Promise<Included[]> {
  if (transactions.length === 0) return [];
  const first = (await api.rpc.system.accountNextIndex(signer.address)).toNumber();
  return Promise.all(transactions.map((it, at) => sendOk(api, it, signer, { nonce: first + at })));
}

/** Opens a witnessed check on each receipt, and returns their numbers. */
export async function openChecks(
  api: ApiPromise,
  client: KeyringPair,
  receipts: SignedReceipt[],
): Promise<number[]> {
  const calls = receipts.map((receipt) => api.tx.reputation.openCheck(receipt));
  return (await sendAll(api, client, calls)).map(({ events }) => {
    const opened = findEvent(events, 'reputation.CheckOpened');
    if (!opened) throw new Error('The call succeeded, but no check opened');
    return fields<{ check: number }>(opened).check;
  });
}

/** A witness's seats in the open checks. */
export async function seatsOf(api: ApiPromise, witness: string): Promise<Seat[]> {
  const seats = (await api.call.reputationApi.seats(witness)).toJSON() as unknown as Seat[];
  return seats.map((seat) => ({
    ...seat,
    request: { ...seat.request, url: hexToString(seat.request.url as HexString) },
  }));
}

/**
 * Answers a witness's seats in `checks` until those have settled, with the bodies that `download`
 * gives. Returns the transactions that it sent.
 */
export async function attend(
  api: ApiPromise,
  witness: KeyringPair,
  checks: number[],
  download: (request: Request) => Promise<Uint8Array>,
): Promise<Included[]> {
  const bodies = new Map<number, Uint8Array>();
  const answer = async ({ check, request, duty }: Seat): Promise<Transaction[]> => {
    if (!checks.includes(check) || !(duty.commit ?? duty.prove)) return [];
    const body = bodies.get(check) ?? (await download(request));
    bodies.set(check, body);
    const salt = seatSalt(check, witness.addressRaw);
    return duty.prove
      ? [api.tx.reputation.prove(check, proofOf(body, salt, duty.prove.chunks))]
      : [api.tx.reputation.commit(check, commitmentOf(body, salt))];
  };

  const sent: Included[] = [];
  await until(api, `checks ${checks.join(', ')} to settle`, async () => {
    const answers = await Promise.all((await seatsOf(api, witness.address)).map(answer));
    sent.push(...(await sendAll(api, witness, answers.flat())));
    const overview = (await api.call.reputationApi.overview()).toJSON() as { openChecks: number[] };
    return !checks.some((check) => overview.openChecks.includes(check));
  });
  return sent;
}

/** Waits for the first verdict of a check that has not settled yet. */
export async function untilVerdict(api: ApiPromise, check: number): Promise<Verdict> {
  const matches = (event: Event): boolean => fields<Verdict>(event).check === check;
  return fields(await untilEvent(api, 'reputation.VerdictReached', matches));
}

/** A role's whole ranking at the best block, read in pages. */
export async function ranking(
  api: ApiPromise,
  role: 'Agent' | 'Client' | 'Witness',
  pageSize = 100,
): Promise<Ranked[]> {
  const at = await api.at(await api.rpc.chain.getBlockHash());
  const all: Ranked[] = [];
  let after: unknown = null;
  do {
    const answer = await at.call.reputationApi.ranking(role, after, pageSize);
    const page = answer.toJSON() as unknown as { entries: Ranked[]; next: unknown };
    all.push(...page.entries);
    after = page.next;
  } while (after);
  return all;
}

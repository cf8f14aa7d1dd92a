/** Reads what happened in a flood's blocks from the chain, once the flood is over. */
import type { DispatchInfo, EventRecord } from '@polkadot/types/interfaces';
import { hexToU8a, u8aToBigInt } from '@polkadot/util';
import type { HexString } from '@polkadot/util/types';
import { findEvent } from 'tollfree';
import { senderOf } from '../signer.js';
import type { Load, Space, Stage } from '../stage.js';
import { sum } from '../stats.js';
import { type Quota, quotaOf } from './cast.js';
import { type Outcome, outcomeOf } from './outcome.js';
import type { Trace } from './run.js';

/** A signed transaction in a block, with the space that its `system` event reports. */
export interface Landed extends Space {
  sender: HexString;
  /** A fee, quota or a seat's pass paid for it, or it only recorded an offence. */
  kind: 'paid' | 'quota' | 'seat' | 'offence';
}

export interface Block {
  number: number;
  slot: number;
  /** The fee multiplier that the block left for the next, in parts of 10^18. */
  multiplier: bigint;
  /** What the seats lent to the members' room. */
  lent: Space;
  transactions: Landed[];
  /** The reputation pallet's events, each with its fields. */
  reputation: { name: string; fields: Record<string, unknown> }[];
}

/** What a run left on the chain. */
export interface Chain extends Pick<Stage, 'lane' | 'room'> {
  /** The block before the first. */
  before: Block;
  blocks: Block[];
  /** The quota of everyone who sent under quota. */
  quotas: Map<HexString, Quota>;
}

/** All that is known of a flood. */
export type Flood = Trace & Chain & Pick<Stage, 'buildTimes'>;

const SEAT_EVENTS = ['reputation.Committed', 'reputation.Abstained', 'reputation.ProofChecked'];

function landed(sender: HexString, bytes: HexString, records: EventRecord[]): Landed {
  const events = records.map(({ event }) => event);
  const has = (name: string): boolean => findEvent(events, name) !== undefined;
  const failed = findEvent(events, 'system.ExtrinsicFailed');
  const outcome = failed ?? findEvent(events, 'system.ExtrinsicSuccess');
  if (!outcome) throw new Error(`A transaction from ${sender} has no outcome`);
  const { weight } = outcome.data.at(-1) as DispatchInfo;

  let kind: Landed['kind'] = 'quota';
  if (has('transactionPayment.TransactionFeePaid')) kind = 'paid';
  else if (failed && has('feeWaiver.Suspended')) kind = 'offence';
  else if (SEAT_EVENTS.some(has)) kind = 'seat';
  return { sender, kind, time: weight.refTime.toNumber(), length: bytes.length / 2 - 1 };
}

async function readBlock(stage: Stage, number: number, kept?: Outcome): Promise<Block> {
  const { api, wire } = stage;
  const body = await wire.body(number);
  const outcome = kept ?? (await outcomeOf(stage, number));
  const [events, slot, multiplier, load] = outcome.map((value) => hexToU8a(value));
  const type = api.registry.createLookupType(api.query.system.events.creator.meta.type.asPlain);
  const records = Array.from(api.createType(type, events) as unknown as EventRecord[]);
  const loadType = api.query.feeWaiver.lent.creator.meta.type.asPlain;
  const lent = api
    .createType(api.registry.createLookupType(loadType), load)
    .toJSON() as unknown as Load;
  const byExtrinsic = body.map((): EventRecord[] => []);
  for (const record of records) {
    const { phase } = record;
    if (phase.isApplyExtrinsic) byExtrinsic[phase.asApplyExtrinsic.toNumber()].push(record);
  }
  return {
    number,
    slot: Number(u8aToBigInt(slot)),
    multiplier: u8aToBigInt(multiplier),
    lent: { time: Number(lent.weight.refTime), length: lent.length },
    transactions: body.flatMap((bytes, at) => {
      const sender = senderOf(bytes);
      return sender ? [landed(sender, bytes, byExtrinsic[at])] : [];
    }),
    reputation: records
      .filter(({ event }) => event.section === 'reputation')
      .map(({ event: { method, data } }) => ({
        name: method,
        fields: Object.fromEntries(data.map((it, at) => [data.names?.[at], it.toJSON()])),
      })),
  };
}

/** Reads the blocks from `first` to `last`. The node must still have those not in `outcomes`. */
export async function readChain(
  stage: Stage,
  { first, last, outcomes }: Pick<Trace, 'first' | 'last'> & Partial<Pick<Trace, 'outcomes'>>,
): Promise<Chain> {
  const before = await readBlock(stage, first - 1, outcomes?.get(first - 1));
  const blocks: Block[] = [];
  for (let number = first; number <= last; number++) {
    blocks.push(await readBlock(stage, number, outcomes?.get(number)));
  }
  const quotas = new Map<HexString, Quota>();
  for (const { sender } of blocks.flatMap((block) => ofKind(block, 'quota'))) {
    if (!quotas.has(sender)) quotas.set(sender, await quotaOf(stage.api, sender));
  }
  return { lane: stage.lane, room: stage.room, before, blocks, quotas };
}

export async function readFlood(stage: Stage, trace: Trace): Promise<Flood> {
  return { ...trace, ...(await readChain(stage, trace)), buildTimes: stage.buildTimes };
}

export function ofKind({ transactions }: Block, ...kinds: Landed['kind'][]): Landed[] {
  return transactions.filter(({ kind }) => kinds.includes(kind));
}

/** The members' room in a block, given the size that it has in every block. */
export function roomIn({ lent }: Block, room: Space): Space {
  return { time: room.time + lent.time, length: room.length + lent.length };
}

/** The block's transactions that paid no fee. */
export function freeOf(block: Block): Landed[] {
  return ofKind(block, 'quota', 'seat', 'offence');
}

/** The share of `limit` that the transactions take, by time or by length, whichever is larger. */
export function shareOf(transactions: Space[], limit: Space): number {
  const share = (part: keyof Space): number =>
    sum(transactions.map((it) => it[part])) / limit[part];
  return Math.max(share('time'), share('length'));
}

/** A dev node for one benchmark, its limits, and the accounts that a benchmark sets up on it. */
import { readFileSync } from 'node:fs';
import type { ApiPromise } from '@polkadot/api';
import type { Weight } from '@polkadot/types/interfaces';
import type { HexString } from '@polkadot/util/types';
import { connect, key, sudo, type Transaction } from 'tollfree';
import { type DevNode, startNode } from '../stage/node.js';
import type { Own } from '../stage/programs.js';
import { type Account, senderOf } from './signer.js';
import { type Head, Wire } from './wire.js';

const ENDOWMENT = 10n ** 16n;

/** A node limits the requests under way on one connection, so a flood takes this many. */
const CONNECTIONS = 8;

/** Space in a block: weight as time, in picoseconds, and length in bytes. */
export interface Space {
  time: number;
  length: number;
}

export interface Stage {
  node: DevNode;
  api: ApiPromise;
  wire: Wire;
  head: Head;
  /** How many milliseconds the node took to build each block, by the block's number. */
  buildTimes: Map<number, number>;
  /** The whole free lane. */
  lane: Space;
  /** What the lane leaves to members in every block, beside the rooms for seats and puzzles. */
  room: Space;
}

export interface Load {
  weight: { refTime: number | string };
  length: number;
}

interface BlockWeights {
  perClass: { normal: Record<'baseExtrinsic' | 'maxExtrinsic' | 'maxTotal', Load['weight']> };
}

function constant<T>(api: ApiPromise, pallet: string, name: string): T {
  return api.consts[pallet][name].toJSON() as T;
}

function normalClass(api: ApiPromise): BlockWeights['perClass']['normal'] {
  return constant<BlockWeights>(api, 'system', 'blockWeights').perClass.normal;
}

function laneLimits(api: ApiPromise): Pick<Stage, 'lane' | 'room'> {
  const share = constant<number>(api, 'feeWaiver', 'laneShare') / 1e9;
  const { max } = constant<{ max: { normal: number } }>(api, 'system', 'blockLength');
  const lane = {
    time: share * Number(normalClass(api).maxTotal.refTime),
    length: share * max.normal,
  };
  const [seats, puzzles] = ['seatRoom', 'puzzleRoom'].map((name) =>
    constant<Load>(api, 'feeWaiver', name),
  );
  const room = {
    time: lane.time - Number(seats.weight.refTime) - Number(puzzles.weight.refTime),
    length: lane.length - seats.length - puzzles.length,
  };
  return { lane, room };
}

/** Starts a node with bans on and otherwise its default settings or `args`, and connects to it. */
export async function startStage(
  own: Own,
  lifetimeMinutes?: number,
  args?: string[],
): Promise<Stage> {
  const buildTimes = new Map<number, number>();
  const onLog = (line: string): void => {
    const built = /Prepared block for proposing at (\d+) \((\d+) ms\)/.exec(line);
    if (built) buildTimes.set(Number(built[1]), Number(built[2]));
  };
  const node = await own(startNode({ onLog, lifetimeMinutes, args }));
  return { ...(await stageOn(node, own)), buildTimes };
}

/** Connects to a node that is running, and whose log is not read. */
export async function stageOn(node: DevNode, own: Own): Promise<Stage> {
  const api = await connect(node.url);
  await own({ stop: () => api.disconnect() });
  const wire = await own(Wire.open(node.url));
  return { node, api, wire, head: await wire.follow(), buildTimes: new Map(), ...laneLimits(api) };
}

/** Further connections, for a flood. */
export function openWires({ url }: DevNode, own: Own): Promise<Wire[]> {
  return Promise.all(Array.from({ length: CONNECTIONS }, () => own(Wire.open(url))));
}

/** Leaves out the pages of mapped files, such as the database's, which the kernel can take back. */
export function heapMiB({ pid }: DevNode): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(/RssAnon:\s+(\d+) kB/.exec(status)?.[1]) / 1024;
}

/** The space that a transaction asks for, as a block counts it. */
export async function spaceOf(api: ApiPromise, call: Transaction): Promise<Space> {
  const signed = api.tx(call.toU8a()).signFake(key('//Bob').address, {
    blockHash: api.genesisHash,
    genesisHash: api.genesisHash,
    nonce: 0,
    runtimeVersion: api.runtimeVersion,
  });
  const bytes = signed.toU8a();
  const info = await api.call.transactionPaymentApi.queryInfo(bytes, bytes.length);
  const { refTime } = (info as unknown as { weight: Weight }).weight;
  const base = Number(normalClass(api).baseExtrinsic.refTime);
  return { time: refTime.toNumber() + base, length: bytes.length };
}

/** How many transactions that take `each` fit in `space`. */
export function fit(each: Space, space: Space): number {
  return Math.floor(Math.min(space.time / each.time, space.length / each.length));
}

/** Makes a group in which so many remarks or transfers, of `each` at most, are free per window. */
export function createGroup(
  api: ApiPromise,
  name: string,
  options: { places: number; transactions: number; each: Space; window: object },
): Transaction {
  const { places, transactions, each, window } = options;
  // Twice the estimate, so that the count is the limit that binds.
  const weight = (times: number): object => ({
    refTime: 2 * times * each.time,
    proofSize: times * 2 ** 20,
  });
  const policy = {
    quota: { transactions, weight: weight(transactions), bytes: 2 * transactions * each.length },
    window,
    maxTransaction: { weight: weight(1), length: 2 * each.length },
    calls: ['Remark', 'Transfer'],
    recipients: 'Anyone',
    penalty: { Escalating: { base: 15, cap: 1000 } },
    forgiveAfter: 1000,
    needsLogin: false,
  };
  return api.tx.feeWaiver.createGroup(name, policy, places, null);
}

export function admit(api: ApiPromise, group: string, members: Account[]): Transaction[] {
  return members.map(({ id }) => api.tx.feeWaiver.admit(id, group));
}

export function fund(api: ApiPromise, holders: Account[]): Transaction[] {
  return holders.map(({ id }) => api.tx.balances.forceSetBalance(id, ENDOWMENT));
}

/** Runs the calls as root and in order, in as few blocks as their weight allows. */
export async function administer(api: ApiPromise, calls: Transaction[]): Promise<void> {
  const { time } = await spaceOf(api, api.tx.utility.batchAll(calls));
  if (time < 0.9 * Number(normalClass(api).maxExtrinsic.refTime)) {
    await sudo(api, ...calls);
    return;
  }
  if (calls.length === 1) throw new Error(`${calls[0].method.method} does not fit in a block`);
  const half = Math.ceil(calls.length / 2);
  await administer(api, calls.slice(0, half));
  await administer(api, calls.slice(half));
}

/** Submits just after a block, and gives the blocks that the transactions then took. */
export async function land({ wire, head }: Stage, transactions: HexString[]): Promise<number[]> {
  const first = head.number + 1;
  await Promise.all(transactions.map((transaction) => wire.submitOk(transaction)));
  const blocks: number[] = [];
  for (let block = first, left = transactions.length; left > 0; block++) {
    if (block > first + 20) throw new Error(`${left} transactions never reached a block`);
    await head.reach(block);
    const landed = (await wire.body(block)).filter(senderOf).length;
    if (landed > 0) blocks.push(block);
    left -= landed;
  }
  return blocks;
}

/** The milliseconds that the node took to build a block. */
export function buildTime({ buildTimes }: Stage, block: number): number {
  const time = buildTimes.get(block);
  if (time === undefined) throw new Error(`The node's log has no time for block ${block}`);
  return time;
}

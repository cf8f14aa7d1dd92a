/** Judges a flood: first whether it was one, and then each promise. */
import type { HexString } from '@polkadot/util/types';
import type { Finding } from '../report.js';
import { count, median, quantile } from '../stats.js';
import { type Block, type Flood, freeOf, type Landed, ofKind, roomIn, shareOf } from './record.js';
import type { Probe } from './traffic.js';

const PAID_DELAY = 2;
const HONEST_DELAY = 3;

const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;

/** In blocks from the best block at sending, so that 1 is the least. */
export function delayOf({ sent, landed = Infinity }: Probe): number {
  return landed - sent;
}

/** Such as `590 in 1, 10 in 2`. */
function histogram(probes: Probe[]): string {
  const delays = probes.map(delayOf);
  const entry = (delay: number): string =>
    `${count(delays.filter((it) => it === delay).length)} ${delay < Infinity ? `in ${delay}` : 'never'}`;
  return [...new Set(delays)]
    .sort((a, b) => a - b)
    .map(entry)
    .join(', ');
}

/** The blocks for which all members sent, in which the members' room had no space for two more. */
export function fullBlocks({
  blocks,
  full,
  room,
}: Pick<Flood, 'blocks' | 'full' | 'room'>): Block[] {
  return blocks.filter((block) => {
    const members = ofKind(block, 'quota', 'offence');
    const more = members.slice(-2);
    return block.number >= full && shareOf([...members, ...more], roomIn(block, room)) > 1;
  });
}

export function laneWasFull(flood: Pick<Flood, 'blocks' | 'full' | 'last' | 'room'>): Finding {
  const [full, all] = [fullBlocks(flood).length, flood.last - flood.full + 1];
  const free = flood.blocks.filter(({ number }) => number >= flood.full).map(freeOf);
  const usual = count(median(free.map(({ length }) => length)));
  return {
    what: 'The flooders keep the lane full, in nine blocks of ten or more',
    figure: `${full} of ${all} blocks, with a median of ${usual} free transactions`,
    held: full >= 0.9 * all,
  };
}

export function halfOffended({ blocks, cast }: Pick<Flood, 'blocks' | 'cast'>): Finding {
  const offences = blocks.flatMap((block) => ofKind(block, 'offence'));
  const suspended = new Set(offences.map(({ sender }) => sender));
  return {
    what: 'Half of them run out and offend',
    figure: `${count(suspended.size)} suspended`,
    held:
      offences.length === cast.offenders.length &&
      cast.offenders.every(({ id }) => suspended.has(id)),
  };
}

export function junkStayedOut({ blocks, cast }: Flood): Finding {
  const junk = new Set([...cast.strangers, ...cast.guessers].map(({ id }) => id));
  const landed = blocks.flatMap((it) => it.transactions).filter(({ sender }) => junk.has(sender));
  return {
    what: 'Junk and bad puzzles take no block space',
    figure: `${landed.length} in blocks`,
    held: landed.length === 0,
  };
}

export function paidLandSoon({ paid }: Pick<Flood, 'paid'>): Finding {
  const slow = quantile(paid.map(delayOf), 0.99);
  return {
    what: `Paid transactions land within ${PAID_DELAY} blocks at the 99th percentile`,
    figure: `${slow}; ${histogram(paid)}`,
    held: slow <= PAID_DELAY,
  };
}

export function feesStayLevel({ before, blocks }: Flood): Finding {
  const values = [before, ...blocks].map(({ multiplier }) => multiplier);
  const rises = values.filter((value, at) => at > 0 && value > values[at - 1]).length;
  const [first, last] = [0, -1].map((at) => (Number(values.at(at)) / 1e18).toFixed(6));
  return {
    what: 'The fee multiplier does not rise',
    figure: `${rises} rises; ${first} before and ${last} after`,
    held: rises === 0,
  };
}

export function freeKeepsToItsShare({
  blocks,
  lane,
  room,
}: Pick<Flood, 'blocks' | 'lane' | 'room'>): Finding {
  const ofLane = Math.max(...blocks.map((block) => shareOf(freeOf(block), lane)));
  const ofRoom = Math.max(
    ...blocks.map((it) => shareOf(ofKind(it, 'quota', 'offence'), roomIn(it, room))),
  );
  return {
    what: 'Free traffic never passes its share of a block',
    figure: `at most ${percent(ofLane)} of the lane, and ${percent(ofRoom)} of the members' room`,
    held: ofLane <= 1 && ofRoom <= 1,
  };
}

export function nobodyPassesQuota({ blocks, quotas }: Pick<Flood, 'blocks' | 'quotas'>): Finding {
  const history = new Map<HexString, (Landed & { block: number })[]>();
  const over = new Set<HexString>();
  let most = 0;
  for (const block of blocks) {
    for (const transaction of ofKind(block, 'quota')) {
      const { sender } = transaction;
      const quota = quotas.get(sender);
      if (!quota) throw new Error(`${sender} has no quota`);
      const used = [...(history.get(sender) ?? []), { ...transaction, block: block.number }].filter(
        (earlier) => earlier.block > block.number - quota.window,
      );
      history.set(sender, used);
      const share = Math.max(used.length / quota.transactions, shareOf(used, quota));
      if (share > 1) over.add(sender);
      most = Math.max(most, share);
    }
  }
  return {
    what: 'No account gets more than its quota',
    figure: `${over.size} of ${count(history.size)} did; the most used is ${percent(most)}`,
    held: over.size === 0,
  };
}

export function honestLandSoon({ honest }: Pick<Flood, 'honest'>): Finding {
  const slowest = Math.max(...honest.map(delayOf));
  return {
    what: `A member who has used no quota lands within ${HONEST_DELAY} blocks`,
    figure: `${slowest} at most; ${histogram(honest)}`,
    held: honest.length > 0 && slowest <= HONEST_DELAY,
  };
}

export function checkIsJudged({ blocks }: Flood): Finding {
  const named = (wanted: string): { block: number; fields: Record<string, unknown> }[] =>
    blocks.flatMap(({ number, reputation }) =>
      reputation.flatMap(({ name, fields }) => (name === wanted ? { block: number, fields } : [])),
    );
  const what = 'A witnessed check reaches its verdict, with no witness absent';
  const [[opened], [drawn], [verdict]] = ['CheckOpened', 'SeatsDrawn', 'VerdictReached'].map(named);
  if (!verdict) return { what, figure: opened ? 'no verdict' : 'it never opened', held: false };

  const seats = (drawn.fields.witnesses as string[]).length;
  const [credited, penalised] = ['WitnessCredited', 'WitnessPenalised'].map(
    (it) => named(it).length,
  );
  const outcome = String(verdict.fields.verdict).toLowerCase();
  const took = verdict.block - opened.block;
  return {
    what,
    figure: `${outcome} after ${took} blocks; ${credited} of ${seats} credited, ${penalised} penalised`,
    held: outcome === 'passed' && credited === seats && penalised === 0,
  };
}

export function noSlotIsMissed({ before, blocks, buildTimes }: Flood): Finding {
  const slots = blocks[blocks.length - 1].slot - before.slot;
  const slowest = Math.max(...blocks.map(({ number }) => buildTimes.get(number) ?? 0));
  return {
    what: 'No block slot is missed',
    figure: `${blocks.length} blocks in ${slots} slots; the slowest took ${slowest} ms to build`,
    held: slots === blocks.length,
  };
}

/** What makes the load a flood. */
export const CONDITIONS = [laneWasFull, halfOffended];

export const PROMISES = [
  paidLandSoon,
  feesStayLevel,
  freeKeepsToItsShare,
  nobodyPassesQuota,
  junkStayedOut,
  honestLandSoon,
  checkIsJudged,
  noSlotIsMissed,
];

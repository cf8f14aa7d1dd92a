/** Judges a flood through gossip: first whether it was one, and then each promise. */
import * as flood from '../flood/promises.js';
import type { Block } from '../flood/record.js';
import type { Finding } from '../report.js';
import { count, sum } from '../stats.js';
import type { Gossip } from './run.js';

/** GRANDPA votes two blocks behind the best, and a round can take until the next but one. */
const FINALITY_LAG = 6;

/** The blocks that finality may take to be that near again, once all three nodes are linked. */
const RECOVERY = 10;

/** A transaction keeps its place until it is final, so the pools starve while finality stands still. */
function laneWasFull(gossip: Gossip): Finding {
  const { blocks, full, parted, rejoined } = gossip;
  const counts = ({ number }: Block): boolean =>
    number >= full && (number <= parted || number > rejoined + RECOVERY);
  const [filled, all] = [flood.fullBlocks(gossip), blocks].map((it) => it.filter(counts).length);
  return {
    what: 'The flooders keep the lane full, in nine blocks of ten, while finality keeps up',
    figure: `${filled} of ${all} blocks, and ${flood.fullBlocks(gossip).length - filled} others`,
    held: filled >= 0.9 * all,
  };
}

function poolsWereFull({ flooded, full, last }: Gossip): Finding {
  const all = last - full + 1;
  const blocks = flooded.map(({ fullAt }) => [...fullAt].filter((block) => block >= full).length);
  return {
    what: 'Both flooded pools turn transactions away for lack of places, in three blocks of four',
    figure: `in ${blocks.join(' and ')} of ${all} blocks`,
    held: blocks.every((times) => times >= 0.75 * all),
  };
}

function studentsOffended(gossip: Gossip): Finding {
  return { ...flood.halfOffended(gossip), what: 'Every student runs out and offends, once' };
}

function forkWasRetracted({ retracted, parted, rejoined }: Gossip): Finding {
  const transactions = sum(retracted.map(({ body }) => body.length - 1));
  return {
    what: 'A flooded node gives up a fork of several blocks',
    figure: `${retracted.length} blocks with ${count(transactions)} transactions, after ${rejoined - parted} blocks apart`,
    held: retracted.length > 1 && transactions > 0,
  };
}

function squatterIsRefused({ squatters, blocks }: Gossip): Finding {
  const answers = squatters.flatMap((it) => it.answers);
  const taken = answers.filter((answer) => answer === undefined).length;
  const landed = blocks
    .flatMap(({ transactions }) => transactions)
    .filter(({ sender }) => sender === squatters[0].account.id).length;
  const short = sum(squatters.map(({ sent }) => sent)) - answers.length;
  return {
    what: "The pools refuse the squatter's long remark, and nothing behind it runs",
    figure: `${taken} of ${answers.length} taken; ${landed} of ${count(short)} short ones in blocks`,
    // A full pool gives no reason, so the first must have met one that had places.
    held:
      taken === 0 && landed === 0 && squatters.every((it) => it.answers[0]?.includes('exhaust')),
  };
}

function finalityKeepsUp({ lags, parted, rejoined, finalHashes }: Gossip): Finding {
  // It takes all three votes, so nothing is finalised while one node is away.
  const [back = Infinity] =
    [...lags].find(([block, lag]) => block > rejoined && lag <= FINALITY_LAG) ?? [];
  const linked = [...lags].filter(([block]) => block <= parted || block >= back);
  const most = Math.max(...linked.map(([, lag]) => lag));
  const agreed = new Set(finalHashes).size === 1;
  return {
    what: `Finality trails by at most ${FINALITY_LAG} blocks, and again within ${RECOVERY} of the fork's end`,
    figure: `${most} at most; again after ${back - rejoined}; the nodes ${agreed ? 'agree' : 'differ'}`,
    held: most <= FINALITY_LAG && back - rejoined <= RECOVERY && agreed,
  };
}

type Test = (gossip: Gossip) => Finding;

/** What makes the load the one that is meant. */
export const CONDITIONS: Test[] = [laneWasFull, poolsWereFull, studentsOffended, forkWasRetracted];

export const PROMISES: Test[] = [
  flood.paidLandSoon,
  flood.honestLandSoon,
  flood.nobodyPassesQuota,
  flood.freeKeepsToItsShare,
  squatterIsRefused,
  finalityKeepsUp,
];

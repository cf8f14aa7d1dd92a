/** Keeps a node's blocks full for a long time, and checks that its memory levels off. */
import { type Own, withCleanup } from '../stage/programs.js';
import { assemble, type Plan, remark } from './flood/cast.js';
import { printRefusals } from './flood/bench.js';
import { arm } from './flood/senders.js';
import { bySender, Traffic } from './flood/traffic.js';
import { type Finding, printFindings, printTable, say } from './report.js';
import { type Signer, signerFor } from './signer.js';
import { fit, heapMiB, openWires, spaceOf, type Stage, startStage } from './stage.js';
import { count, median, parts } from './stats.js';

const TARGET = 1.05;

/** With all that they may have pending, the members are about three blocks ahead. */
const SIZES = { heavy: 400, offenders: 0, honest: 0, payers: 0, strangers: 40, guessers: 0 };

/** Each sends three times in a slot, which is about half as much again as a block holds. */
const INTERVAL_MS = 650;

/** The first blocks, in which the backlog builds up, are not counted. */
const WARM_UP = 5;

/** Transactions are mortal, so their birth moves up this often, in blocks. */
const SIGNER_BLOCKS = 100;

interface Sample {
  transactions: number;
  /** The node's memory after the block. */
  mib: number;
}

async function measure(stage: Stage, blocks: number, own: Own): Promise<Sample[]> {
  const { api, node, wire, head } = stage;
  const { heavy: members, strangers } = SIZES;
  const plan: Plan = { members, strangers, blocks, remarkBytes: 4, spare: 0 };
  const cast = await assemble(stage, plan, SIZES);
  let signer = await signerFor(api);
  const sign: Signer = (...what) => signer(...what);
  const { heavy, junk } = await arm(api, sign, plan, { ...cast, heavyShare: 0 }, () => head.number);
  const traffic = await own(new Traffic(stage, await openWires(node, own)));
  const first = head.number + 1;
  traffic.flood([...heavy, ...junk], INTERVAL_MS);

  const samples: Sample[] = [];
  for (let block = first; block < first + WARM_UP + blocks; block++) {
    await head.reach(block);
    traffic.check();
    const [mib, body] = [heapMiB(node), await wire.body(block)];
    const landed = bySender(body);
    for (const member of heavy) member.see(landed.get(member.account.id) ?? 0);
    samples.push({ transactions: body.length - 1, mib });
    if (block % SIGNER_BLOCKS === 0) {
      signer = await signerFor(api);
      say(`Block ${count(block)} has ${body.length - 1} transactions; ${count(mib)} MiB`);
    }
  }
  await traffic.stop();
  console.log(`The flooders sent ${count(traffic.tally.sent)} transactions.`);
  printRefusals([traffic.tally]);
  return samples.slice(WARM_UP);
}

const peak = (samples: Sample[]): number => Math.max(...samples.map(({ mib }) => mib));

/** `least` is what fills the members' room if no transaction gives weight back. */
function wereFull(samples: Sample[], least: number): Finding {
  const sizes = samples.map(({ transactions }) => transactions);
  const most = Math.max(...sizes, least);
  const full = sizes.filter((size) => size >= 0.99 * most).length;
  return {
    what: 'The blocks are full, 99 in 100 or more',
    figure: `${count(full)} of ${count(sizes.length)}, with a median of ${count(median(sizes))} transactions`,
    held: full >= 0.99 * sizes.length,
  };
}

function levelsOff(samples: Sample[]): Finding {
  const [early, middle, late] = parts(samples, 3).map(peak);
  return {
    what: `The peak of memory in the last third, against the middle one: ≤ ${TARGET}`,
    figure: `${(late / middle).toFixed(2)}; ${[early, middle, late].map(count).join(', ')} MiB by thirds`,
    held: late / middle <= TARGET,
  };
}

/** Runs the benchmark, prints it, and says whether it met its target. */
export function benchMemory(blocks: number): Promise<boolean> {
  return withCleanup(async (own) => {
    const stage = await startStage(own, Math.ceil(10 + blocks / 20));
    say(`Keeping ${count(blocks)} blocks full`);
    const samples = await measure(stage, blocks, own);
    const tenths = parts(samples, 10);
    const middle = (tenth: Sample[]): number => median(tenth.map(({ mib }) => mib));
    printTable(
      ['MiB, by tenths of the run', ...tenths.map((_, at) => `${at + 1}`)],
      [
        ['Median', ...tenths.map(middle).map(count)],
        ['Peak', ...tenths.map(peak).map(count)],
      ],
    );
    const least = fit(await spaceOf(stage.api, remark(stage.api, 4)), stage.room);
    return printFindings('Target', [wereFull(samples, least), levelsOff(samples)]);
  });
}

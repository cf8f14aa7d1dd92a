/** The flood at its full size. */
import { writeFileSync } from 'node:fs';
import { REASONS, REFUSAL } from 'tollfree';
import { withCleanup } from '../../stage/programs.js';
import { printFindings, printTable, say } from '../report.js';
import { startStage } from '../stage.js';
import { count } from '../stats.js';
import type { Plan } from './cast.js';
import { plot } from './plot.js';
import { CONDITIONS, PROMISES } from './promises.js';
import { type Flood, readFlood } from './record.js';
import { runFlood } from './run.js';
import type { Tally } from './traffic.js';

function planFor(blocks: number): Plan {
  return { members: 1000, strangers: 100, blocks, remarkBytes: 4, spare: 5 * blocks };
}

/** The name of the pool's `Custom error`, or else its own words. */
function reasonName(refusal: string): string {
  const code = Number(/Custom error: (\d+)/.exec(refusal)?.[1]);
  const named = Object.entries({ ...REASONS, ...REFUSAL }).find(([, number]) => number === code);
  return named ? `\`${named[0]}\`` : refusal.replace('Invalid Transaction: ', '');
}

/** Prints how often the pools gave each reason. */
export function printRefusals(pools: Tally[]): void {
  const totals = new Map<string, number>();
  for (const [why, times] of pools.flatMap(({ reasons }) => [...reasons])) {
    totals.set(why, (totals.get(why) ?? 0) + times);
  }
  printTable(
    ['Refused as', 'Transactions'],
    [...totals].sort((a, b) => b[1] - a[1]).map(([why, times]) => [reasonName(why), count(times)]),
  );
}

function printLoad(flood: Flood): void {
  const { sent, late, blocks } = flood;
  console.log(
    `The flooders sent ${count(sent)} transactions in ${blocks.length} blocks,`,
    `${count(sent / blocks.length)} a block. ${count(late)} were not signed in advance.`,
  );
  printRefusals([flood]);
}

/** Runs the flood, prints it, draws it in `plotFile`, and says whether every promise held. */
export async function benchFlood(blocks: number, plotFile: string): Promise<boolean> {
  const flood = await withCleanup(async (own) => {
    // Signing for a block and reading it take about as long again as its slot.
    const stage = await startStage(own, Math.ceil(10 + blocks / 10));
    const trace = await runFlood(stage, planFor(blocks), own, say);
    say('Reading the blocks');
    return readFlood(stage, trace);
  });
  printLoad(flood);
  const judge = (kind: string, tests: typeof PROMISES): boolean =>
    printFindings(
      kind,
      tests.map((test) => test(flood)),
    );
  const held = [judge('The load', CONDITIONS), judge('Promise', PROMISES)];
  writeFileSync(plotFile, plot(flood));
  say(`The plot is in ${plotFile}`);
  return held.every(Boolean);
}

/** The flood through gossip. */
import { withCleanup } from '../../stage/programs.js';
import { printRefusals } from '../flood/bench.js';
import { printFindings } from '../report.js';
import { count, sum } from '../stats.js';
import { CONDITIONS, PROMISES } from './promises.js';
import { runGossip } from './run.js';

/** Runs the flood, prints it, and says whether every promise held. */
export async function benchGossip(): Promise<boolean> {
  const gossip = await withCleanup(runGossip);
  const { flooded, blocks } = gossip;
  const sent = sum(flooded.map((node) => node.sent));
  console.log(`The flooders sent ${count(sent)} transactions in ${blocks.length} blocks.`);
  printRefusals(flooded);
  const judge = (kind: string, tests: typeof PROMISES): boolean =>
    printFindings(
      kind,
      tests.map((test) => test(gossip)),
    );
  return [judge('The load', CONDITIONS), judge('Promise', PROMISES)].every(Boolean);
}

/** Runs one of the parts of `scripts/bench` that need a node: `PART [BLOCKS [PLOT]]`. */
import { benchAuthor } from './author.js';
import { benchFlood } from './flood/bench.js';
import { benchGossip } from './gossip/bench.js';
import { benchMemory } from './memory.js';
import { benchTransfer } from './transfer.js';
import { benchTunnel } from './tunnel/bench.js';

function run([part, blocks, plotFile]: string[]): Promise<boolean> {
  if (part === 'transfer') return benchTransfer();
  if (part === 'author') return benchAuthor();
  if (part === 'flood' && plotFile) return benchFlood(Number(blocks), plotFile);
  if (part === 'gossip') return benchGossip();
  if (part === 'memory' && blocks) return benchMemory(Number(blocks));
  if (part === 'tunnel') return benchTunnel();
  throw new Error('Run the benchmarks with scripts/bench');
}

process.exitCode = (await run(process.argv.slice(2))) ? 0 : 1;

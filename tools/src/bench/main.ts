/** Runs a benchmark that needs a node, for `scripts/bench`: `transfer`, `author` or `flood BLOCKS PLOT`. */
import { benchAuthor } from './author.js';
import { benchFlood } from './flood/bench.js';
import { benchTransfer } from './transfer.js';

function run([part, blocks, plotFile]: string[]): Promise<boolean> {
  if (part === 'transfer') return benchTransfer();
  if (part === 'author') return benchAuthor();
  if (part === 'flood' && plotFile) return benchFlood(Number(blocks), plotFile);
  throw new Error('Run the benchmarks with scripts/bench');
}

process.exitCode = (await run(process.argv.slice(2))) ? 0 : 1;

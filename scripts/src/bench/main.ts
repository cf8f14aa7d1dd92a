/** Runs one of the benchmarks that need a node, for `scripts/bench`: `transfer`, or `flood PLOT`. */
import { benchFlood } from './flood/bench.js';
import { benchTransfer } from './transfer.js';

const [part, plotFile] = process.argv.slice(2);
if (part === 'transfer') process.exitCode = (await benchTransfer()) ? 0 : 1;
else if (part === 'flood' && plotFile) process.exitCode = (await benchFlood(plotFile)) ? 0 : 1;
else throw new Error('Run the benchmarks with scripts/bench');

/** The work of `scripts/interface`. */
import { observe } from './observe.js';
import { compare, record } from './snapshot.js';

function list(heading: string, items: string[]): void {
  if (items.length > 0) console.log([heading, ...items].join('\n  '));
}

/** Whether the snapshot now matches the built programs. */
async function run(checkOnly: boolean): Promise<boolean> {
  console.error('==> Running every command against a dev node');
  const { built, blindSpots } = await observe();
  list('Add samples to tools/src/interface/samples/ for these:', blindSpots);
  const writes = !checkOnly && blindSpots.length === 0;
  const { breaks, additions } = writes ? record(built) : compare(built);
  list('These changes break the interface. Undo them, or add beside what is there:', breaks);
  if (breaks.length + blindSpots.length > 0) {
    console.log('The snapshot was left as it is.');
    return false;
  }
  list(writes ? 'Recorded:' : 'Run scripts/interface to record these additions:', additions);
  if (additions.length === 0) console.log('The snapshot is up to date.');
  return writes || additions.length === 0;
}

try {
  process.exitCode = (await run(process.argv.includes('--check'))) ? 0 : 1;
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  process.exit(1);
}

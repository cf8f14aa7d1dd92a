/** Starts a dev node and tells the stories. `scripts/demo` builds first and then runs this. */
import { connect } from 'tollfree';
import { startNode } from '../stage/node.js';
import { withCleanup } from '../stage/programs.js';
import { startAudits, tellExitsStory } from './exits-story.js';
import { tellLoginStory } from './login-story.js';
import { tellRolesStory } from './roles-story.js';
import { tellStudentStory } from './student-story.js';

const DEFAULT_RPC_PORT = 9944;
const KEPT_HOURS = 8;

const heading = (title: string): void => console.log(`\n${title}`);
const say = (line: string): void => console.log(`  ${line}`);

async function main(keepRunning: boolean): Promise<void> {
  const node = await startNode(
    keepRunning ? { port: DEFAULT_RPC_PORT, lifetimeMinutes: KEPT_HOURS * 60 } : {},
  );
  console.log(`A dev node is running on ${node.url}, with a block every two seconds.`);
  const api = await connect(node.url);

  await withCleanup(async (own) => {
    const audited = await startAudits(node, own);
    heading('Free transactions under a quota');
    await tellStudentStory(api, say);
    heading('A stranger joins with a puzzle');
    await tellLoginStory(api, say);
    heading('Proof of bandwidth');
    await tellRolesStory(node, api, say);
    heading('A proxy, and which exit to take');
    await tellExitsStory(node, api, own, audited, say);
  });
  await api.disconnect();

  if (keepRunning) {
    heading(`The node stays on ${node.url} for ${KEPT_HOURS} hours. Ctrl-C stops it.`);
    say('The relays, exits and voters have stopped. docs/proxy.md shows how to start your own.');
    await node.ended;
  } else {
    await node.stop();
    heading('Done. `scripts/demo --keep-running` leaves the node running for your own trials.');
  }
}

// Exiting, unlike dying of a signal, stops the programs that the demo started.
process.once('SIGINT', () => process.exit(130));
process.once('SIGTERM', () => process.exit(143));

main(process.argv.includes('--keep-running')).catch((error: Error) => {
  console.error(`\nThe demo failed: ${error.message}`);
  process.exit(1);
});

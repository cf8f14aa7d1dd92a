/** Runs three validators until Ctrl-C. `scripts/network` builds first and then runs this. */
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { connect } from 'tollfree';
import type { DevNode } from '../stage/node.js';
import { finalised, untilFinalBlock } from './finality.js';
import { peerAddress, startNetwork, VALIDATORS } from './nodes.js';

function wholeNumber(option: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new Error(`${option} takes a whole number from ${least} to ${most}, not '${text}'.`);
}

/** Says where the nodes are, and then that they finalise. */
async function announce(nodes: DevNode[], asked: number): Promise<void> {
  for (const [at, node] of nodes.entries()) {
    const name = VALIDATORS[at].padEnd(7);
    console.log(`${name}  ${node.url}  process ${node.pid}  ${await peerAddress(node)}`);
    // RPC falls back to a free port without failing.
    if (asked && !node.url.endsWith(`:${asked + at}`)) {
      console.log(`${''.padEnd(7)}  (port ${asked + at} is in use)`);
    }
  }
  const api = await connect(nodes[0].url);
  try {
    const { number } = await untilFinalBlock(api, (await finalised(api)).number + 1);
    console.log(`Block ${number} is finalised. Ctrl-C stops the network.`);
  } finally {
    await api.disconnect();
  }
}

async function main(interrupted: Promise<void>): Promise<void> {
  const { values } = parseArgs({
    options: {
      port: { type: 'string', default: '9944' },
      minutes: { type: 'string', default: '480' },
      'base-path': { type: 'string' },
    },
  });
  const port = wholeNumber('--port', values.port, 0, 65_536 - VALIDATORS.length);
  const lifetimeMinutes = wholeNumber('--minutes', values.minutes, 1, 7 * 24 * 60);
  const folder = values['base-path'] ?? (await mkdtemp(join(tmpdir(), 'tollfree-network-')));

  let nodes: DevNode[] = [];
  try {
    console.log(`Starting three validators for ${lifetimeMinutes} min, with data in ${folder}`);
    nodes = await startNetwork(folder, { port, lifetimeMinutes });
    const ended = Promise.all(
      nodes.map((node, at) => node.ended.then(() => console.log(`${VALIDATORS[at]} has stopped.`))),
    );
    await Promise.race([announce(nodes, port).then(() => ended), ended, interrupted]);
  } finally {
    await Promise.all(nodes.map((node) => node.stop()));
    if (values['base-path'] === undefined) await rm(folder, { recursive: true });
  }
}

let signalled = false;
const interrupted = new Promise<void>((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      signalled = true;
      resolve();
    });
  }
});

main(interrupted).then(
  () => process.exit(0),
  (error: Error) => {
    // Ctrl-C reaches the nodes too, and one that is still starting then fails to.
    if (signalled) process.exit(0);
    console.error(`error: ${error.message}`);
    process.exit(1);
  },
);

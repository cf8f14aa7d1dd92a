/** Samples of `agent`, `fetch`, `witness` and `ranking`. */
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { key } from 'tollfree';
import { padding, startCheat } from '../../stage/cheats.js';
import { file, type Origin } from '../../stage/origin.js';
import { actor, Program, type Actor } from '../../stage/programs.js';
import { startRelay } from '../../stage/relay.js';
import { scratchFolder, VOTERS } from '../../stage/setup.js';
import type { Sampler, Stage } from './sampler.js';

/** These need tokens. */
export const CLIENTS = ['//Client1', '//Client2', '//Client3'];

/** The agent that ends up caught. */
export const CHEAT = '//Agent2';

const BODY = Buffer.alloc(2048, 'tollfree');

const METRICS = ['--metrics', '127.0.0.1:0'];

/**
 * Draws the lines of the three roles out of them. `origin` must be one that checks may name. Gives
 * the witnesses, who run on and whose lines are left to the caller, in the order of `VOTERS`. The
 * last of them gets the flags `auditing`.
 */
export async function sampleRoles(
  stage: Stage,
  sampler: Sampler,
  origin: Origin,
  auditing: string[],
): Promise<Program[]> {
  const { node, api, own } = stage;
  const relay = await own(startRelay(node));
  const actors = VOTERS.map((suri, at) => actor(at === 0 ? relay : node, suri));
  const clients = CLIENTS.map((suri) => actor(node, suri));
  const [agent, cheat, leaver, ...voters] = await Promise.all([
    own(actor(relay, '//Agent1').agent(...METRICS)),
    own(startCheat(api, key(CHEAT), padding)),
    own(clients[0].witness('--leave')),
    ...actors.map((it) => own(it.witness(...METRICS, ...(it === actors.at(-1) ? auditing : [])))),
  ]);
  const bothSay = (event: string): Promise<unknown> =>
    Promise.all([agent, voters[0]].map((it) => it.until({ event })));
  await Promise.all([leaver.until({ event: 'left' }), bothSay('metrics')]);
  relay.cut();
  await bothSay('disconnected');
  relay.mend();
  await bothSay('reconnected');
  agent.lines.forEach((line) => sampler.add(['agent'], line));
  leaver.lines.forEach((line) => sampler.add(['witness'], line));

  const url = origin.serve('/steady', file(BODY));
  await sampler.ok(clients[0], 'fetch', url, '--via', agent.url);
  const via = (through: { url: string }): string[] => [
    '--via',
    through.url,
    '--check',
    'witnessed',
  ];
  // A path that ends in a slash is a sign of change, which the agent and the witnesses report.
  const listing = origin.serve('/listing/', file(BODY));
  const vanishing = serveVanishing(origin, voters, actors);
  const abandoned = await own(new Program(clients[2].args('fetch', vanishing, ...via(agent))));
  await Promise.all([
    sampler.ok(clients[0], 'fetch', url, ...via(agent), '--output', join(scratchFolder(), 'body')),
    sampler.ok(clients[2], 'fetch', listing, ...via(agent)),
    sampler.failing(clients[1], 'fetch', url, ...via(cheat)),
    ...['proved', 'abstained', 'failed'].map((event) =>
      Promise.race(voters.map((voter) => voter.until({ event }))),
    ),
  ]);
  await abandoned.stop();
  for (const role of ['agent', 'witness']) await sampler.ok(clients[0], 'ranking', '--role', role);
  return voters;
}

/**
 * Serves a file to the agent and all voters but the last, who has to abstain. By then the others'
 * copies are deleted, so their proofs fail.
 */
function serveVanishing(origin: Origin, voters: Program[], actors: Actor[]): string {
  const deleteCopies = async (): Promise<void> => {
    const { check } = await voters[0].until({ event: 'downloading', url });
    const waits = voters.map((voter) => voter.until({ event: 'downloaded', check }));
    let left = voters.length - 1;
    await new Promise<void>((resolve, reject) => {
      waits.forEach((wait) => wait.then(() => --left === 0 && resolve(), reject));
    });
    for (const { dataDir } of actors) {
      const names = readdirSync(dataDir, { recursive: true, encoding: 'utf8' });
      const copy = names.find((name) => name.endsWith(`/${check}.body`));
      if (copy) rmSync(join(dataDir, copy), { force: true });
    }
  };
  let deleted: Promise<void> | undefined;
  const url = origin.serve('/vanishing', (request, response) => {
    if (origin.hits('/vanishing') <= voters.length) return file(BODY)(request, response);
    const refuse = (): void => void response.writeHead(404).end();
    (deleted ??= deleteCopies()).then(refuse, refuse);
  });
  return url;
}

/**
 * Runs every command of `tollfree`. Each field that can be null or absent is shown both ways, by
 * steps whose outcome does not depend on timing, so that two runs describe the same interface.
 */
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { hexToU8a, stringToHex } from '@polkadot/util';
import { binary } from '../../stage/node.js';
import { file, startOrigin } from '../../stage/origin.js';
import { govern, scratchFolder } from '../../stage/setup.js';
import { auditing } from '../../stage/tunnels.js';
import { BONDER, sampleExits } from './exits.js';
import { sampleMembers } from './members.js';
import { CANDIDATE, Operator } from './operator.js';
import { CLIENTS, sampleRoles } from './roles.js';
import { Sampler, type Stage } from './sampler.js';
import { samplePlans, sampleSponsors, SPONSOR } from './sponsors.js';

/** Takes the samples on a fresh dev chain. `commands` are all that `tollfree` has. */
export async function takeSamples(stage: Stage, commands: string[]): Promise<Sampler> {
  const sampler = new Sampler(commands);
  const operator = new Operator(stage, sampler);
  const origin = await stage.own(startOrigin());
  await govern(stage.api, [origin], [...CLIENTS, CANDIDATE, BONDER, SPONSOR]);
  const operate = async (): Promise<void> => {
    await operator.groups();
    await operator.rosters();
    await operator.lists();
    await samplePlans(stage, sampler);
  };
  const audited = origin.serve('/audited', file(Buffer.alloc(2048, 'audit')));
  const running = sampleRoles(stage, sampler, origin, auditing(audited));
  const auditor = running.then((voters) => voters[voters.length - 1]);
  const [voters] = await Promise.all([
    running,
    sampleExits(stage, sampler, audited, auditor),
    sampleMembers(stage, sampler),
    sampleSponsors(stage, sampler),
    sampleInspection(stage, sampler),
    operate(),
  ]);
  await operator.remedies(voters);
  voters.flatMap(({ lines }) => lines).forEach((line) => sampler.add(['witness'], line));
  return sampler;
}

/** The one JSON output of the node that is not the SDK's. */
async function sampleInspection({ api }: Stage, sampler: Sampler): Promise<void> {
  const wasm = join(scratchFolder(), 'runtime.wasm');
  const code = await api.rpc.state.getStorage.raw(stringToHex(':code'));
  writeFileSync(wasm, hexToU8a(String(code)));
  const words = ['runtime', 'inspect', wasm, '--chain', 'dev'];
  const { stdout } = await promisify(execFile)(binary('tollfree-node'), words, { maxBuffer: 1e8 });
  sampler.keep('tollfree-node runtime inspect', JSON.parse(stdout));
}

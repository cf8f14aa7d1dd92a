/** Samples of the members' commands. */
import { key } from 'tollfree';
import { Actor, actor } from '../../stage/programs.js';
import type { Sampler, Stage } from './sampler.js';

/** Follows a stranger who joins, and an account that pays. */
export async function sampleMembers({ node }: Stage, sampler: Sampler): Promise<void> {
  const newcomer = async (): Promise<void> => {
    const user = new Actor(node);
    await sampler.failing(user, 'key', 'show');
    for (const command of ['key new', 'key show', 'quota', 'join', 'login', 'quota']) {
      await sampler.ok(user, ...command.split(' '));
    }
    await sampler.failing(user, 'login');
    await sampler.ok(user, 'answer', 'a-challenge', '--service', 'service.example');
    await sampler.ok(user, 'logout');
    await sampler.ok(user, 'leave');
  };
  const payer = actor(node, '//Bob');
  await Promise.all([newcomer(), sampler.ok(payer, 'transfer', key('//Alice').address, '1')]);
}

/** The demo's step in which a stranger with nothing enrols, logs in and sends for free. */
import assert from 'node:assert/strict';
import type { ApiPromise } from '@polkadot/api';
import { mnemonicGenerate } from '@polkadot/util-crypto';
import {
  answer,
  currentPuzzle,
  enrol,
  type Included,
  isAnswer,
  key,
  liveLogin,
  login,
  logout,
  REFUSAL,
  Refused,
  sendOk,
} from 'tollfree';

/** Tells the story on a dev chain, and throws if an outcome is not as told. */
export async function tellLoginStory(api: ApiPromise, say: (line: string) => void): Promise<void> {
  const stranger = key(mnemonicGenerate());
  const remark = (): Promise<Included> => sendOk(api, api.tx.system.remark('hello'), stranger);

  await assert.rejects(remark(), /Inability to pay/);
  say(`A new key, ${stranger.address}, has no tokens. Its remark is refused.`);

  const { difficulty } = await currentPuzzle(api, 'Enrol');
  say(`It solves a puzzle of about ${difficulty.toLocaleString('en')} hashes.`);
  const enrolled = await enrol(api, stranger);
  assert.equal(enrolled.fee, 0n);
  say(`Block ${enrolled.block}: it is a newcomer, and paid nothing.`);

  const sent = await remark();
  assert.equal(sent.fee, 0n);
  say(`Block ${sent.block}: the same remark is free.`);

  const { block, fee, loginKey } = await login(api, stranger);
  const live = await liveLogin(api, stranger.address);
  assert.equal(fee, 0n);
  assert.deepEqual(live?.key, loginKey.publicKey);
  say(`Block ${block}: a second puzzle logs one client in, until block ${live.expiresAt}.`);

  const question = { account: stranger.address, service: 'demo', challenge: crypto.randomUUID() };
  const signature = answer(api, question, loginKey);
  assert.ok(await isAnswer(api, question, signature));
  say("A service checks the client's signature against the key on the chain, and lets it in.");

  await assert.rejects(
    login(api, stranger),
    (error) => error instanceof Refused && error.code === REFUSAL.LoginLive,
  );
  say('A second client is refused by the pool, so it takes no block space.');

  const ended = await logout(api, stranger);
  assert.equal(ended.fee, 0n);
  assert.ok(!(await isAnswer(api, question, signature)));
  say(`Block ${ended.block}: after a free logout, the service turns the first client away.`);
}

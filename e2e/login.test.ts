/** The login gate from polkadot.js, against a dev node with bans on. */
import assert from 'node:assert/strict';
import { after, describe, test } from 'node:test';
import type { KeyringPair } from '@polkadot/keyring/types';
import { randomAsU8a } from '@polkadot/util-crypto';
import {
  answer,
  connect,
  currentPuzzle,
  effortOf,
  enrol,
  isAnswer,
  key,
  liveLogin,
  login,
  logout,
  REFUSAL,
  Refused,
  search,
  seedOf,
  send,
  sendOk,
  solve,
  sudo,
  type Transaction,
  until,
  untilBlock,
} from 'tollfree';
import { tellLoginStory } from 'tollfree-tools/demo/login-story';
import { startNode } from 'tollfree-tools/stage/node';

const node = await startNode();
const api = await connect(node.url);
after(async () => {
  await api.disconnect();
  await node.stop();
});

// These tests need many solutions, so the puzzles are easy and react fast.
const FLOOR = 4096n;
const parameters = { floor: FLOOR, ceiling: 1 << 20, target: 1, doubling: 16, loginLifetime: 1000 };
await sudo(api, api.tx.loginGate.setParameters(parameters));

const best = async (): Promise<number> => (await api.rpc.chain.getHeader()).number.toNumber();

function assertRefused(call: Transaction, signer: KeyringPair, code: number): Promise<void> {
  return assert.rejects(send(api, call, signer), (error) => {
    assert.ok(error instanceof Refused);
    assert.equal(error.code, code);
    return true;
  });
}

describe('the login gate', { concurrency: true }, () => {
  test("the demo's story is true", async () => {
    const lines: string[] = [];
    await tellLoginStory(api, (line) => lines.push(line));
    assert.match(lines.join('\n'), /refused.*newcomer.*free.*second client.*logout/s);
  });

  test('a solution fails for another account, purpose or chain', async () => {
    const student = key('//Student1');
    const puzzle = await currentPuzzle(api, 'Login');
    const own = seedOf(puzzle, student.address);
    const others = [
      seedOf(puzzle, key('//Student2').address),
      seedOf({ ...puzzle, purpose: 'Enrol' }, student.address),
      seedOf({ ...puzzle, genesis: randomAsU8a() }, student.address),
    ];
    const call = (counter?: bigint): Transaction =>
      api.tx.loginGate.login(randomAsU8a(), { anchor: puzzle.anchor, counter });
    for (const seed of others) {
      // Pass over a counter that happens to solve both puzzles.
      let counter = -1n;
      do counter = (await search(seed, puzzle.difficulty, counter + 1n))!;
      while (effortOf(own, counter) >= FLOOR);
      await assertRefused(call(counter), student, REFUSAL.BadSolution);
    }
    await sendOk(api, call(await search(own, puzzle.difficulty)), student);
  });

  test('a solution fails the second time, and after its block has aged', async () => {
    const [student, idler] = [key('//Student2'), key('//Student3')];
    const solution = await solve(api, 'Login', student.address);
    const unused = await solve(api, 'Login', idler.address);
    const { expiresAt } = await currentPuzzle(api, 'Login');
    const call = (given = solution): Transaction => api.tx.loginGate.login(randomAsU8a(), given);

    await sendOk(api, call(), student);
    await logout(api, student);
    await assertRefused(call(), student, REFUSAL.SolutionSpent);

    await untilBlock(api, expiresAt);
    await assertRefused(call(unused), idler, REFUSAL.SolutionAged);
  });

  test("a copy of another's login key lets nobody in as the copier", async () => {
    const [owner, copier] = [key('//Student4'), key('//Student5')];
    const { loginKey } = await login(api, owner);
    const solution = await solve(api, 'Login', copier.address);
    await sendOk(api, api.tx.loginGate.login(loginKey.publicKey, solution), copier);

    const question = { account: owner.address, service: 'test', challenge: 'once' };
    const signature = answer(api, question, loginKey);
    assert.ok(await isAnswer(api, question, signature));
    assert.ok(!(await isAnswer(api, { ...question, account: copier.address }, signature)));
  });

  test('a second pending login is refused and does not evict the first', async () => {
    const member = key('//Hasty');
    await enrol(api, member);
    const puzzle = await currentPuzzle(api, 'Login');
    const seed = seedOf(puzzle, member.address);
    const weak = (await search(seed, puzzle.difficulty))!;
    const strong = await search(seed, effortOf(seed, weak) + puzzle.difficulty);
    const [first, second] = [weak, strong].map((counter) =>
      api.tx.loginGate.login(randomAsU8a(), { anchor: puzzle.anchor, counter }),
    );

    await first.signAndSend(member, { nonce: 1 });
    await assert.rejects(send(api, second, member, { nonce: 2 }), Refused);
    const live = await until(api, 'the first login', () => liveLogin(api, member.address), 10);
    assert.deepEqual(live.key, first.args[0].toU8a());
  });

  test('difficulty rises under sustained enrolment and falls back to the floor', async () => {
    const asked = async (): Promise<bigint> => (await currentPuzzle(api, 'Enrol')).difficulty;
    const waves = [0, 1, 2].map((wave) =>
      Array.from({ length: 10 }, (_, number) => key(`//Crowd//${wave}//${number}`)),
    );
    let before = FLOOR;
    for (const wave of waves) {
      await Promise.all(wave.map((newcomer) => enrol(api, newcomer)));
      const now = await asked();
      assert.ok(now > before, `${now} is not above ${before}`);
      before = now;
    }
    await until(api, 'the floor', async () => (await asked()) === FLOOR, 40);
  });
});

test('1,000 junk and 1,000 repeated logins reach no block, and an honest one does', async (t) => {
  const [repeater, junker, honest] = [6, 7, 8].map((number) => key(`//Student${number}`));
  const strangers = Array.from({ length: 50 }, (_, number) => key(`//Junk//${number}`));
  await login(api, repeater);
  const flooder = await connect(node.url);
  t.after(() => flooder.disconnect());

  const puzzle = await currentPuzzle(api, 'Login');
  const { anchor } = puzzle;
  const { genesisHash, runtimeVersion } = api;
  const era = api.createType('ExtrinsicEra', { current: anchor, period: 256 });
  const options = { blockHash: puzzle.anchorHash, era, genesisHash, runtimeVersion };
  const signed = (signer: KeyringPair, counter: bigint | undefined, nonce: number): string =>
    api
      .createType('Extrinsic', api.tx.loginGate.login(randomAsU8a(), { anchor, counter }).method)
      .sign(signer, { ...options, nonce })
      .toHex();

  // The repeats carry a good solution. Half of the junk is a member's, and half is strangers'.
  const good = await search(seedOf(puzzle, repeater.address), 4n * puzzle.difficulty);
  const flood = Array.from({ length: 1000 }, (_, number) => {
    const signer = number % 2 ? junker : strangers[(number / 2) % strangers.length];
    let counter = BigInt(number);
    while (effortOf(seedOf(puzzle, signer.address), counter) >= FLOOR) counter++;
    return [signed(signer, counter, 0), signed(repeater, good, 1)];
  }).flat();
  assert.equal(new Set(flood).size, 2000);

  const first = await best();
  const queue = [...flood];
  const codes: (number | undefined)[] = [];
  let underWay = (): void => {};
  const quarterDone = new Promise<void>((resolve) => (underWay = resolve));
  const sender = async (): Promise<void> => {
    for (let next = queue.pop(); next; next = queue.pop()) {
      const code = await flooder.rpc.author.submitExtrinsic(next).then(
        () => undefined,
        (error: Error) => new Refused(error.message).code,
      );
      if (codes.push(code) === flood.length / 4) underWay();
    }
  };
  const call = api.tx.loginGate.login(randomAsU8a(), await solve(api, 'Login', honest.address));
  // polkadot.js logs each refusal.
  t.mock.method(console, 'error', () => {});
  const flooding = Promise.all(Array.from({ length: 50 }, sender));

  await quarterDone;
  const sentAt = await best();
  assert.ok(queue.length > 0, 'the honest login must meet the flood');
  const { block, fee } = await sendOk(api, call, honest);
  await flooding;
  t.diagnostic(`The honest login was sent after block ${sentAt} and is in block ${block}.`);
  assert.ok(block <= sentAt + 3);
  assert.equal(fee, 0n);

  // On a slow machine the junk's anchor can age before all of it has been sent.
  const count = (...wanted: number[]): number => codes.filter((it) => wanted.includes(it!)).length;
  assert.equal(count(REFUSAL.LoginLive), 1000);
  assert.equal(count(REFUSAL.BadSolution, REFUSAL.SolutionAged), 1000);
  await assert.rejects(flooder.rpc.author.submitExtrinsic(flood[0]), /temporarily banned/);

  const last = (await best()) + 2;
  await untilBlock(api, last);
  const signers: string[] = [];
  for (let number = first + 1; number <= last; number++) {
    const body = await api.rpc.chain.getBlock(await api.rpc.chain.getBlockHash(number));
    for (const it of body.block.extrinsics) if (it.isSigned) signers.push(it.signer.toString());
  }
  assert.deepEqual(signers, [honest.address]);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connect, key, send, status, until } from 'tollfree';
import { Wire } from 'tollfree-tools/bench/wire';
import { startNode } from 'tollfree-tools/stage/node';
import { withCleanup } from 'tollfree-tools/stage/programs';

test('the pool forgets what it refuses, and keeps what is sent twice', () =>
  withCleanup(async (own) => {
    let exporter;
    const onLog = (line) => (exporter ??= /exporter started at (127\.0\.0\.1:\d+)/.exec(line)?.[1]);
    const node = await own(startNode({ metrics: true, onLog }));
    const api = await connect(node.url);
    await own({ stop: () => api.disconnect() });
    const wire = await own(Wire.open(node.url));

    const [member, stranger] = [key('//Student1'), key('//Stranger')];
    const signed = async (signer, nonce, text) =>
      (await api.tx.system.remark(text).signAsync(signer, { nonce })).toHex();
    const junk = await signed(stranger, 0, 'junk');
    const [first, second] = [await signed(member, 0, 'first'), await signed(member, 1, 'second')];
    const rival = await signed(member, 0, 'rival');

    assert.match(await wire.submit(junk), /Inability to pay/);
    assert.match(await wire.submit(junk), /banned/);
    await assert.rejects(send(api, api.tx.system.remark('watched'), stranger), /Inability to pay/);
    // The second waits for the first, so the pool still holds it when it comes again.
    await wire.submitOk(second);
    assert.match(await wire.submit(second), /Already Imported/);
    await wire.submitOk(first);
    assert.match(await wire.submit(rival), /Priority is too low|outdated/);

    await until(
      api,
      "both of the member's transactions",
      async () => (await status(api, member.address)).remaining.transactions === 3,
      20,
    );
    // The pool counts this event as it drops its note of a transaction's arrival.
    const page = await (await fetch(`http://${exporter}/metrics`)).text();
    assert.match(/^substrate_sub_txpool_timing_event_invalid_count.*/m.exec(page)[0], / 4$/);
  }));

test('the other type of pool is refused by name', () =>
  assert.rejects(startNode({ args: ['--pool-type', 'single-state'] }), /only the fork-aware pool/));

/** Lets the tests' client and witness speak as programs that were built for an earlier runtime. */
import assert from 'node:assert/strict';
import type { ApiPromise } from '@polkadot/api';
import { u8aConcat, u8aToHex } from '@polkadot/util';

/**
 * `api`, except that it encodes the reputation pallet's calls and decodes its runtime API with the
 * types of `released`, which need not be connected. An answer must fit those to the last byte.
 */
export function withTypesOf(released: ApiPromise, api: ApiPromise): ApiPromise {
  const mapValues = <T>(object: Record<string, T>, change: (value: T) => unknown) =>
    Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

  const reputation = mapValues(
    released.tx.reputation,
    (build) =>
      (...args: unknown[]) =>
        api.tx(api.createType('Call', build(...args).method.toU8a())),
  );
  const reputationApi = mapValues(
    released.call.reputationApi,
    ({ meta }) =>
      async (...args: unknown[]) => {
        const encoded = meta.params.map(({ type }, at) =>
          released.createType(type, args[at]).toU8a(),
        );
        const bytes = (await api.rpc.state.call(meta.name, u8aToHex(u8aConcat(...encoded)))).toU8a(
          true,
        );
        const answer = released.createType(meta.type, bytes);
        assert.equal(u8aToHex(answer.toU8a()), u8aToHex(bytes), `${meta.name} has changed.`);
        return answer;
      },
  );

  return new Proxy(api, {
    get(target, name) {
      if (name === 'tx') return { reputation };
      if (name === 'call') return { reputationApi };
      const value = Reflect.get(target, name);
      // `rpc` is a function too, with the methods as its properties.
      return typeof value === 'function' && name !== 'rpc' ? value.bind(target) : value;
    },
  });
}

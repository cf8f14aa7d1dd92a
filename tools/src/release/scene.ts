/** What a release's saved chain holds, and how it comes to. */
import type { ApiPromise } from '@polkadot/api';
import {
  attend,
  commitmentOf,
  enrol,
  issueReceipt,
  key,
  login,
  openChecks,
  seatSalt,
  seatsOf,
  send,
  sendOk,
  sudo,
  until,
} from 'tollfree';
import { VOTERS } from '../stage/setup.js';

/** The secret URIs of the chain's cast. */
export const CAST = {
  /** Has sent two of its three transactions. */
  member: '//Student1',
  /** Is suspended. */
  offender: '//Student2',
  /** Has a live login. */
  visitor: '//Student3',
  /** Has left its group, and its place is still taken. */
  leaver: '//Student4',
  /** Has enrolled. */
  newcomer: '//Newcomer',
  /** Has opened the three checks. */
  client: '//Bob',
  /** Has passed one check, and has another open. */
  honest: '//Agent1',
  caught: '//Agent2',
} as const;

/** What every check is about. No server has it: witnesses are handed it. */
export const BODY = Uint8Array.from({ length: 5000 }, (_, at) => at % 251);

const REQUEST = { url: 'http://127.0.0.1:8088/file', range: null };

/** Blocks that outlast any test of the saved chain. */
const LONG = 900;

/** The runtime APIs' answers about the cast, as JSON. */
export interface Answers {
  genesis: string;
  /** The number of the open check. Two of its four witnesses have committed. */
  check: number;
  member: unknown;
  offender: unknown;
  login: unknown;
  openCheck: unknown;
  rankings: Record<'Agent' | 'Client' | 'Witness', unknown>;
}

/** Asks the chain about its cast. */
export async function ask(api: ApiPromise, check: number): Promise<Answers> {
  const { feeWaiverApi, loginGateApi, reputationApi } = api.call;
  const rankingOf = async (role: string): Promise<unknown> =>
    (await reputationApi.ranking(role, null, 100)).toJSON();
  return {
    genesis: api.genesisHash.toHex(),
    check,
    member: (await feeWaiverApi.status(key(CAST.member).address)).toJSON(),
    offender: (await feeWaiverApi.status(key(CAST.offender).address)).toJSON(),
    login: (await loginGateApi.liveLogin(key(CAST.visitor).address)).toJSON(),
    openCheck: (await reputationApi.check(check)).toJSON(),
    rankings: {
      Agent: await rankingOf('Agent'),
      Client: await rankingOf('Client'),
      Witness: await rankingOf('Witness'),
    },
  };
}

/** Gives the member a quota of three and the offender one of one, and makes everything last. */
export async function configure(api: ApiPromise): Promise<void> {
  const weight = { refTime: 1e11, proofSize: 1e8 };
  const policy = (transactions: number): object => ({
    quota: { transactions, weight, bytes: 1e6 },
    window: { Sliding: LONG },
    maxTransaction: { weight, length: 4096 },
    calls: ['Remark'],
    recipients: 'Anyone',
    penalty: { Fixed: LONG },
    forgiveAfter: LONG,
    needsLogin: false,
  });
  const reputation = (await api.call.reputationApi.parameters()).toJSON() as object;
  const gate = (await api.query.loginGate.currentParameters()).toJSON() as object;
  const narrow = { ...policy(2), recipients: { Only: [key(CAST.client).address] } };
  await sudo(
    api,
    api.tx.feeWaiver.setOverride(key(CAST.member).address, policy(3)),
    api.tx.feeWaiver.setOverride(key(CAST.offender).address, policy(1)),
    api.tx.feeWaiver.createGroup('managed', narrow, 10, key(CAST.client).address),
    api.tx.reputation.setParameters({ ...reputation, commitPeriod: LONG }),
    api.tx.loginGate.setParameters({ ...gate, floor: 4096, loginLifetime: LONG }),
  );
}

async function playMembers(api: ApiPromise): Promise<void> {
  const twice = async (suri: string): Promise<void> => {
    for (const text of ['one', 'two']) await send(api, api.tx.system.remark(text), key(suri));
  };
  await Promise.all([
    twice(CAST.member),
    twice(CAST.offender),
    login(api, key(CAST.visitor)),
    sendOk(api, api.tx.feeWaiver.leave(), key(CAST.leaver)),
    enrol(api, key(CAST.newcomer)),
  ]);
}

/** Settles two checks, and leaves a third open. Gives its number. */
async function playChecks(api: ApiPromise): Promise<number> {
  const client = key(CAST.client);
  const open = async (agent: string, body: Uint8Array): Promise<number> => {
    const receipt = await issueReceipt(api, key(agent), client, REQUEST, body);
    return (await openChecks(api, client, [receipt]))[0];
  };
  const settled = [await open(CAST.honest, BODY), await open(CAST.caught, BODY.subarray(1))];
  await Promise.all(VOTERS.map((it) => attend(api, key(it), settled, () => Promise.resolve(BODY))));

  const check = await open(CAST.honest, BODY);
  for (const witness of VOTERS.slice(0, 2).map(key)) {
    await until(api, 'a seat', async () => (await seatsOf(api, witness.address)).length > 0);
    const commitment = commitmentOf(BODY, seatSalt(check, witness.addressRaw));
    await sendOk(api, api.tx.reputation.commit(check, commitment), witness);
  }
  return check;
}

/** Brings a new dev chain to the state that is saved. */
export async function play(api: ApiPromise): Promise<Answers> {
  await configure(api);
  const [check] = await Promise.all([playChecks(api), playMembers(api)]);
  return ask(api, check);
}

/** Measures the real proxy, relay and exit on loopback, in turns with OpenSSH over two hops. */
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { type DevNode, startNode } from '../../stage/node.js';
import { actor, type Own, type Program, withCleanup } from '../../stage/programs.js';
import { OPEN_EXIT, RELAY, startHop, startProxy } from '../../stage/tunnels.js';
import { type Finding, printFindings, printTable, say } from '../report.js';
import { count, median, quantile } from '../stats.js';
import { startLongLine } from './distance.js';
import { download, firstByte, firstByteOfCurl, STALLS, whileStalled } from './load.js';
import { MIB, type Site, startSite } from './site.js';
import { CIPHERS, type Listener, sshVersion, startSsh } from './ssh.js';

const GIB = 1024 * MIB;
const ROUNDS = 5;
const FIRST_BYTES = 300;
const STALLED = 1000;
const MAX_MEMORY_MIB = 100;
const ROUND_TRIP_MS = 100;

/** Lets the one path finish with a connection before the other is timed. */
const SETTLE_MS = 2;

const portOf = (address: string): number => Number(address.split(':')[1]);

/** The most memory that has been resident in the program, in MiB. */
function peakMemory({ supervisor }: Program): number {
  const pid = Number(readFileSync(`/proc/${supervisor}/task/${supervisor}/children`, 'utf8'));
  return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

/** Starts an ssh on each cipher, and keeps the one with the fastest download. */
async function fastestSsh(site: Site, own: Own): Promise<Listener> {
  const startClient = await startSsh(own);
  const tried = [];
  for (const cipher of CIPHERS) {
    const ssh = await own(startClient(cipher));
    const speeds = [];
    while (speeds.length < 3) speeds.push(await download(ssh.port, site, 1, GIB / 4));
    tried.push({ cipher, ssh, speed: median(speeds) });
  }
  tried.sort((a, b) => b.speed - a.speed);
  const rows = tried.map(({ cipher, speed }) => [cipher, count(speed)]);
  printTable([`Cipher of ${sshVersion()}`, 'MiB/s'], rows);
  for (const { ssh } of tried.slice(1)) await ssh.stop();
  return tried[0].ssh;
}

/** Measures both `ports` so many times. Each goes first in every other round. */
async function inTurns(
  rounds: number,
  ports: number[],
  measure: (port: number) => Promise<number>,
): Promise<number[][]> {
  const results: number[][] = [[], []];
  for (let round = 0; round < rounds; round++) {
    for (const at of round % 2 ? [1, 0] : [0, 1]) results[at].push(await measure(ports[at]));
  }
  return results;
}

async function throughput(ports: number[], site: Site, files: number): Promise<Finding> {
  const what = files === 1 ? 'One download of 1 GiB' : `${files} downloads at once, 1 GiB in all`;
  say(what);
  const [ours, ssh] = await inTurns(ROUNDS, ports, (it) => download(it, site, files, GIB / files));
  const ratios = ours.map((speed, round) => speed / ssh[round]);
  const [low, high] = [Math.min(...ratios), Math.max(...ratios)].map((it) => it.toFixed(2));
  const speeds = `${count(median(ours))} against ${count(median(ssh))} MiB/s`;
  return {
    what: `${what}, against ssh: ≥ 1.0`,
    figure: `${median(ratios).toFixed(2)} (${low} to ${high}); ${speeds}`,
    held: median(ratios) >= 1,
  };
}

async function latency(
  ports: number[],
  site: Site,
  client: string,
  time: typeof firstByte,
): Promise<Finding> {
  say(`The first byte of new connections, for ${client}`);
  const [ours, ssh] = await inTurns(FIRST_BYTES, ports, async (port) => {
    await sleep(SETTLE_MS);
    return time(port, site);
  });
  const both = (share: number): string =>
    `${quantile(ours, share).toFixed(2)} against ${quantile(ssh, share).toFixed(2)} ms`;
  return {
    what: `First byte on a warm path, for ${client}: ≤ ssh`,
    figure: `${both(0.5)}; the fastest tenth ${both(0.1)}`,
    held: quantile(ours, 0.5) <= quantile(ssh, 0.5),
  };
}

interface Roles {
  proxy: Program;
  relay: Program;
  exit: Program;
  port: number;
}

/** Starts one of each. The proxy is told its exit, since no voter has ranked that. */
async function startRoles(node: DevNode, own: Own): Promise<Roles> {
  const [relay, exit] = await Promise.all([
    own(startHop(actor(node, '//Relay1'), ...RELAY)),
    own(startHop(actor(node, '//Exit1'), ...OPEN_EXIT)),
  ]);
  const flags = ['--allow-private', '--exit', exit.address];
  const proxy = await own(startProxy(actor(node, '//Student1'), ...flags));
  return { proxy, relay, exit, port: portOf(proxy.address) };
}

/** The peaks count from the programs' start, so each includes all that came before. */
async function memory({ proxy, relay, exit, port }: Roles, site: Site): Promise<Finding[]> {
  const findings = [];
  for (const [name, open] of Object.entries(STALLS)) {
    say(`${count(STALLED)} stalled ${name}`);
    const finding = await withCleanup(async (own) => {
      const stalling = await own(startSite());
      const start = (): ReturnType<typeof open> => open(port, stalling);
      const speed = await whileStalled(STALLED, stalling, start, () =>
        download(port, site, 1, GIB / 4),
      );
      const peaks = Object.entries({ proxy, relay, exit }).map(([role, program]) => ({
        role,
        peak: peakMemory(program),
      }));
      const figures = peaks.map(({ role, peak }) => `${role} ${peak.toFixed(0)}`).join(', ');
      return {
        what: `Each role with ${count(STALLED)} stalled ${name}: ≤ ${MAX_MEMORY_MIB} MiB`,
        figure: `${figures} MiB; one more download had ${count(speed)} MiB/s`,
        held: peaks.every(({ peak }) => peak <= MAX_MEMORY_MIB),
      };
    });
    findings.push(finding);
  }
  return findings;
}

/** Prints the speed over an exit that is far from the relay. There is no target for it. */
async function distance(node: DevNode, site: Site, own: Own): Promise<void> {
  say(`A path with a round trip of ${ROUND_TRIP_MS} ms`);
  const line = await own(startLongLine(ROUND_TRIP_MS));
  const exit = await own(
    startHop(actor(node, '//Exit2'), ...OPEN_EXIT, '--announce', line.address),
  );
  line.target = portOf(exit.tunnel);
  const flags = ['--allow-private', '--exit', exit.address];
  const port = portOf((await own(startProxy(actor(node, '//Student2'), ...flags))).address);
  const [cold, warm] = [await firstByte(port, site), await firstByte(port, site)];
  const speed = async (files: number, mib: number): Promise<string> =>
    `${(await download(port, site, files, mib * MIB)).toFixed(1)} MiB/s`;
  printTable(
    [`With ${ROUND_TRIP_MS} ms to the exit and back`, 'Measured'],
    [
      ['First byte on a new path', `${count(cold)} ms`],
      ['First byte on a warm path', `${count(warm)} ms`],
      ['One download of 64 MiB', await speed(1, 64)],
      ['Eight of 32 MiB at once', await speed(8, 32)],
    ],
  );
}

/** Runs the benchmark, prints it, and says whether it met its targets. */
export function benchTunnel(): Promise<boolean> {
  return withCleanup(async (own) => {
    say('Starting a node, a relay, an exit and a proxy');
    const [node, site] = [await own(startNode()), await own(startSite())];
    const roles = await startRoles(node, own);
    say('Finding the fastest cipher of ssh');
    const ports = [roles.port, (await fastestSsh(site, own)).port];
    await download(roles.port, site, 1, GIB / 4);

    const findings = [
      await throughput(ports, site, 1),
      await throughput(ports, site, 64),
      await latency(ports, site, 'curl', firstByteOfCurl),
      await latency(ports, site, 'Node.js', firstByte),
      ...(await memory(roles, site)),
    ];
    await distance(node, site, own);
    return printFindings('Target', findings);
  });
}

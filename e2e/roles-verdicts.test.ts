/** Attempts to frame an agent or to slip past a check. The cases in `verdicts/` share one chain. */
import { after, before, describe } from 'node:test';
import { Court } from './support/court.js';
import { gains, ranges, requiredPasses, signers } from './verdicts/clients.js';
import { inventions, signsOfChange } from './verdicts/escapes.js';
import { framing } from './verdicts/framing.js';
import { type Sites, startSites } from './verdicts/sites.js';
import { staticFiles } from './verdicts/static-files.js';

describe('verdicts', { concurrency: true }, () => {
  const court = new Court();
  let sites: Sites;

  before(async () => {
    sites = await startSites(court.own);
    const origins = [sites.nginx, sites.Apache, sites.status];
    await court.open({ parties: 60, origins, parameters: { entropyBlocks: 2 } });
  });

  after(() => court.close());

  describe('a signer', () => signers(court));
  describe('an honest agent cannot be framed', () => framing(court, () => sites));
  describe('a static file', () => staticFiles(court, () => sites));
  describe('a cheat that hides behind a sign of change', () => signsOfChange(court));
  describe('an agent gains', () => gains(court));
  describe('--require-passed', () => requiredPasses(court));
  describe('an agent that invents a body', () => inventions(court));
  describe('a body longer than its range', () => ranges(court));
});

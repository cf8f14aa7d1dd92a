/** Reads the whole interface from the built programs. */
import { execFileSync } from 'node:child_process';
import { connect } from 'tollfree';
import { binary, startNode } from '../stage/node.js';
import { withCleanup } from '../stage/programs.js';
import { describeCodes, type CodesModel } from './codes.js';
import { describeCommandLine, runnableCommands, type CommandModel } from './command-line.js';
import { nodeCommandLine } from './help.js';
import { describeJson, unknownTypes } from './json.js';
import { describeChain } from './runtime.js';
import { takeSamples } from './samples/index.js';
import type { Interface } from './snapshot.js';

/** The commands that print something else, even with `--json`. */
const WITHOUT_JSON = ['completions'];

export interface Observed {
  built: Interface;
  /** What the JSON samples fail to show, and the snapshot therefore cannot guard. */
  blindSpots: string[];
}

/** Starts a dev node, runs every command against it, and stops it. */
export function observe(): Promise<Observed> {
  const printed = execFileSync(binary('tollfree'), ['interface', '--json'], { env: {} });
  const model = JSON.parse(printed.toString()) as CodesModel & { command: CommandModel };
  const commands = runnableCommands(model.command);

  return withCleanup(async (own) => {
    const node = await own(startNode());
    const api = await connect(node.url);
    await own({ stop: () => api.disconnect() });
    const runtime = await describeChain(api);
    const samples = await takeSamples({ node, api, own }, commands);
    const json = describeJson(samples.values);
    const unsampled = commands.filter((it) => !samples.ran.has(it) && !WITHOUT_JSON.includes(it));
    return {
      built: {
        runtime,
        codes: describeCodes(model),
        tollfree: describeCommandLine(model.command),
        'tollfree-node': describeCommandLine(await nodeCommandLine()),
        json,
      },
      blindSpots: [
        ...unsampled.map((command) => `tollfree ${command}: no sample runs it`),
        ...unknownTypes(json).map((field) => `${field}: it is null or empty in every sample`),
      ],
    };
  });
}

/** Describes a program's command line, and tells its additions from its breaks. */
import { kindOf, newFacts, type Changes, type Facts } from './facts.js';

/** A command as `tollfree interface` prints it, from clap's model. */
export interface CommandModel {
  /** Its name, then any aliases. */
  names: string[];
  needs_subcommand: boolean;
  arguments: ArgumentModel[];
  groups: { members: string[]; required: boolean; exclusive: boolean }[];
  subcommands: CommandModel[];
}

export interface ArgumentModel {
  id: string;
  /** Such as `--output` and `-o`. A positional argument has none. */
  flags: string[];
  position: number | null;
  value_name: string | null;
  global: boolean;
  required: boolean;
  takes_value: boolean;
  repeats: boolean;
  delimiter: string | null;
  choices: string[];
  defaults: string[];
  env: string | null;
  /** The ids of the arguments that cannot go with it. */
  conflicts: string[];
}

/** A fact's value is a list of traits. */
const SEPARATOR = '; ';

/** The commands that do something themselves, such as `key new`. */
export function runnableCommands({ subcommands }: CommandModel): string[] {
  return subcommands.flatMap((command) => [
    ...(command.needs_subcommand ? [] : [command.names[0]]),
    ...runnableCommands(command).map((rest) => `${command.names[0]} ${rest}`),
  ]);
}

/** A `command` fact for each command, and an `argument` fact for each way to spell an argument. */
export function describeCommandLine(
  model: CommandModel,
  parent = '',
  inherited: string[] = [],
): Facts {
  const spellings = ({ flags, position }: ArgumentModel): string[] =>
    position === null ? flags : [`<${position}>`];
  const spell = (ids: string[]): string[] =>
    model.arguments.filter(({ id }) => ids.includes(id)).map((it) => spellings(it)[0]);
  const rivals = ({ id, conflicts }: ArgumentModel): string[] =>
    [
      ...conflicts,
      ...model.arguments.filter((it) => it.conflicts.includes(id)).map((it) => it.id),
      ...model.groups.flatMap((it) => (it.exclusive && it.members.includes(id) ? it.members : [])),
    ].filter((other) => other !== id);
  const needs = [
    ...(model.needs_subcommand ? [['<command>']] : []),
    ...model.arguments.filter((it) => it.required).map(({ id }) => spell([id])),
    ...model.groups.filter((it) => it.required).map(({ members }) => spell(members)),
  ];
  const own = model.arguments.filter(({ id }) => id !== 'help' && !inherited.includes(id));
  const globals = model.arguments.filter((it) => it.global).map(({ id }) => id);

  const facts: Facts = {};
  for (const path of model.names.map((name) => parent + name)) {
    facts[`command ${path}`] =
      needs.map((options) => `needs ${options.join('|')}`).join(SEPARATOR) || 'needs nothing';
    for (const argument of own) {
      const excluded = spell(rivals(argument)).map((other) => `excludes ${other}`);
      for (const spelling of spellings(argument)) {
        const all = [...traits(argument, spelling), ...excluded];
        facts[`argument ${path} ${spelling}`] = all.join(SEPARATOR);
      }
    }
    for (const command of [...model.subcommands].sort((a, b) => (a.names < b.names ? -1 : 1))) {
      Object.assign(facts, describeCommandLine(command, `${path} `, globals));
    }
  }
  return facts;
}

function traits(argument: ArgumentModel, spelling: string): string[] {
  const { takes_value, choices, defaults, flags } = argument;
  // Only their names show that two positional arguments, or two letters, have changed places.
  const meaning = flags.length === 0 ? argument.value_name : /^-\w$/.test(spelling) && flags[0];
  return [
    takes_value ? 'value' : 'switch',
    meaning && `means ${meaning}`,
    argument.global && 'global',
    argument.repeats && 'repeats',
    argument.delimiter && `split at ${argument.delimiter}`,
    argument.env && `env ${argument.env}`,
    takes_value && defaults.length > 0 && `default ${defaults.join(' ')}`,
    takes_value && choices.length > 0 && `one of ${choices.join('|')}`,
  ].filter((trait) => typeof trait === 'string');
}

/** The alternatives in each trait that starts with `word`. */
function listed(traits: string[], word: string): string[][] {
  const lists = traits.filter((trait) => trait.startsWith(`${word} `));
  return lists.map((trait) => trait.slice(word.length + 1).split('|'));
}

const covers = (wide: string[], narrow: string[]): boolean =>
  narrow.every((it) => wide.includes(it));

/** A command may need nothing that a valid command line could have lacked. */
function commandBreaks(was: string[], is: string[]): string[] {
  return listed(is, 'needs')
    .filter(([first]) => first !== 'nothing')
    .filter((options) => !listed(was, 'needs').some((given) => covers(options, given)))
    .map((options) => `it now needs ${options.join(' or ')}`);
}

function argumentBreaks(was: string[], is: string[], existed: (flag: string) => boolean): string[] {
  const [[oldChoices], [newChoices]] = [listed(was, 'one of'), listed(is, 'one of')];
  const narrowed = newChoices && !(oldChoices && covers(newChoices, oldChoices));
  const lost = was.filter((trait) => !is.includes(trait) && !/^(one of|excludes) /.test(trait));
  const restricts = (trait: string): boolean =>
    trait.startsWith('split at ') ||
    (trait.startsWith('one of ') && narrowed) ||
    listed([trait], 'excludes').some(([other]) => existed(other));
  return [
    ...lost.map((trait) => `it lost "${trait}"`),
    ...is.filter((it) => !was.includes(it) && restricts(it)).map((it) => `it gained "${it}"`),
  ];
}

/** All that differs between two descriptions. Every command line that worked must mean the same. */
export function commandLineChanges(before: Facts, after: Facts): Changes {
  const changes: Changes = { breaks: [], additions: newFacts(before, after) };
  for (const [name, value] of Object.entries(before)) {
    if (!(name in after)) {
      changes.breaks.push(`${name}: it is gone`);
      continue;
    }
    const [was, is] = [value.split(SEPARATOR), after[name].split(SEPARATOR)];
    const existed = (flag: string): boolean => name.replace(/\S+$/, flag) in before;
    const breaks =
      kindOf(name) === 'command' ? commandBreaks(was, is) : argumentBreaks(was, is, existed);
    changes.breaks.push(...breaks.map((what) => `${name}: ${what}`));
    if (breaks.length === 0 && value !== after[name]) {
      changes.additions.push(`${name} accepts more: ${after[name]}`);
    }
  }
  return changes;
}

import { parseArgs } from 'node:util';
import { TritonError } from '../errors.js';
import { nearestWord } from '../formats/spelling.js';
import { quote } from '../quote.js';
import { usageFailure } from './failure.js';
import { COMMANDS, CONFLICTS, FLAGS, type CommandName, type Flag, type FlagName, type Flags } from './flags.js';

export interface Invocation {
  readonly command: CommandName | 'help' | 'version';
  readonly flags: Flags;
  /** The command that `help` is about. */
  readonly topic?: CommandName;
}

interface GivenFlag {
  readonly name: string;
  readonly rawName: string;
  readonly value?: string;
  readonly inlineValue?: boolean;
}

/** Flags may stand before or after the command. Throws a usage failure for anything that is not understood. */
export function parseArguments(args: readonly string[]): Invocation {
  const types = Object.entries<Flag<unknown>>(FLAGS).map(([name, flag]) => [
    name,
    { type: flag.value ? 'string' : 'boolean' },
  ]);
  // Strict parsing would refuse `--input -1`, so the tokens are checked here.
  const { tokens } = parseArgs({
    args: [...args],
    strict: false,
    tokens: true,
    options: {
      ...Object.fromEntries(types),
      help: { type: 'boolean', short: 'h' },
      version: { type: 'boolean', short: 'V' },
    },
  });
  const given: GivenFlag[] = tokens.filter((token) => token.kind === 'option');
  const [first, second] = tokens.flatMap((token) => (token.kind === 'positional' ? [token.value] : []));
  const has = (name: string): boolean => given.some((flag) => flag.name === name);

  if (has('version')) return { command: 'version', flags: {} };
  if (first === 'help' || has('help')) {
    const topic = first === 'help' ? second : first;
    return {
      command: 'help',
      flags: {},
      topic: topic === undefined || topic === 'help' ? undefined : toCommand(topic),
    };
  }
  if (first === undefined) throw usageFailure(`expected a command: ${Object.keys(COMMANDS).join(', ')}`);
  const command = toCommand(first);
  const flags = readFlags(command, given);
  if (second !== undefined) {
    const hint = /^-?\d/.test(second) ? 'join the values of --input with commas' : 'each file needs its flag';
    throw usageFailure(`unexpected argument ${quote(second)}: ${hint}`);
  }
  checkCombination(command, flags);
  return { command, flags };
}

function toCommand(word: string): CommandName {
  if (Object.hasOwn(COMMANDS, word)) return word as CommandName;
  const nearest = nearestWord(word, Object.keys(COMMANDS));
  const advice = nearest ? `did you mean ${nearest}?` : `the commands are ${Object.keys(COMMANDS).join(', ')}`;
  throw usageFailure(`unknown command ${quote(word)}: ${advice}`);
}

function readFlags(command: CommandName, given: readonly GivenFlag[]): Flags {
  const flags: Partial<Record<FlagName, unknown>> = {};
  for (const flag of given) {
    const name = COMMANDS[command].flags.find((known) => known === flag.name);
    if (!name) throw usageFailure(describeUnknown(command, flag));
    const { repeats }: Flag<unknown> = FLAGS[name];
    if (name in flags && !repeats) throw usageFailure(`the argument --${name} cannot be used more than once`);
    const value = readValue(FLAGS[name], flag);
    flags[name] = name in flags ? [flags[name], value].flat() : value;
  }
  return flags as Flags;
}

function describeUnknown(command: CommandName, { name, rawName }: GivenFlag): string {
  if (Object.hasOwn(FLAGS, name)) return `the argument --${name} cannot be used with the command ${command}`;
  const nearest = nearestWord(name, COMMANDS[command].flags);
  return `unknown argument ${quote(rawName)}${nearest ? `: did you mean --${nearest}?` : ''}`;
}

function readValue(flag: Flag<unknown>, { rawName, value, inlineValue }: GivenFlag): unknown {
  if (!flag.value && value !== undefined) throw usageFailure(`the argument ${rawName} takes no value`);
  if (flag.value && (value === undefined || (!inlineValue && value.startsWith('--')))) {
    throw usageFailure(`the argument ${rawName} needs a value: ${rawName} ${flag.value}`);
  }
  try {
    return flag.parse(value ?? '', rawName);
  } catch (error) {
    if (!(error instanceof TritonError)) throw error;
    // A check of the SDK starts its message with the name of the option, which is the flag here.
    throw usageFailure(error.message.replace(/^[^:]*/, rawName));
  }
}

function checkCombination(command: CommandName, flags: Flags): void {
  for (const [name, others] of Object.entries(CONFLICTS)) {
    const other = name in flags && others.find((candidate) => candidate in flags);
    if (other) throw usageFailure(`the argument --${name} cannot be used with --${other}`);
  }
  if (COMMANDS[command].flags.includes('program') && !(flags.program ?? flags.job ?? flags['initial-state'])) {
    throw usageFailure(`${command} needs one of the arguments --program, --initial-state and --job`);
  }
}

/** Advice for a command or a flag that there is not. */
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { RECIPE_PARTS } from '../noise/recipe-schema.js';
import { pathOfSetting } from '../scene/advice/keys.js';
import { presetNamed } from '../scene/recipes/misplaced.js';
import { among } from '../support/advice.js';
import { nearestName } from '../support/names.js';

/** The flags of a command, without their dashes. */
const flagsOf = ({ options }: Command): string[] => ['help', ...options.flatMap(({ long }) => long?.slice(2) ?? [])];

export function commandAdvice(program: Command, typed: string): string {
  const names = ['help', ...program.commands.map((command) => command.name())];
  const nearest = nearestName(typed, names);
  const preset = presetNamed(typed);
  if (/\.\w+$/.test(typed) || (!nearest && existsSync(typed))) return `To render it, run "surflet render ${typed}".`;
  if (nearest) return `Did you mean ${nearest}?`;
  return preset
    ? `It is a noise preset, which "surflet texture ${preset}" draws.`
    : `The commands are ${names.join(', ')}.`;
}

/** The path that this command's `--set` has for `word`. That flag changes either a recipe or a scene. */
function settingFor(command: Command, word: string): string | undefined {
  const flags = command.options.find(({ long }) => long === '--set')?.flags;
  if (flags === undefined) return undefined;
  return flags.includes('path=') ? pathOfSetting(word) : among(word, Object.keys(RECIPE_PARTS));
}

export function flagAdvice(command: Command, typed: string): string {
  const word = typed.replace(/^-+|=.*$/gs, '');
  const nearest = nearestName(word, flagsOf(command));
  const setting = settingFor(command, word);
  const { commands } = command.parent ?? command;
  const owners = commands.filter((other) => flagsOf(other).includes(word)).map((other) => other.name());
  const help = `"surflet ${command.parent ? `${command.name()} ` : ''}--help" lists the flags.`;
  if (setting && !among(word, flagsOf(command))) return `Write --set ${setting}=<value>.`;
  if (nearest) return `Did you mean --${nearest}?`;
  if (owners.length === 0) return help;
  return command.parent
    ? `It is a flag of ${owners.join(', ')}. ${help}`
    : `It goes after a command: ${owners.join(', ')}.`;
}

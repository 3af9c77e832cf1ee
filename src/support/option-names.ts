/** Advice names an option as a program gives it. The command line rewords that as a flag when it prints. */

export const optionName = (name: string): string => `the option "${name}"`;

export const withFlags = (message: string): string =>
  message.replace(/the option "(\w+)"/g, '--$1').replace(/\{ set: \{ (\w+): (\w+) \} \}/g, '--set $1=$2');

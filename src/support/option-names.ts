/** Advice names an option as a program gives it. The command line rewords that as a flag when it prints. */

export const optionName = (name: string): string => `the option "${name}"`;

import { Command, type ErrorOptions } from 'commander';
import { InputError } from '../support/input-error.js';

/** A command or a flag that there is not. Its advice needs much of the library, so that is loaded only now. */
export class UnknownWord extends Error {
  constructor(
    message: string,
    readonly command: Command,
    readonly isFlag: boolean,
  ) {
    super(message);
  }

  async advised(): Promise<InputError> {
    const { commandAdvice, flagAdvice } = await import('./unknown-words.js');
    const reason = this.message.replace(/^error: /, '');
    const typed = reason.slice(reason.indexOf("'") + 1, -1);
    return new InputError(`${reason}. ${(this.isFlag ? flagAdvice : commandAdvice)(this.command, typed)}`);
  }
}

/** Commander's own suggestions reach too far, and know nothing of the other commands. */
export class AdvisingCommand extends Command {
  override createCommand(name?: string): Command {
    return new AdvisingCommand(name);
  }

  override error(message: string, options?: ErrorOptions): never {
    const isFlag = options?.code === 'commander.unknownOption';
    if (isFlag || options?.code === 'commander.unknownCommand') throw new UnknownWord(message, this, isFlag);
    return super.error(message, options);
  }
}

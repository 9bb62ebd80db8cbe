import type { Session } from '../session.js';
import type { Words } from '../words.js';

export interface Command {
  /** Its arguments, for messages. */
  readonly usage: string;
  /** Words that it leaves unread are an error. A command that takes long or writes a file checks that first. */
  run(words: Words, session: Session): void | Promise<void>;
}

export type Commands = Readonly<Record<string, Command>>;

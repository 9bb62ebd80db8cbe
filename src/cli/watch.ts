/** `lamella run --watch`. */
import { LamellaError } from '../errors.js';
import type { ScriptResult } from '../index.js';
import { LiveShowing } from '../viewer/live-showing.js';
import { routesOf } from '../viewer/routes.js';
import { assetsOf } from './page-files.js';
import { servePage } from './page-server.js';

/** The longest that a job with no terminal waits for an open page to fetch how it ended. */
const LINGER_MILLISECONDS = 30_000;

export interface Watch {
  readonly showing: LiveShowing;
  /** Shows how the script ended. The server then keeps the program alive for as long as it is wanted. */
  end(outcome: { readonly result: ScriptResult } | { readonly error: unknown }, signal: AbortSignal): void;
}

export async function startWatch(title: string, port: number | undefined): Promise<Watch> {
  const showing = new LiveShowing(title);
  const { address, close } = await servePage(routesOf(showing, assetsOf('viewer')), port);
  console.error(`Watch the run at ${address}`);
  return {
    showing,
    end(outcome, signal) {
      if ('result' in outcome) showing.end(signal.aborted ? 'stopped' : 'finished', outcome.result.system);
      else
        showing.end(
          'failed',
          undefined,
          outcome.error instanceof LamellaError ? outcome.error.message : String(outcome.error),
        );
      if (process.stdin.isTTY && process.stderr.isTTY && !signal.aborted) {
        const status = process.exitCode;
        // After the message of an error, if there is one.
        setImmediate(() => console.error(`The page stays at ${address} until Ctrl-C.`));
        signal.addEventListener('abort', () => {
          process.exitCode = 'error' in outcome ? 1 : status;
          close();
        });
      } else {
        const timer = setTimeout(close, showing.hasAudience ? LINGER_MILLISECONDS : 0);
        showing.onSeenOut = () => {
          clearTimeout(timer);
          close();
        };
      }
    },
  };
}

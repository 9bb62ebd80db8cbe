import { unpack } from '../../report/packet.js';

/** The server has gone, as opposed to refusing. */
export class Disconnected extends Error {}

export async function ask<T>(route: 'outline' | 'frame' | 'charts', query: Record<string, string> = {}): Promise<T> {
  const lost = (): never => {
    throw new Disconnected('Lamella has ended, so nothing more can be loaded.');
  };
  const response = await fetch(`${route}?${new URLSearchParams(query)}`).catch(lost);
  if (!response.ok) throw new Error(await response.text());
  return unpack<T>(await response.arrayBuffer().catch(lost));
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

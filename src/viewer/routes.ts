/** All that the viewer's server can answer. No name in a request ever leads to a file. */
import type { PageAssets } from '../report/html/page.js';
import { pack } from '../report/packet.js';
import type { Showing } from './showing.js';

export interface Route {
  readonly type: string;
  body(query: URLSearchParams): string | Promise<Uint8Array>;
}

const PAGE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<link rel="stylesheet" href="viewer.css">
<title>Lamella</title>
<script type="module" src="viewer.js"></script>
</head>
<body><noscript>The viewer needs JavaScript.</noscript></body>
</html>
`;

export function routesOf(showing: Showing, { script, style }: PageAssets): Map<string, Route> {
  const text = (type: string, body: string): Route => ({ type: `${type}; charset=utf-8`, body: () => body });
  const data = (make: (query: URLSearchParams) => Promise<unknown>): Route => ({
    type: 'application/octet-stream',
    body: async (query) => pack((await make(query)) ?? null),
  });
  const placeIn = (query: URLSearchParams): number | 'mean' =>
    query.get('place') === 'mean' ? 'mean' : Number(query.get('place'));
  return new Map([
    ['', text('text/html', PAGE)],
    ['viewer.js', text('text/javascript', script)],
    ['viewer.css', text('text/css', style)],
    ['outline', data((query) => showing.outline(query.has('seenOut')))],
    ['frame', data((query) => showing.frame(placeIn(query), query.get('name') || undefined))],
    ['charts', data(() => showing.charts())],
  ]);
}

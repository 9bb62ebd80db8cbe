import { PageRun } from './engine/page-run.js';
import type { Answer, Question } from './messages.js';

const run = new PageRun();

/** Each question brings the port for its answer. */
addEventListener('message', async ({ data: { name, values }, ports: [port] }: MessageEvent<Question>) => {
  try {
    port.postMessage({ value: await Reflect.apply(run[name], run, values) } satisfies Answer);
  } catch (error) {
    port.postMessage({ fault: String(error) } satisfies Answer);
  }
  port.close();
});

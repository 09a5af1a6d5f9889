import { parentPort } from 'node:worker_threads';
import type { ToAnalyse } from './analyser.js';
import { analyseDocument } from './rows.js';

const port = parentPort!;
port.on('message', (document: ToAnalyse | null) => {
  if (document) port.postMessage(analyseDocument(document.path, document.content));
  else port.close();
});

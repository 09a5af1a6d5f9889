import { serveParent } from '../platform/child.js';
import { readDocument } from './readers/index.js';

serveParent(({ name, bytes }: { name: string; bytes: Uint8Array }) => readDocument(name, bytes));

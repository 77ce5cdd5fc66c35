// A bundle of its own, which a worker loads only in watch mode.
import { subscribe } from 'node:diagnostics_channel';
import { syncBuiltinESMExports } from 'node:module';
import { setInterval } from 'node:timers';
import { readTail } from '../../process/log-text.js';
import type { Assignment, FileEvent, WorkerEvent } from '../../protocol/events.js';
import { FILE_USE_CHANNEL, type FileUseNote } from '../../protocol/file-use.js';
import type { Channel } from '../channel.js';
import { observeFileCalls } from './file-calls.js';
import { Notes } from './notes.js';
import { Programs } from './programs.js';
import { PythonUses } from './python-uses.js';
import { observeSpawnCalls } from './spawn-calls.js';

const LOOK_MILLISECONDS = 1000;
/** What a component container logs before it opens a library. */
const LOADING = /Load Library: (\/.*)/;
const LAST_LINES = 200;

/** Before these, the processes have loaded what they need and are still there. */
function isMomentToLook(event: WorkerEvent): boolean {
  return event.type === 'launch' && (event.change === 'ready' || event.change === 'stopping');
}

/** A library that fails to load, or takes its container down with it, is never seen in a running process. */
function noteLoadedLast(logs: Iterable<string>, notes: Notes): void {
  for (const log of logs) {
    const libraries = readTail(log, LAST_LINES).flatMap((line) => LOADING.exec(line)?.[1] ?? []);
    for (const library of libraries) notes.add('read', library);
  }
}

/** Reports from now on which files this worker and its processes use. Gives the channel to go on with. */
export function observeInputs(assignment: Assignment, channel: Channel): Channel {
  const notes = new Notes(assignment, (event: FileEvent) => channel.send(event));
  const programs = new Programs(notes);
  const python = new PythonUses(notes, assignment.scratchDir);
  const logs = new Set<string>();

  observeFileCalls(notes);
  observeSpawnCalls((invocation) => {
    programs.starting(invocation);
    return python.amend(invocation.env);
  });
  syncBuiltinESMExports();
  subscribe(FILE_USE_CHANNEL, (message) => {
    const { use, path } = message as FileUseNote;
    notes.add(use, path);
  });

  const look = (): void => {
    try {
      python.readJournal();
      programs.lookAtRunning();
    } catch {
      // A test may have used up the descriptors. That is not to fail it, and the next look makes up for this one.
    }
  };
  setInterval(look, LOOK_MILLISECONDS).unref();
  const send = (event: WorkerEvent): void => {
    if (event.type === 'process' && event.change === 'start') logs.add(event.log);
    if (isMomentToLook(event)) look();
    if (event.type === 'done') {
      python.readJournal();
      noteLoadedLast(logs, notes);
    }
    channel.send(event);
  };
  return { send, exit: channel.exit };
}

import { once } from 'node:events';
import { createServer, type ListenOptions, type Server } from 'node:net';
import { LaunchError } from '../launch/input/errors.js';
import { fixture, type Fixture } from './fixtures.js';

// Below the range from which Linux gives ports to outgoing connections, which could otherwise take this one.
const FIRST_PORT = 20000;
const PORT_COUNT = 12000;

/** Listens without keeping the process alive. Gives nothing if the address is taken. */
export async function tryListen(address: ListenOptions): Promise<Server | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(address), 'listening');
    return server;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  }
}

/** A TCP port that nothing listens on, and that no other launchtest on this machine is given meanwhile. */
export const freePort: Fixture<number> = fixture(async function* freePort() {
  const offset = Math.floor(Math.random() * PORT_COUNT);
  for (let attempt = 0; attempt < PORT_COUNT; attempt++) {
    const port = FIRST_PORT + ((offset + attempt) % PORT_COUNT);
    // An abstract socket is a lock that the system releases however this process ends.
    const claim = await tryListen({ path: `\0launchtest-port-${port}` });
    try {
      const probe = claim && (await tryListen({ port }));
      if (!probe) continue;
      await once(probe.close(), 'close');
      yield port;
      return;
    } finally {
      claim?.close();
    }
  }
  throw new LaunchError(`No TCP port from ${FIRST_PORT} to ${FIRST_PORT + PORT_COUNT - 1} is free.`);
});

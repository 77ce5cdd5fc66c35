// A real server, tested over its port. The tests start as soon as the port accepts a connection.
import {
  activeSuite,
  assertExitCodes,
  ExecuteProcess,
  expect,
  freePort,
  LaunchDescription,
  postShutdownSuite,
  type DescriptionArguments,
} from 'launchtest';

export async function generateTestDescription({ use }: DescriptionArguments) {
  const port = await use(freePort);
  const server = new ExecuteProcess({
    name: 'server',
    cmd: [process.execPath, new URL('../fixtures/http-server.js', import.meta.url), port],
    ready: { port },
  });
  return {
    description: new LaunchDescription([server]),
    context: { url: `http://127.0.0.1:${port}` },
  };
}

export const serving = activeSuite({ launch: generateTestDescription }, (test) => {
  test('greets by name', async ({ context, procOutput }) => {
    const response = await fetch(`${context.url}/?name=robot`);
    expect(await response.json()).toEqual({ greeting: 'hello, robot' });
    await procOutput.assertWaitFor('GET /?name=robot');
  });

  test('refuses a request with no name', async ({ context }) => {
    expect((await fetch(context.url)).status).toBe(400);
  });
});

export const stopped = postShutdownSuite((test) => {
  test('exits cleanly', ({ procInfo }) => assertExitCodes(procInfo, { allowableExitCodes: [0] }));
});

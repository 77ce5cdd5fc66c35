// Checked by the compiler, never run. A line under @ts-expect-error must be refused.
import {
  activeSuite,
  ExecuteProcess,
  fixture,
  freePort,
  LaunchDescription,
  Node,
  parametrize,
  postShutdownSuite,
  type DescriptionArguments,
  type ProcInfo,
} from 'launchtest';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<T>(value: T): { is<Expected>(...proof: Same<T, Expected> extends true ? [] : [never]): void };

const description = new LaunchDescription();

const grid = parametrize({ a: [1, 2], b: ['x', 'y'] }, ({ params }) => {
  typeOf(params.a).is<number>();
  return { description, context: { label: params.b.toUpperCase() } };
});

activeSuite({ launch: grid, preconditions: [({ params }) => params.a > 0] }, (test) => {
  test('grid', ({ params, context }) => {
    typeOf(params.b).is<string>();
    typeOf(context.label).is<string>();
    // @ts-expect-error there is no such parameter
    void params.c;
    // @ts-expect-error the check itself can fail
    typeOf(params.a).is<string>();
  });
  test.beforeEach(({ context }) => typeOf(context).is<{ label: string }>());
  test.xfail.each([{ speed: 1 }])('each', { timeout: 1 }, ({ params }, row) =>
    typeOf(row.speed + params.a).is<number>(),
  );
  // @ts-expect-error there is no such option
  test('options', { timout: 1 }, () => {});
});

postShutdownSuite({ launch: parametrize([{ robot: 'a', wheels: 4 }], () => description) }, (test) => {
  test('sets', ({ params }) => typeOf(params.wheels).is<number>());
});

async function describe({ use }: DescriptionArguments) {
  return { description, context: { port: await use(freePort) } };
}

const names = fixture(
  async function* () {
    yield ['a'];
  },
  { scope: 'file' },
);

activeSuite({ launch: describe }, (test) => {
  test('async context and fixtures', async ({ context, use, launch, procOutput }) => {
    typeOf(context.port).is<number>();
    typeOf(await use(names)).is<string[]>();
    typeOf(await launch.start(new Node({ executable: 'x' }))).is<ProcInfo>();
    typeOf(await procOutput.waitFor('x')).is<boolean>();
  });
});

activeSuite((test) => test('no launch option', ({ context }) => typeOf(context).is<unknown>()));

new ExecuteProcess({
  cmd: ['x', 1, ({ launchConfigurations }) => launchConfigurations.y ?? ''],
  env: process.env,
  respawn: 'on-failure',
});
// @ts-expect-error there is no such option
new ExecuteProcess({ cmd: ['x'], additional_env: {} });
// @ts-expect-error there is no such option
new Node({ executable: 'x', remap: {} });
// @ts-expect-error there is no such scope
activeSuite({ scope: 'module' }, () => {});

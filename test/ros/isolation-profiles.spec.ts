// What becomes of the user's Fast DDS profiles. isolation-network.spec.ts tries the result on a network.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { localFastDds, testNodeFastDds } from '../../src/ros/middleware/fast-dds-config.js';
import { Project, runFile, testFile } from '../support/project.js';
import { needsFastDds } from '../support/requirements.js';
import { demo } from './support.js';

const FAR = '<locator><udpv4><address>192.0.2.2</address></udpv4></locator>';
const transport = (id, type, rest = '') =>
  `<transport_descriptor><transport_id>${id}</transport_id><type>${type}</type>${rest}</transport_descriptor>`;
const writer = (name, rest = '') => `<data_writer profile_name="${name}">${rest}</data_writer>`;
const profiles = (content) => `<profiles>${content}</profiles>`;

const ROBOT = `
  <?xml version="1.0"?><!-- For the robot -- and <its> base. -->
  <dds><profiles>
    <transport_descriptors>
      ${transport('wifi', 'UDPv4', '<sendBufferSize>99999</sendBufferSize><interfaceWhiteList><address>192.0.2.1</address></interfaceWhiteList>')}
      ${transport('wan', 'TCPv4')}${transport('six', 'UDPv6')}${transport('big', 'SHM', '<segment_size>3000000</segment_size>')}
    </transport_descriptors>
    <participant profile_name="a &amp; b" is_default_profile="true"><rtps>
      <prefix>44.53.00.5f.45.50.52.4f.53.49.4d.41</prefix><participantID>3</participantID>
      <userTransports>${['wan', 'wifi', 'six', 'big'].map((id) => `<transport_id>${id}</transport_id>`).join('')}</userTransports>
      <builtinTransports>LARGE_DATA</builtinTransports><defaultUnicastLocatorList>${FAR}</defaultUnicastLocatorList>
      <builtin>
        <initialPeersList>${FAR}</initialPeersList><metatrafficUnicastLocatorList>${FAR}</metatrafficUnicastLocatorList>
        <discovery_config>
          <discoveryProtocol>SUPER_CLIENT</discoveryProtocol><discoveryServersList>${FAR}</discoveryServersList>
          <leaseDuration><sec>15</sec></leaseDuration>
        </discovery_config>
      </builtin>
    </rtps></participant>
    ${writer('/scan', `<multicastLocatorList>${FAR}</multicastLocatorList><historyMemoryPolicy>DYNAMIC</historyMemoryPolicy>`)}
  </profiles><log><use_default>TRUE</use_default></log></dds>`;

/** Gives the variables for a program in a folder with these files, and the text of its profile on one line. */
function localize(files, environment) {
  const { dir } = new Project(files);
  const warnings = [];
  const variables = localFastDds({ ROS_DISTRO: 'jazzy', ...environment }, dir, dir, (each) => warnings.push(each));
  const path = variables.FASTRTPS_DEFAULT_PROFILES_FILE ?? variables.FASTDDS_DEFAULT_PROFILES_FILE;
  const xml = readFileSync(path, 'utf8').replaceAll('\n', '');
  const writers = [...xml.matchAll(/<data_writer profile_name="(\w+)"/g)].map(([, name]) => name);
  return { variables, xml, writers, warnings };
}

test("a profile's tuning is kept, and its addresses, servers, identity and far transports are not", () => {
  const { xml, warnings } = localize({ 'robot.xml': ROBOT }, { FASTRTPS_DEFAULT_PROFILES_FILE: 'robot.xml' });
  assert.deepEqual(warnings, []);
  assert.doesNotMatch(xml, /192\.0\.2|SUPER_CLIENT|LARGE_DATA|prefix|participantID/);
  for (const kept of [
    '<sendBufferSize>99999</sendBufferSize><interfaceWhiteList><address>127.0.0.1</address></interfaceWhiteList>',
    '<userTransports><transport_id>wifi</transport_id><transport_id>big</transport_id></userTransports>',
    '<participant profile_name="a &amp; b" is_default_profile="true">',
    '<leaseDuration><sec>15</sec></leaseDuration>',
    '<historyMemoryPolicy>DYNAMIC</historyMemoryPolicy>',
    '<log><use_default>TRUE</use_default></log>',
  ]) {
    assert.ok(xml.includes(kept), `${kept} is not in ${xml}`);
  }
});

test('a profile that has been made local stays as it is, as for a launchtest inside another', () => {
  for (const source of [ROBOT, profiles(writer('w'))]) {
    const once = localize({ 'a.xml': source }, { FASTRTPS_DEFAULT_PROFILES_FILE: 'a.xml' });
    assert.equal(localize({}, once.variables).xml, once.xml);
  }
});

test('each distribution gets the profiles that its Fast DDS would load, by the variable that it reads', () => {
  const files = {
    'old.xml': profiles(writer('old')),
    'new.xml': profiles(writer('new')),
    'DEFAULT_FASTRTPS_PROFILES.xml': profiles(writer('old') + writer('nearby_old')),
    'DEFAULT_FASTDDS_PROFILES.xml': profiles(writer('nearby_new')),
  };
  const [OLD, NEW] = ['FASTRTPS_DEFAULT_PROFILES_FILE', 'FASTDDS_DEFAULT_PROFILES_FILE'];
  for (const [environment, variable, expected] of [
    [{ ROS_DISTRO: 'humble', [OLD]: 'old.xml', [NEW]: 'new.xml' }, OLD, ['old', 'nearby_old']],
    [{ ROS_DISTRO: 'jazzy', [OLD]: 'old.xml', SKIP_DEFAULT_XML_FILE: '1' }, OLD, ['old']],
    [{ ROS_DISTRO: 'kilted', [OLD]: 'old.xml', [NEW]: 'new.xml' }, NEW, ['new', 'nearby_new']],
    [{ ROS_DISTRO: 'rolling', [OLD]: 'old.xml' }, NEW, ['old', 'nearby_new']],
  ]) {
    const { variables, writers } = localize(files, environment);
    assert.deepEqual(writers, expected);
    assert.deepEqual(
      [OLD, NEW].filter((name) => variables[name]),
      [variable],
    );
    assert.equal(variables.SKIP_DEFAULT_XML_FILE, '1');
  }
});

test('a profile that cannot be read is left out, with a warning for those who may use it', () => {
  const files = { 'cut.xml': `<!-- a\nb -->\n<profiles>${writer('w')}\n</dds>` };
  const cut = localize(files, { FASTRTPS_DEFAULT_PROFILES_FILE: 'cut.xml' });
  assert.deepEqual(cut.writers, []);
  assert.match(cut.warnings.join(), /^A Fast DDS profile cannot be read, and is left out: \/.*\/cut.xml:4:\d+: /);
  const absent = { FASTRTPS_DEFAULT_PROFILES_FILE: 'absent.xml' };
  assert.match(localize({}, absent).warnings.join(), /no such file.*absent.xml/);
  assert.deepEqual(localize({}, { ...absent, RMW_IMPLEMENTATION: 'rmw_cyclonedds_cpp' }).warnings, []);
});

test('a process gets the profile that the launch sets, and the one in its own working directory', async () => {
  const shows = (name, options) =>
    `sh('echo $(cat $FASTRTPS_DEFAULT_PROFILES_FILE | grep -o "/[a-z]*_topic") end', { name: '${name}', ready: { output: 'end' }, ${options} })`;
  const run = await runFile(
    0,
    testFile(
      [
        shows('plain', ''),
        shows('moved', "cwd: 'sub'"),
        shows('given', "additionalEnv: { FASTRTPS_DEFAULT_PROFILES_FILE: 'launch.xml' }"),
      ].join(),
      `test('t', ({ procOutput }) => assert.deepEqual(
        ['plain', 'moved', 'given'].flatMap((process) => procOutput.lines({ process })),
        ['/shell_topic end', '/shell_topic /nearby_topic end', '/launch_topic end'],
      ));`,
    ),
    {
      files: {
        'launch.xml': profiles(writer('/launch_topic')),
        'sub/DEFAULT_FASTRTPS_PROFILES.xml': profiles(writer('/nearby_topic')),
      },
      env: {
        ROS_DISTRO: 'jazzy',
        FASTRTPS_DEFAULT_PROFILES_FILE: new Project({ 's.xml': profiles(writer('/shell_topic')) }).path('s.xml'),
      },
    },
  );
  assert.match(run.stdout, /Warnings\n {2}The launch sets FASTRTPS_DEFAULT_PROFILES_FILE. Its interfaces.*\n\n/);
});

test("Fast DDS takes a robot's profile once it is local, and applies its tuning", needsFastDds(), async () => {
  const active = `test('t', async ({ ros, procInfo, procOutput }) => {
    expect(await ros.callService('/add_two_ints', { a: 1 })).toEqual({ sum: 1 });
    const segments = readFileSync('/proc/' + procInfo.get('add_two_ints_server').pid + '/maps', 'utf8').match(/.dev.shm.fast.*/g);
    assert.ok(segments.some((path) => existsSync(path) && statSync(path).size >= 3000000), segments.join());
    assert.doesNotMatch(procOutput.text(), /XMLPARSER|Error/);
  });`;
  await runFile(
    0,
    `import { existsSync, readFileSync, statSync } from 'node:fs';\n${testFile(demo('add_two_ints_server'), active)}`,
    { files: { 'robot.xml': ROBOT }, env: { FASTRTPS_DEFAULT_PROFILES_FILE: 'robot.xml' } },
  );
});

test("only the test node's readers are hurried, and not if the user has a profile for readers", () => {
  const project = new Project({ 'own.xml': profiles('<data_reader profile_name="mine"/>') });
  const hurried = (environment) => {
    const launchs = { ...environment, ...localFastDds(environment, project.dir, project.dir, assert.fail) };
    assert.doesNotMatch(readFileSync(launchs.FASTRTPS_DEFAULT_PROFILES_FILE, 'utf8'), /initialAcknackDelay/);
    return testNodeFastDds(launchs).FASTRTPS_DEFAULT_PROFILES_FILE;
  };
  const users = { ROS_DISTRO: 'jazzy', FASTRTPS_DEFAULT_PROFILES_FILE: project.path('own.xml') };
  assert.match(readFileSync(hurried({ ROS_DISTRO: 'jazzy' }), 'utf8'), /127.0.0.1[^]*initialAcknackDelay/);
  assert.equal(hurried(users), undefined);
  assert.deepEqual(testNodeFastDds(users), {});
});

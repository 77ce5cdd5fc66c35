import type { MatcherContext } from 'expect';
import { messageOf, UsageError } from '../../launch/input/errors.js';
import { AMOUNT, checkOptions, FILE, FINITE, isPlainObject, show } from '../../launch/input/options.js';
import type { Attachment } from '../../protocol/results.js';
import { matcherFailure } from '../../testing/expect/long-lists.js';
import { runFiles } from '../../testing/expect/run-files.js';
import { matchSnapshot } from '../../testing/expect/snapshot.js';
import { isDecisive, siteOf, type MatcherResult } from '../../testing/expect/tries.js';
import { shortPath } from '../../text/source-location.js';
import { shortFloat32 } from '../messages/primitives.js';
import { formatOf, isImage, pictureOf, swapRedAndBlue, type Picture } from '../sensors/picture.js';
import { encodePng, PngFile } from '../sensors/png.js';
import { differencePicture, rangeOf, viewable, writePictures } from './failure-pictures.js';
import { notReceived } from './match-message.js';
import { describePixelDifferences, findPixelDifferences, haveOneFormat, haveOneSize } from './pixel-differences.js';
import { toleranceNote } from './tolerance.js';

/** Options of `toMatchImage`. */
export interface ImageMatchOptions {
  /** How far each channel of a pixel may be from the expected one, in the units of the encoding. Default 0. */
  readonly tolerance?: number;
  /** How many pixels may differ by more than that. Default 0. */
  readonly maxDifferentPixels?: number;
}

type Limits = Required<ImageMatchOptions>;

interface Verdict {
  readonly pass: boolean;
  readonly expected: Picture;
  /** Present if the pixels could be compared. */
  readonly mask?: Uint8Array;
  explain(): string[];
}

const NAME = 'toMatchImage';
const SCHEMA = { tolerance: FINITE, maxDifferentPixels: AMOUNT };

const describePicture = ({ width, height, encoding }: Picture): string => `${width}×${height} ${encoding}`;

function hasRedAndBlueSwapped(expected: Picture, actual: Picture, limits: Limits): boolean {
  if (formatOf(actual.encoding).channels === 1) return false;
  const swapped = { ...actual, samples: swapRedAndBlue(actual) };
  return findPixelDifferences(expected, swapped, limits.tolerance).count <= limits.maxDifferentPixels;
}

function judge(expected: Picture, actual: Picture, limits: Limits): Verdict {
  if (!haveOneSize(expected, actual) || !haveOneFormat(expected, actual)) {
    const line = `Expected an image of ${describePicture(expected)}, received one of ${describePicture(actual)}.`;
    return { pass: false, expected, explain: () => [line] };
  }
  const { tolerance, maxDifferentPixels } = limits;
  const found = findPixelDifferences(expected, actual, tolerance);
  const pass = found.count <= maxDifferentPixels;
  const explain = (): string[] => {
    const lines = found.count === 0 ? ['No pixel differs.'] : describePixelDifferences(expected, actual, found);
    lines.push(...toleranceNote(tolerance));
    if (maxDifferentPixels > 0) lines.push(`Up to ${maxDifferentPixels} may differ.`);
    if (!pass && hasRedAndBlueSwapped(expected, actual, limits)) {
      lines.push(`They would match with red and blue swapped. The received image says it is ${actual.encoding}.`);
    }
    return lines;
  };
  return { pass, expected, mask: found.mask, explain };
}

function judgeAgainstFile(path: string, actual: Picture, limits: Limits): Verdict {
  const png = new PngFile(path);
  const obstacle = png.obstacleTo(actual.encoding);
  if (obstacle) return { pass: false, expected: png.toPicture(png.encoding), explain: () => [`${obstacle}.`] };
  const verdict = judge(png.toPicture(actual.encoding), actual, limits);
  return { ...verdict, explain: () => [`Compared with ${shortPath(path)}:`, ...verdict.explain()] };
}

/** Writes the pictures of a failure, adds them to `attachments`, and gives the lines that name them. */
function leavePictures({ expected, mask }: Verdict, actual: Picture, attachments: Attachment[]): string[] {
  const folder = runFiles()?.logDir;
  if (!folder) return [];
  const range = rangeOf([expected, actual]);
  const shown = { expected: viewable(expected, range), actual: viewable(actual, range) };
  const difference = mask && { difference: differencePicture(shown.expected, mask) };
  try {
    attachments.push(...writePictures(folder, { ...shown, ...difference }));
  } catch (error) {
    return ['', `The pictures could not be written: ${messageOf(error)}.`];
  }
  const paths = attachments.map(({ name, path }) => `${`${name}:`.padEnd(12)}${shortPath(path)}`);
  const scale = range && `In these, black is ${shortFloat32(range.low)} and white is ${shortFloat32(range.high)}.`;
  return ['', ...paths, ...(scale ? [scale] : [])];
}

function resultOf(context: MatcherContext, verdict: Verdict, actual: Picture): MatcherResult {
  const attachments: Attachment[] = [];
  const message = (): string => {
    const pictures = isDecisive(context) ? leavePictures(verdict, actual, attachments) : [];
    return matcherFailure(context, NAME, [...verdict.explain(), ...pictures]);
  };
  return { pass: verdict.pass, provisional: !isDecisive(context), attachments, message };
}

function receivedPicture(received: unknown): Picture {
  if (isPlainObject(received) && 'format' in received) {
    throw new UsageError(`${NAME} cannot read a CompressedImage. Compare the raw image, or use toMatchMessage.`);
  }
  const isUsable = isImage(received) && received.width * received.height > 0;
  if (!isUsable) throw notReceived(NAME, 'a sensor_msgs/msg/Image with pixels', received);
  return pictureOf(received, 'The received image');
}

function expectedPicture(expected: unknown): Picture {
  if (!isImage(expected)) {
    throw new UsageError(`${NAME} takes a sensor_msgs/msg/Image or the path of a PNG file, not ${show(expected)}.`);
  }
  return pictureOf(expected, 'The expected image');
}

function refuseBoundless({ width, height, samples }: Picture, { tolerance, maxDifferentPixels }: Limits): void {
  const refuse = (why: string): Error => new UsageError(`${NAME}: any image would match, since ${why}.`);
  const widest = samples instanceof Float32Array ? Infinity : 2 ** (8 * samples.BYTES_PER_ELEMENT) - 1;
  if (tolerance >= widest) throw refuse(`the tolerance is ${tolerance}, and a channel is at most ${widest}`);
  if (maxDifferentPixels >= width * height) {
    throw refuse(`maxDifferentPixels is ${maxDifferentPixels}, and there are ${width * height} pixels`);
  }
}

export function toMatchImage(
  this: MatcherContext,
  received: unknown,
  expected: unknown,
  options: ImageMatchOptions = {},
): MatcherResult {
  const { tolerance = 0, maxDifferentPixels = 0 } = checkOptions(NAME, options, SCHEMA);
  const limits = { tolerance, maxDifferentPixels };
  const wanted = FILE.accepts(expected) ? undefined : expectedPicture(expected);
  const actual = receivedPicture(received);
  refuseBoundless(actual, limits);
  if (wanted) return resultOf(this, judge(wanted, actual, limits), actual);
  const path = siteOf(this).resolve(expected as string | URL);
  return matchSnapshot(this, {
    path,
    extensions: ['.png'],
    compare: () => resultOf(this, judgeAgainstFile(path, actual, limits), actual),
    content: () => encodePng(actual),
  });
}

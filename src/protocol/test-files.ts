/** An XML, YAML, JSON or Python launch file, as opposed to a test file. */
export function isLaunchFile(path: string): boolean {
  return /\.(?:xml|launch|ya?ml|json|py)$/i.test(path);
}

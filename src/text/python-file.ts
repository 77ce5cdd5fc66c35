/** What a Python file is, as far as its text tells without running it. */
interface PythonTraits {
  /** It defines or imports `generate_test_description`. */
  readonly describesTest: boolean;
  /** It defines or imports `generate_launch_description`. */
  readonly describesLaunch: boolean;
  /** It has a fixture or a mark of `launch_pytest`. */
  readonly usesLaunchPytest: boolean;
  /** It imports unittest, pytest or `launch_testing`. */
  readonly importsTesting: boolean;
  /** It has an `import *`, which may bring in either function. */
  readonly importsAll: boolean;
}

const STRING_OR_COMMENT = /("""|''')(?:\\[^]|[^\\])*?\1|(["'])(?:\\[^]|[^\\\n])*?\2|#.*/g;
const LAUNCH_PYTEST = /\blaunch_pytest\.fixture\b|\bfrom launch_pytest import [^\n]*\bfixture\b|\bmark\.launch\(/;

/** A name that follows a dot belongs to another module, and one that is imported `as` another is not bound. */
function binds(code: string, name: string): boolean {
  return new RegExp(`(?<![.\\w])${name}\\b(?!\\s+as\\s)`).test(code);
}

export function pythonTraits(text: string): PythonTraits {
  const code = text.replace(STRING_OR_COMMENT, '');
  return {
    describesTest: binds(code, 'generate_test_description'),
    describesLaunch: binds(code, 'generate_launch_description'),
    usesLaunchPytest: LAUNCH_PYTEST.test(code),
    importsTesting: /^\s*(?:import|from)\b.*\b(?:unittest|pytest|launch_testing)\b/m.test(code),
    importsAll: /\bimport\s+\*/.test(code),
  };
}

/** Tells a file of tests, of whichever framework, from a launch file. */
export function isPythonTest(text: string): boolean {
  const { describesTest, describesLaunch, usesLaunchPytest, importsTesting } = pythonTraits(text);
  const holdsOtherTests = importsTesting && !describesLaunch;
  return describesTest || usesLaunchPytest || holdsOtherTests;
}

// A claim is a comment that gives the value of its line: `// [1, 2.5]`, or `// 2: with a remark`.
import ts from 'typescript';

/** A number as it is shown. It stands for all that round to it; an integer stands for itself. */
class Shown {
  constructor(text) {
    const [, decimals, exponent] = text.match(/^-?\d*(?:\.(\d*))?(?:e([+-]?\d+))?$/i);
    const isInteger = decimals === undefined && exponent === undefined;
    const lastDigit = 10 ** (Number(exponent ?? 0) - (decimals?.length ?? 0));
    this.value = Number(text);
    // An integer may still be off by the rounding of float32.
    this.slack = isInteger ? Math.min(0.5, 1e-6 * (Math.abs(this.value) || 1)) : lastDigit / 2;
  }

  admits(actual) {
    const rounding = Number.EPSILON * Math.abs(this.value);
    return typeof actual === 'number' && Math.abs(actual - this.value) <= this.slack + rounding;
  }
}

const WORDS = {
  true: true,
  false: false,
  null: null,
  undefined,
  NaN,
  Infinity,
  '-Infinity': -Infinity,
};

/** The value of a literal's syntax tree. Throws for anything else. */
function toValue(node) {
  const text = node.getText();
  if (Object.hasOwn(WORDS, text)) {
    return WORDS[text];
  }
  if (ts.isNumericLiteral(ts.isPrefixUnaryExpression(node) ? node.operand : node)) {
    return new Shown(text.replaceAll('_', ''));
  }
  if (ts.isBigIntLiteral(node)) {
    return BigInt(text.slice(0, -1));
  }
  if (ts.isStringLiteral(node)) {
    return node.text;
  }
  if (ts.isArrayLiteralExpression(node)) {
    return node.elements.map(toValue);
  }
  if (ts.isObjectLiteralExpression(node) && node.properties.every(ts.isPropertyAssignment)) {
    return Object.fromEntries(
      node.properties.map(({ name, initializer }) => [name.text, toValue(initializer)]),
    );
  }
  throw new SyntaxError(`${text} is not a literal`);
}

function parseLiteral(text) {
  const file = ts.createSourceFile('claim.ts', `(${text})`, ts.ScriptTarget.Latest, true);
  try {
    const expected = toValue(file.statements[0].expression.expression);
    return file.parseDiagnostics.length === 0 ? { expected } : undefined;
  } catch {
    return undefined;
  }
}

/** Returns `{ expected }`, or `undefined` for prose. */
export function parseClaim(comment) {
  const ends = [...comment.matchAll(/[:,;] |$/g)].map(({ index }) => index);
  const claim = ends.map((end) => parseLiteral(comment.slice(0, end))).find(Boolean);
  if (!claim && /^[[{']/.test(comment)) {
    throw new Error(`"${comment}" begins like a literal, but is none, and so cannot be checked`);
  }
  return claim;
}

/** Objects are compared on the keys that the claim shows. */
export function holds(expected, actual) {
  if (expected instanceof Shown) {
    return expected.admits(actual);
  }
  if (typeof expected !== 'object' || expected === null) {
    return Object.is(expected, actual);
  }
  const value = toLists(actual);
  if (typeof value !== 'object' || value === null) {
    return false;
  }
  if (Array.isArray(expected) && expected.length !== value.length) {
    return false;
  }
  return Object.entries(expected).every(([key, item]) => holds(item, toLists(value[key])));
}

/** A tensor or an `NDArray` as nested lists, or as a number at rank 0. */
export function toLists(value) {
  return value?.arraySync?.() ?? value?.toArray?.() ?? value;
}

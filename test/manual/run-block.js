// Runs a code block with `tf` and the library in scope, and checks its claims.
import { inspect } from 'node:util';
import * as tf from '@tensorflow/tfjs';
import * as tensorstats from 'tensorstats';
import ts from 'typescript';
import { holds, parseClaim, toLists } from './claims.js';

const AsyncFunction = (async () => {}).constructor;

/** What a claim after this node is about: a statement's value, or what it logs. */
function subjectOf(node) {
  if (ts.isVariableStatement(node)) {
    return node.declarationList.declarations.at(-1).initializer;
  }
  if (!ts.isExpressionStatement(node)) {
    return undefined;
  }
  const { expression } = node;
  const isLog =
    ts.isCallExpression(expression) && expression.expression.getText() === 'console.log';
  return isLog && expression.arguments.length === 1 ? expression.arguments[0] : expression;
}

function findClaims(code) {
  const claims = [];
  function visit(node) {
    ts.forEachChild(node, visit);
    const subject = subjectOf(node);
    const comment = code.slice(node.end).match(/^ *\/\/ *(.*)/)?.[1];
    const claim = subject && comment && parseClaim(comment.trim());
    if (claim) {
      claims.push({ ...claim, subject, comment });
    }
  }
  visit(ts.createSourceFile('block.ts', code, ts.ScriptTarget.Latest, true));
  return claims;
}

/** Passes each claim's subject through `checkClaim(index, value)`. */
function instrument(code, claims) {
  const insertions = claims.flatMap(({ subject }, index) => [
    [subject.getStart(), `checkClaim(${index}, `],
    [subject.end, ')'],
  ]);
  return insertions
    .sort(([a], [b]) => b - a)
    .reduce((text, [at, addition]) => text.slice(0, at) + addition + text.slice(at), code);
}

/** Throws for a syntax error. */
export function toScript(code) {
  const { outputText, diagnostics } = ts.transpileModule(`${code}\nexport {};`, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 },
    reportDiagnostics: true,
  });
  if (diagnostics.length > 0) {
    throw new SyntaxError(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));
  }
  return outputText;
}

/** Returns a sentence for each claim that is false or was never reached. */
export async function runBlock(code) {
  const claims = findClaims(code);
  const unreached = new Set(claims);
  const faults = [];
  function checkClaim(index, value) {
    const { expected, subject, comment } = claims[index];
    unreached.delete(claims[index]);
    if (!holds(expected, toLists(value))) {
      faults.push(`${subject.getText()} is ${inspect(toLists(value))}, not ${comment}`);
    }
    return value;
  }
  const quiet = { ...console, log() {}, table() {} };
  const scope = { ...tensorstats, tf, checkClaim, require, exports: {}, console: quiet };
  // The braces let a block declare names of its own that are also in scope.
  const body = `{ ${toScript(instrument(code, claims))} }`;
  const settings = tensorstats.configure({ onWarning() {} });
  try {
    await new AsyncFunction(...Object.keys(scope), body)(...Object.values(scope));
  } finally {
    tensorstats.configure(settings);
  }
  return [...faults, ...[...unreached].map(({ subject }) => `${subject.getText()} never ran`)];
}

// When a bundle calls a function only once, the minifier of webpack 5.114 may move the argument into
// the function's body. It then loses whatever it had inlined in that argument from further down the
// bundle: `wrap({ logpdf: density })` becomes `{logpdf:,}`, and `root(square(x))` becomes
// `Math.sqrt()`. Which functions are called once depends on what a user imports, so all are guarded.
// It moves no argument past an empty statement, which every minifier then drops.
import ts from 'typescript';

function isNamedFunction(node) {
  const isValue = ts.isArrowFunction(node) || ts.isFunctionExpression(node);
  return ts.isFunctionDeclaration(node) || (isValue && ts.isVariableDeclaration(node.parent));
}

/** Opens the body of each named function that has parameters with an empty statement. */
export function guardAgainstInlining(code) {
  const file = ts.createSourceFile('module.js', code, ts.ScriptTarget.Latest, true);
  let guarded = '';
  let copied = 0;
  function insert(at, text) {
    guarded += code.slice(copied, at) + text;
    copied = at;
  }
  function visit(node) {
    const isGuarded = isNamedFunction(node.parent) && node.parent.parameters.length > 0;
    if (!isGuarded || node !== node.parent.body) {
      ts.forEachChild(node, visit);
    } else if (ts.isBlock(node)) {
      insert(node.getStart() + 1, ';');
      ts.forEachChild(node, visit);
    } else {
      insert(node.pos, ' {; return (');
      ts.forEachChild(node, visit);
      insert(node.end, '); }');
    }
  }
  ts.forEachChild(file, visit);
  return guarded + code.slice(copied);
}

// The public surface, read from the built declarations: what is exported, and what that refers to.
import { resolve } from 'node:path';
import ts from 'typescript';

const isAlias = (symbol) => (symbol.flags & ts.SymbolFlags.Alias) !== 0;
const isNamespace = (symbol) => symbol.declarations.some(ts.isSourceFile);
const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));

export const isHiddenMember = (node) =>
  ts.isClassElement(node) &&
  (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;

/** Of the table in `keyof typeof TABLE`, only the keys are public. */
export const isKeysOfTable = (node) =>
  ts.isTypeOperatorNode(node) &&
  node.operator === ts.SyntaxKind.KeyOfKeyword &&
  ts.isTypeQueryNode(node.type);

/** The nodes within a declaration that users can depend on. */
export function publicNodes(node, nodes = []) {
  if (!isHiddenMember(node) && !isKeysOfTable(node)) {
    nodes.push(node);
    ts.forEachChild(node, (child) => void publicNodes(child, nodes));
  }
  return nodes;
}

/**
 * Returns `exported`, with an entry `{ name, symbol, isTypeOnly }` for each export under its full
 * name, such as `stats.gmean`; and `referenced`, with one for each other declaration that
 * their types depend on.
 */
export function readSurface(root) {
  const folder = resolve(root, 'dist/esm').replaceAll('\\', '/');
  const entry = `${folder}/src/index.d.ts`;
  const program = ts.createProgram([entry], {
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    strict: true,
    types: [],
  });
  if (!program.getSourceFile(entry)) {
    throw new Error(`${entry} is missing; run npm run build`);
  }
  const checker = program.getTypeChecker();
  const follow = (symbol) => (isAlias(symbol) ? checker.getAliasedSymbol(symbol) : symbol);

  function exportsOf(module, prefix = '') {
    return checker.getExportsOfModule(module).flatMap((alias) => {
      const [name, symbol] = [prefix + alias.name, follow(alias)];
      const isTypeOnly = alias.declarations.some(ts.isTypeOnlyExportDeclaration);
      return isNamespace(symbol) ? exportsOf(symbol, `${name}.`) : [{ name, symbol, isTypeOnly }];
    });
  }

  function isOwnStatement(declaration) {
    const file = declaration.getSourceFile();
    const isTopLevel = declaration.parent === file || ts.isVariableDeclaration(declaration);
    return isTopLevel && file.fileName.startsWith(folder);
  }

  const exported = exportsOf(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const seen = new Set(exported.map(({ symbol }) => symbol));
  const referenced = [];
  // A set's iterator also visits what is added on the way.
  for (const { declarations } of seen) {
    const nodes = declarations.flatMap((declaration) => publicNodes(declaration));
    for (const identifier of nodes.filter(ts.isIdentifier)) {
      const found = checker.getSymbolAtLocation(identifier);
      const symbol = found && follow(found);
      if (symbol?.declarations?.some(isOwnStatement) && !seen.has(symbol)) {
        seen.add(symbol);
        referenced.push({ name: symbol.name, symbol });
      }
    }
  }
  return { checker, exported: exported.sort(byName), referenced: referenced.sort(byName) };
}

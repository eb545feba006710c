// Translates a formula to instructions for the interpreter of cpp/machine.h.
import { lower } from '#kernels/formula/lower.js';
import type { Op } from '#kernels/formula/ops.js';
import type { Formula, Node } from '#kernels/formula/trace.js';
import type { Precision } from '#kernels/storage.js';
import { list, type Description } from './addon.js';

/** In the order of `Opcode`. Those from `unequal` on do the work of several operations, to the same bits. */
// prettier-ignore
const OPCODES = [
  'add', 'sub', 'mul', 'div', 'minimum', 'maximum', 'neg', 'abs', 'floor', 'sqrt',
  'lt', 'le', 'eq', 'and', 'or', 'not', 'where', 'exponent', 'mantissa', 'pow2',
  'unequal', 'mulAdd', 'subMul', 'subSquare', 'whereLess', 'whereEqual', 'horner',
] as const;
type Opcode = (typeof OPCODES)[number];

const MAX_ARGUMENTS = 4;

interface Operation {
  readonly opcode: Opcode;
  readonly args: readonly number[];
  /** For `horner`, the nodes of the numbers that it adds. */
  readonly coefficients?: readonly number[];
}

/** A formula as `Code` reads it, given the values of its parameters. */
export type Code = (parameters: readonly number[]) => Description;

/** A node's operation, which takes in that of an argument if `inner` yields it. */
function fuse(
  { op, args }: Node,
  inner: (arg: number, op: Op) => readonly number[] | undefined,
): Operation {
  const [first, second, third] = args;
  const joined = (
    opcode: Opcode,
    arg: number,
    of: Op,
    ...rest: number[]
  ): Operation | undefined => {
    const taken = inner(arg, of);
    return taken && { opcode, args: [...taken, ...rest] };
  };
  let fused: Operation | undefined;
  if (op === 'not') {
    fused = joined('unequal', first, 'eq');
  } else if (op === 'add') {
    fused = joined('mulAdd', first, 'mul', second) ?? joined('mulAdd', second, 'mul', first);
  } else if (op === 'mul' && first === second) {
    fused = joined('subSquare', first, 'sub');
  } else if (op === 'mul') {
    fused = joined('subMul', first, 'sub', second) ?? joined('subMul', second, 'sub', first);
  } else if (op === 'where') {
    fused =
      joined('whereLess', first, 'lt', second, third) ??
      joined('whereEqual', first, 'eq', second, third);
  }
  return fused ?? { opcode: op as Opcode, args };
}

/** A node as two or more steps `tail * x + number`, each of which only the next one uses. */
function asHorner(
  nodes: readonly Node[],
  id: number,
  isPrivate: (id: number) => boolean,
): Operation | undefined {
  const isNumber = (arg: number): boolean =>
    nodes[arg].op === 'constant' || nodes[arg].op === 'parameter';
  const coefficients: number[] = [];
  let tail = id;
  let x: number | undefined;
  while (nodes[tail].op === 'add' && (tail === id || isPrivate(tail))) {
    const [product, coefficient] = nodes[tail].args;
    const { op, args } = nodes[product];
    if (
      op !== 'mul' ||
      !isPrivate(product) ||
      !isNumber(coefficient) ||
      args[1] !== (x ??= args[1])
    ) {
      break;
    }
    coefficients.unshift(coefficient);
    tail = args[0];
  }
  return coefficients.length > 1 ? { opcode: 'horner', args: [tail, x!], coefficients } : undefined;
}

/** The operations that the results need, by node and in order. */
function chooseOperations(
  { nodes, results }: Formula,
  varies: readonly boolean[],
): [number, Operation][] {
  const users = nodes.map(() => 0);
  for (const id of [...results, ...nodes.flatMap(({ args }) => [...new Set(args)])]) {
    users[id]++;
  }
  const needed = new Set(results);
  const operations: [number, Operation][] = [];
  for (let id = nodes.length - 1; id >= 0; id--) {
    if (needed.has(id) && nodes[id].args.length > 0) {
      const isPrivate = (arg: number): boolean => users[arg] === 1 && varies[arg] === varies[id];
      // A comparison costs nothing within its `where`, so it is repeated for each that uses it.
      const inner = (arg: number, op: Op): readonly number[] | undefined =>
        nodes[arg].op === op && (nodes[id].op === 'where' || isPrivate(arg))
          ? nodes[arg].args
          : undefined;
      const operation = asHorner(nodes, id, isPrivate) ?? fuse(nodes[id], inner);
      operation.args.forEach((arg) => needed.add(arg));
      operations.push([id, operation]);
    }
  }
  return operations.reverse();
}

/**
 * `varying` tells for each input whether it changes from line to line. The number of the column is
 * the last input.
 */
export function compile(given: Formula, precision: Precision, varying: readonly boolean[]): Code {
  const formula = lower(given, precision);
  const { nodes, results } = formula;
  const numbers: Node[] = [];
  const slots: number[] = [];
  const varies: boolean[] = [];
  nodes.forEach((node, id) => {
    if (node.op === 'operand' || node.op === 'column') {
      slots[id] = node.op === 'operand' ? node.value : varying.length - 1;
    } else if (node.args.length === 0) {
      slots[id] = varying.length + numbers.push(node) - 1;
    }
    varies[id] = varying[slots[id]] ?? node.args.some((arg) => varies[arg]);
  });

  const operations = chooseOperations(formula, varies);
  // Each polynomial gets its coefficients in a row.
  const ranges = operations.map(([, { coefficients = [] }]) => {
    const first = varying.length + numbers.length;
    numbers.push(...coefficients.map((id) => nodes[id]));
    return coefficients.length > 0 ? [first, first + coefficients.length - 1] : [];
  });
  const lastUsers = new Map(operations.flatMap(([id, { args }]) => args.map((arg) => [arg, id])));
  const isRegister = (id: number): boolean => nodes[id].args.length > 0;
  const free: number[] = [];
  const [prologue, body]: number[][][] = [[], []];
  let registers = 0;
  for (const [position, [id, { opcode, args }]] of operations.entries()) {
    // What the prologue computes has to last through every line.
    const spent = [...new Set(args)].filter(
      (arg) =>
        isRegister(arg) && varies[arg] && lastUsers.get(arg) === id && !results.includes(arg),
    );
    free.push(...spent.map((arg) => slots[arg]));
    slots[id] =
      (varies[id] ? free.pop() : undefined) ?? varying.length + numbers.length + registers++;
    const named = [...args.map((arg) => slots[arg]), ...ranges[position]];
    const read = Array.from({ length: MAX_ARGUMENTS }, (_, i) => named[i] ?? named[0]);
    (varies[id] ? body : prologue).push([OPCODES.indexOf(opcode), slots[id], ...read]);
  }

  const instructions = [
    [registers, prologue.length, ...prologue.flat()],
    [body.length, ...body.flat()],
    list(results.map((id) => slots[id])),
  ];
  return (parameters) => [
    list(numbers.map(({ op, value }) => (op === 'parameter' ? parameters[value] : value))),
    instructions,
  ];
}

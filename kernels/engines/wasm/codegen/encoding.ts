// The part of the WebAssembly binary format that the generated kernels use.

/** Instructions in postfix order. */
export type Code = readonly number[];

const TYPE = { i32: 0x7f, v128: 0x7b };
const END = 0x0b;
const NO_RESULT = 0x40;

/** Several times as fast as spreading or `flat`, which would take most of a first call's time. */
export function join(...parts: readonly (Code | number)[]): Code {
  return ([] as Code).concat(...parts);
}

export function unsigned(value: number): Code {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -64 && value < 64
    ? [value & 0x7f]
    : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

/** The types of a function's parameters or locals, each as `entry` encodes it. */
function list(types: readonly number[], entry: (type: number) => Code): Code {
  const code = [...unsigned(types.length)];
  types.forEach((type) => code.push(...entry(type)));
  return code;
}

function sized(content: Code): Code {
  return join(unsigned(content.length), content);
}

function name(text: string): Code {
  return sized(Array.from(text, (letter) => letter.charCodeAt(0)));
}

export type Integer = Code | number;

function integer(value: Integer): Code {
  return typeof value === 'number' ? [0x41, ...signed(value)] : value;
}

function binary(opcode: number): (a: Integer, b: Integer) => Code {
  return (a, b) => [...integer(a), ...integer(b), opcode];
}

export const i32 = {
  of: integer,
  add: /* @__PURE__ */ binary(0x6a),
  sub: /* @__PURE__ */ binary(0x6b),
  mul: /* @__PURE__ */ binary(0x6c),
  and: /* @__PURE__ */ binary(0x71),
  less: /* @__PURE__ */ binary(0x49),
  min: (a: Code, b: Code): Code => [...a, ...b, ...i32.less(a, b), 0x1b],
};

/** A local variable. It is the code that reads it. */
export type Local = Code;

/** Builds a module with one function, `run`, whose parameters are all `i32`. */
export class FunctionBuilder {
  readonly parameters: readonly Local[];
  private readonly localTypes: number[] = [];
  private readonly body: number[] = [];

  constructor(parameterCount: number) {
    this.parameters = Array.from({ length: parameterCount }, (_, i) => [0x20, ...unsigned(i)]);
  }

  emit(code: Code): void {
    this.body.push(...code);
  }

  set(local: Local, value: Integer): void {
    this.emit([...integer(value), 0x21, ...local.slice(1)]);
  }

  declare(type: keyof typeof TYPE, initial: Integer): Local {
    const position = this.parameters.length + this.localTypes.push(TYPE[type]) - 1;
    const local = [0x20, ...unsigned(position)];
    this.set(local, initial);
    return local;
  }

  when(condition: Code, body: () => void): void {
    this.emit([...condition, 0x04, NO_RESULT]);
    body();
    this.emit([END]);
  }

  /** `for (counter = start; counter < end; counter += step)`, tested at the bottom. */
  loop(start: Integer, end: Integer, step: Integer, body: (counter: Local) => void): void {
    const counter = this.declare('i32', start);
    this.when(i32.less(counter, end), () => {
      this.emit([0x03, NO_RESULT]);
      body(counter);
      this.set(counter, i32.add(counter, step));
      this.emit([...i32.less(counter, end), 0x0d, 0, END]);
    });
  }

  build(): Uint8Array<ArrayBuffer> {
    const onlyEntry = (section: number, entry: Code): Code => join(section, sized(join(1, entry)));
    const parameterTypes = this.parameters.map(() => TYPE.i32);
    const signature = join(
      0x60,
      list(parameterTypes, (type) => [type]),
      0,
    );
    const memory = join(name('env'), name('memory'), 0x02, 0x01, 0, unsigned(65536));
    const locals = list(this.localTypes, (type) => [1, type]);
    return new Uint8Array(
      join(
        [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
        onlyEntry(1, signature),
        onlyEntry(2, memory),
        onlyEntry(3, [0]),
        onlyEntry(7, join(name('run'), 0x00, 0)),
        onlyEntry(10, sized(join(locals, this.body, END))),
      ),
    );
  }
}

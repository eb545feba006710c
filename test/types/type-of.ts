type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

interface TypeOf<Actual> {
  is<Expected>(this: Same<Actual, Expected> extends true ? unknown : { expected: Expected }): void;
}

/** `typeOf(value).is<T>()` compiles only if the type of `value` is exactly `T`. */
export declare function typeOf<Actual>(value: Actual): TypeOf<Actual>;

// @ts-expect-error: a wider type does not pass,
typeOf(Math.PI).is<number | string>();
// @ts-expect-error: and neither does `any`.
typeOf(JSON.parse('1')).is<number>();
